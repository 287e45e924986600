// Package polyhedron lists the vertices and facets of a polytope that is known only through a judge,
// who accepts a point or names an inequality that it violates.
//
// The polytope lies within a simplex, and within the inequalities so far. A vertex of that outer polytope
// which the judge accepts is a vertex of the true one. So the search walks along the outer edges from
// each accepted vertex, and cuts until their far ends are accepted too. The graph of a polytope is
// connected, so the walk meets every vertex. It never holds one that is not in the answer.
package polyhedron

import (
	"errors"
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// The reasons why a walk ends early, apart from the limits of its run.
var (
	ErrTooMany       = errors.New("there are more vertices than the limit")
	ErrContradiction = errors.New("an inequality is violated at a vertex that was accepted")
)

// Judge returns nil for a point of the polytope, and otherwise an inequality of the polytope that the point violates.
type Judge func(Point) *Row

// Walk is the part of a polytope that is known.
type Walk struct {
	Rows     []Row // those of u ≥ 0, and then the judge's in their order
	Vertices []Point

	run      *run.Run
	equation Row
	known    map[string]bool // the keys of the vertices
	key      []byte
	explored int // the vertices whose edges have all been followed
}

// New starts from the simplex of u ≥ 0 and an equation, whose numbers are all positive.
func New(r *run.Run, equation Row) *Walk {
	w, m := &Walk{run: r, equation: equation, known: map[string]bool{}}, len(equation.Coefficients)
	for k := range m {
		w.Rows = append(w.Rows, Row{Coefficients: make([]int, m)})
		w.Rows[k].Coefficients[k] = 1
	}
	return w
}

// Explore finds every vertex, unless there are more than limit. If there is none, the rows contradict the equation.
// Each question to the judge is one iteration of the run.
func (w *Walk) Explore(judge Judge, limit int) error {
	ask := func(p Point) *Row {
		w.run.Next()
		cut := judge(p)
		if cut != nil {
			w.Rows = append(w.Rows, *cut)
		}
		return cut
	}
	if first, found := w.firstVertex(ask); found {
		w.add(first)
	}
	for ; w.explored < len(w.Vertices); w.explored++ {
		if err := w.followEdges(w.Vertices[w.explored], ask, limit); err != nil {
			return err
		}
	}
	w.report()
	return nil
}

func (w *Walk) report() { w.run.Count(len(w.Vertices), len(w.Vertices)-w.explored) }

// firstVertex cuts off one outer vertex after another. Each time, it climbs along edges towards the
// new inequality, as the simplex method would, until an edge crosses its hyperplane.
func (w *Walk) firstVertex(ask Judge) (vertex Point, found bool) {
	vertex = axis(len(w.equation.Coefficients), 0, w.equation.Bound, w.equation.Coefficients[0])
	for cut := ask(vertex); cut != nil; cut = ask(vertex) {
		w.report()
		earlier := w.Rows[:len(w.Rows)-1]
		for cut.Side(&vertex) < 0 {
			rays := newCone(w.run, &vertex, &w.equation, earlier).rays
			up := slices.IndexFunc(rays, func(r *ray) bool { return cut.Side(&r.Point) > 0 })
			if up < 0 {
				return vertex, false
			}
			end, _ := w.farEnd(vertex, rays[up].Point, earlier)
			if cut.Side(&end) > 0 {
				end = cut.meet(end, vertex)
			}
			vertex = end
		}
	}
	return vertex, true
}

// followEdges adds the neighbours of a vertex.
func (w *Walk) followEdges(vertex Point, ask Judge, limit int) error {
	c := newCone(w.run, &vertex, &w.equation, w.Rows)
	for at := 0; at < len(c.rays); {
		edge := c.rays[at]
		if edge.followed {
			at++
			continue
		}
		end, known := w.farEnd(vertex, edge.Point, w.Rows)
		if known {
			edge.followed = true
			continue
		}
		switch cut := ask(end); {
		case cut == nil && len(w.Vertices) == limit:
			return ErrTooMany
		case cut == nil:
			w.add(end)
			edge.followed = true
		case w.cutsVertex(cut):
			return ErrContradiction
		case cut.Side(&vertex) == 0:
			c.cut(cut)
			at = 0
		}
		w.report()
	}
	return nil
}

func (w *Walk) cutsVertex(cut *Row) bool {
	for i := range w.Vertices {
		if cut.Side(&w.Vertices[i]) < 0 {
			return true
		}
	}
	return false
}

// farEnd returns the last point from a vertex in a direction that the rows allow, and whether it is a known vertex.
func (w *Walk) farEnd(vertex, direction Point, rows []Row) (end Point, known bool) {
	w.run.Check()
	end = direction
	for i := range rows {
		if q := &rows[i]; q.Side(&end) < 0 {
			end = q.meet(vertex, direction)
			if w.key = end.appendKey(w.key[:0]); w.known[string(w.key)] {
				return end, true
			}
		}
	}
	return end, false
}

func (w *Walk) add(vertex Point) {
	w.Vertices, w.known[string(vertex.appendKey(nil))] = append(w.Vertices, vertex), true
	requireRoom(len(w.Vertices), len(w.equation.Coefficients))
}

// Describe sorts out the rows of a finished walk with at least one vertex. It returns the numbers of those
// that extend the equation to independent equations of the affine hull, and of one for each facet.
func (w *Walk) Describe() (equations, facets []int) {
	z, hull := &integer.Ring{Run: w.run}, &integer.Echelon{}
	extendsHull := func(q Row) bool {
		v := integer.NewVector(len(q.Coefficients))
		for k, c := range q.Coefficients {
			v[k].SetInt64(int64(c))
		}
		return z.Extend(hull, v, len(v))
	}
	extendsHull(w.equation)

	incidence := make([]big.Int, len(w.Rows))
	var proper []int
	for j := range w.Rows {
		w.run.Check()
		count := 0
		for i := len(w.Vertices) - 1; i >= 0; i-- {
			if w.Rows[j].Side(&w.Vertices[i]) == 0 {
				incidence[j].SetBit(&incidence[j], i, 1)
				count++
			}
		}
		if 0 < count && count < len(w.Vertices) {
			proper = append(proper, j)
		} else if count > 0 && extendsHull(w.Rows[j]) {
			equations = append(equations, j)
		}
	}
	for _, j := range proper {
		w.run.Check()
		outdone := slices.ContainsFunc(proper, func(other int) bool {
			return subset(&incidence[j], &incidence[other]) && (other < j || incidence[j].Cmp(&incidence[other]) != 0)
		})
		if !outdone {
			facets = append(facets, j)
		}
	}
	return equations, facets
}
