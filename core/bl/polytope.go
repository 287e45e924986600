package bl

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/input"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/polyhedron"
	"hitsub/core/internal/run"
)

// DefaultMaxVertices is about as many as small maps give in a few seconds.
const DefaultMaxVertices = 20000

// Polytope is the set of exponents with a finite constant. If the status is not Optimal, Vertices has
// only some of the vertices, and Inequalities has valid ones that need not be facets.
// If the polytope is empty, Inequalities contradict the scaling condition.
type Polytope struct {
	core.Outcome
	Vertices                core.Matrix
	Equations, Inequalities []Inequality
	// cuts has every inequality that was found. After a full search, they and the scaling condition imply the equations.
	cuts []Inequality
}

// FindPolytope lists the facets and the vertices, or maxVertices of those if there are more.
// It works exactly if the maps are exact. It reports its progress by run.Count.
func FindPolytope(maps *core.Problem, maxVertices int, o core.Options) (*Polytope, error) {
	return core.Run(o, func(r *run.Run) (*Polytope, error) { return findPolytope(r, maps, maxVertices, o) })
}

func findPolytope(r *run.Run, maps *core.Problem, maxVertices int, o core.Options) (p *Polytope, err error) {
	defer memory.Recover(&err)
	o.Exact = o.Exact || maps.IsExact(o) && !maps.IsComplex()
	d, err := newDatum(r, maps, o)
	if err != nil {
		return nil, err
	}
	n, m := float64(d.Dimension()), float64(d.Len())
	memory.Require(200*m*m + 50*n*n)

	s := &search{datum: d, run: r, options: o, limit: maxVertices, screen: d.newScreen(r, o)}
	if p = s.listBases(); p == nil {
		if p, err = s.walk(); err != nil {
			return nil, err
		}
	}
	switch {
	case p.Status == core.Optimal:
		p.Message = "every vertex is proved, so the description is complete"
	case p.Message == "":
		p.Message = core.Explain(p.Status) + "; some vertices and facets are missing"
	}
	return p, nil
}

// search is one call of FindPolytope.
type search struct {
	datum
	run     *run.Run
	options core.Options
	limit   int
	screen  screen
}

// newPolytope returns a description that has only the scaling condition.
func (s *search) newPolytope() *Polytope {
	p := &Polytope{Equations: []Inequality{{s.ranks, s.Dimension(), s.Space()}}}
	p.Warnings = s.screen.warnings()
	return p
}

func (s *search) tooMany(p *Polytope) run.Status {
	p.Message = fmt.Sprintf("there are more than max_vertices = %d vertices; some vertices and facets are missing", s.limit)
	return core.IterationLimit
}

// nonnegative returns the inequality u_k ≥ 0.
func (d datum) nonnegative(k int) Inequality {
	q := Inequality{Coefficients: make([]int, d.Len())}
	q.Coefficients[k] = 1
	return q
}

func (q Inequality) row() *polyhedron.Row {
	return &polyhedron.Row{Coefficients: q.Coefficients, Bound: q.Size}
}

// walk goes from vertex to vertex along the edges.
func (s *search) walk() (p *Polytope, err error) {
	p = s.newPolytope()
	for k := range s.ranks {
		p.Inequalities = append(p.Inequalities, s.nonnegative(k))
	}
	judge := func(point polyhedron.Point) *polyhedron.Row {
		verdict, cut := s.screen.decide(point)
		if verdict == Undecided {
			if cut, err = s.solveAt(point, &p.Outcome); err != nil {
				run.Halt(core.Stalled)
			}
		}
		if cut == nil {
			return nil
		}
		p.Inequalities = append(p.Inequalities, *cut)
		p.cuts = p.Inequalities
		return cut.row()
	}

	w := polyhedron.New(s.run, *p.Equations[0].row())
	p.Status = run.Guard(func() run.Status {
		switch reason := w.Explore(judge, s.limit); {
		case errors.Is(reason, polyhedron.ErrTooMany):
			return s.tooMany(p)
		case reason != nil:
			p.Message = "the maps come so near to a coincidence that the answers at two vertices disagree; give another tol, or exact maps"
			return core.Stalled
		case len(w.Vertices) > 0:
			equations, facets := w.Describe()
			p.Equations, p.Inequalities = append(p.Equations, pick(p.Inequalities, equations)...), pick(p.Inequalities, facets)
		}
		return core.Optimal
	})
	p.Vertices = sortedVertices(w.Vertices, s.Len())
	return p, err
}

// solveAt decides a point by the packing LP. It returns nil for a member, and halts if the solve leaves that open.
func (s *search) solveAt(point polyhedron.Point, into *core.Outcome) (violated *Inequality, err error) {
	u, o := point.Fractions(), s.options
	o.Eps = min(core.DefaultEps, max(leastViolation(u)/4, 1e-30))
	m, err := s.member(s.run.Inner(), core.Rationals(u...), o)
	if err != nil {
		return nil, err
	}
	if len(into.Warnings) == 0 {
		into.Warnings = m.Warnings
	}
	// The solve warns only about a sine that decides its own optimum, but the inequality outlives it.
	if len(into.Warnings) == 0 && m.Witness != nil && m.Result.Float != nil && m.Result.Residual*input.Close > m.Result.Float.Tol {
		into.Warnings = []string{fmt.Sprintf("an inequality rests on a sine of %.1e that counts as zero, close to tol = %g; "+
			"set tol a little above the noise in the data, or give exact maps", m.Result.Residual, m.Result.Float.Tol)}
	}
	if m.Member != Yes && m.Witness == nil {
		run.Halt(cmp.Or(m.Status, core.Stalled))
	}
	return m.Witness, nil
}

func pick(list []Inequality, numbers []int) (picked []Inequality) {
	for _, i := range numbers {
		picked = append(picked, list[i])
	}
	return picked
}

// sortedVertices returns points of Rᵐ in lexicographic order. Equal short entries share one fraction.
func sortedVertices(points []polyhedron.Point, m int) core.Matrix {
	known, rows := map[[2]int]core.Numbers{}, make([]core.Numbers, len(points))
	for i, point := range points {
		counts, grid := point.Counts()
		if counts == nil {
			rows[i] = core.Rationals(point.Fractions()...)
			continue
		}
		rows[i] = core.Numbers{Floats: make([]float64, m), Exact: make([]*big.Rat, m)}
		for k, count := range counts {
			entry, found := known[[2]int{count, grid}]
			if !found {
				entry = core.Rationals(big.NewRat(int64(count), int64(grid)))
				known[[2]int{count, grid}] = entry
			}
			rows[i].Floats[k], rows[i].Exact[k] = entry.Floats[0], entry.Exact[0]
		}
	}
	slices.SortFunc(rows, func(a, b core.Numbers) int {
		for k, entry := range a.Floats {
			order := cmp.Compare(entry, b.Floats[k])
			if order == 0 && a.Exact[k] != b.Exact[k] {
				order = a.Exact[k].Cmp(b.Exact[k])
			}
			if order != 0 {
				return order
			}
		}
		return 0
	})
	out := core.Matrix{Rows: len(rows), Cols: m}
	for _, row := range rows {
		out.Append(row)
	}
	return out
}
