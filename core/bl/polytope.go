package bl

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// DefaultMaxVertices is about as many as can be listed in a few minutes.
const DefaultMaxVertices = 20000

// Polytope is the set of exponents with a finite constant. If the status is not Optimal, Vertices has
// only some of the vertices, and Inequalities has valid ones that need not be facets.
// If the polytope is empty, Inequalities contradict the scaling condition.
type Polytope struct {
	core.Outcome
	Vertices                core.Matrix
	Equations, Inequalities []Inequality
}

// FindPolytope cuts a simplex down until every vertex is a member. It works exactly if the maps are
// exact. Each report of progress has the vertices proved so far, and the number now in view.
func FindPolytope(maps *core.Problem, maxVertices int, o core.Options) (*Polytope, error) {
	return core.Run(o, func(r *run.Run) (*Polytope, error) {
		if maps.IsComplex() {
			return nil, errComplex
		}
		o.Exact = maps.IsExact(o)
		d, err := newDatum(r, maps, o)
		if err != nil {
			return nil, err
		}
		n, m := d.Dimension(), d.Len()
		memory.Require(float64(m+min(maxVertices, 1<<min(m, 30)))*float64(m)*200 + 50*float64(n)*float64(n))
		scaling := Inequality{d.ranks, n, core.Identity(n)}

		h, p := newSimplex(r, d.ranks, n), &Polytope{Equations: []Inequality{scaling}}
		p.Status = run.Guard(func() (status run.Status) {
			if status, err = d.shrink(h, maxVertices, o, &p.Outcome); status == core.Optimal && len(h.vertices) > 0 {
				p.Equations, p.Inequalities = h.describe(scaling)
			}
			return status
		})
		if p.Status != core.Optimal || len(h.vertices) == 0 {
			p.Inequalities = h.inequalities
		}

		var points [][]*big.Rat
		for _, v := range h.vertices {
			if v.member {
				points = append(points, v.coordinates())
			}
		}
		slices.SortFunc(points, func(a, b []*big.Rat) int { return slices.CompareFunc(a, b, (*big.Rat).Cmp) })
		p.Vertices = core.Matrix{Rows: len(points), Cols: m, Numbers: core.Rationals(slices.Concat(points...)...)}
		if p.Status == core.Optimal {
			p.Message = "every vertex is proved, so the description is complete"
		} else if p.Message == "" {
			p.Message = core.Explain(p.Status) + "; some vertices and facets are missing"
		}
		return p, err
	})
}

// shrink tests vertex after vertex, and cuts off each one that is no member.
func (d datum) shrink(h *hull, limit int, o core.Options, p *core.Outcome) (run.Status, error) {
	for proved := 0; proved < len(h.vertices); {
		h.run.Next()
		// Cuts keep the order of the vertices, and never remove a member.
		v := h.vertices[proved]
		// A violation at this vertex is at least one over its denominator.
		o.Eps = min(core.DefaultEps, math.Ldexp(0.25, -min(v.point[d.Len()].BitLen(), 100)))
		m, err := d.member(h.run.Inner(), core.Rationals(v.coordinates()...), o)
		if err != nil {
			return core.Stalled, err
		}
		if len(p.Warnings) == 0 {
			p.Warnings = m.Warnings
		}
		switch {
		case m.Member == Yes:
			v.member = true
			proved++
		case m.Witness == nil:
			return m.Status, nil
		case !h.cut(*m.Witness, limit):
			p.Message = fmt.Sprintf("the search needs more than max_vertices = %d vertices; some vertices and facets are missing", limit)
			return core.IterationLimit, nil
		}
		h.run.Tell(float64(proved), float64(len(h.vertices)))
	}
	return core.Optimal, nil
}
