package exact

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/fraction"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/refine"
)

// floating is the answer in floats.
type floating struct {
	image image
	refine.Answer
	weights, caps []float64
	lifted        bool // its flag has been offered
}

func (e *engine) solveInFloats() {
	f := &floating{image: e.toFloats()}
	f.weights, f.caps, _ = e.floats()
	f.Answer, _ = refine.Solve(e.Run.Inner(), refine.Problem{Family: f.image.Family, Weights: f.weights, Caps: f.caps, Eps: 1e-9, Tol: 1e-9})
	e.floating = f
	e.Run.Check()
}

// startFromFloats solves in floats, lifts the steps that it can, and tries to round the rest of the
// answer. It says whether that closed the gap.
func (e *engine) startFromFloats() bool {
	e.solveInFloats()
	return e.round(e.offerFloatFlag()) && !e.Vertex
}

// offerFloatFlag offers and returns what can be lifted of the float flag.
func (e *engine) offerFloatFlag() *integer.Graded {
	f := e.liftFlag(e.floating.image, e.floating.Graded)
	g := e.Grade(e.Spans, f)
	e.offerRough(g, e.program(g).approximate(e.Ring, true))
	e.floating.lifted = true
	return g
}

// image is the family in floats.
type image struct {
	flag.Family
	spans   []integer.Rows // exact bases that are well conditioned
	factors []dense.Mat    // for each, the combinations of its vectors that give the orthonormal rows
}

func (e *engine) toFloats() image {
	im := image{flag.Family{Start: []int{0}}, slices.Clone(e.Spans), make([]dense.Mat, len(e.Spans))}
	for k, span := range e.Spans {
		im.Start = append(im.Start, im.Start[k]+len(span))
	}
	im.Vectors = dense.New(im.Start[len(e.Spans)], e.N)
	for k := range im.spans {
		for retry := false; ; retry = true {
			span := im.spans[k]
			work, shortest := dense.New(len(span), e.N+len(span)), 1.0
			top := span.BitLen()
			for i, v := range span {
				v.Floats(work.Row(i), v.BitLen())
				work.Row(i)[e.N+i] = math.Ldexp(1, min(top-v.BitLen(), 500))
				shortest = min(shortest, dense.Extend(work, i, e.N))
			}
			if shortest > 1e-4 || retry {
				im.Span(k).Copy(work.Columns(0, e.N))
				im.factors[k] = work.Columns(e.N, work.Cols)
				break
			}
			im.spans[k] = span.Clone()
			orthogonalize(e.Ring, im.spans[k])
		}
	}
	return im
}

// liftFlag returns the steps of a float flag that it can find exactly.
//
// A step that matters is spanned by its intersections with the family. Written in a subspace's own
// basis, such an intersection has far shorter fractions than the step has in the whole space.
func (e *engine) liftFlag(im image, g *flag.Graded) integer.Flag {
	found := make([]integer.Rows, g.Blocks())
	coordinates := dense.Product(e.Run, im.Vectors, g.Basis.T())
	for k, span := range im.spans {
		e.Run.Check()
		jumps := g.Jump[im.Start[k]:im.Start[k+1]]
		last := jumps[len(jumps)-1]
		found[last] = append(found[last], span...)
		if jumps[0] == last {
			continue
		}
		overlaps := dense.Product(nil, g.Moved.Span(k), coordinates.Band(im.Start[k], im.Start[k+1]).T())
		combinations := dense.Product(nil, overlaps, im.factors[k])
		columns := integer.Transpose(span)
		for i, b := range jumps {
			if b != last && b != jumps[i+1] {
				for _, row := range fraction.ShortRows(combinations.Band(0, i+1).Clone()) {
					coefficients := integer.NewVector(len(row))
					for j, entry := range row {
						coefficients[j].SetInt64(int64(entry))
					}
					v := e.Apply(columns, coefficients)
					e.Normalize(v)
					found[b] = append(found[b], v)
				}
			}
		}
	}
	b := e.NewBuilder(e.N)
	for step, vectors := range found[:len(found)-1] {
		// Short vectors are the cheapest, and the least likely to be accidents.
		slices.SortStableFunc(vectors, func(v, w integer.Vector) int { return v.BitLen() - w.BitLen() })
		b.AddAll(vectors, g.Cuts[step+1])
	}
	return b.Finish()
}
