package exact

import (
	"cmp"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/refine"
)

// deepen lifts more steps of the float answer, by Newton's method, until the answer rounds.
// It leaves out those that are irrational or can move. tried says that the cost of g is already optimal.
func (e *engine) deepen(g *integer.Graded, spans []integer.Rows, f *guide, tried bool) (_ *integer.Graded, closed bool) {
	pending := false
	for _, step := range e.missingSteps(g, f) {
		finer := e.withStep(g, spans, f.Answer, step)
		if finer == nil {
			continue
		}
		if g, pending = finer, tried; !tried {
			if closed, tried = e.round(g, f); closed {
				return g, true
			}
		}
	}
	if pending {
		closed, _ = e.round(g, f)
	}
	return g, closed
}

// missingSteps lists the steps of the float flag that g lacks. Those without which its cost would
// rise the most come first: they are the likeliest to be rational, and to be enough.
func (e *engine) missingSteps(g *integer.Graded, f *guide) (missing []int) {
	urgency := lp.Multipliers(f.Prices)
	for step, d := range f.Cuts[1:] {
		if !slices.Contains(g.Cuts, d) {
			without := f.Coarsen(func(b int) bool { return b != step }).Price(e.Run, f.weights, f.caps)
			missing, urgency[step] = append(missing, step), 1e-6*urgency[step]+without.Cost
		}
	}
	slices.SortStableFunc(missing, func(a, b int) int { return cmp.Compare(urgency[b], urgency[a]) })
	return missing
}

// withStep returns g with one more step of the float flag, or nil.
func (e *engine) withStep(g *integer.Graded, spans []integer.Rows, answer refine.Answer, step int) *integer.Graded {
	d, meets, longest := answer.Cuts[step+1], make([]int, len(spans)), 0
	for k, span := range spans {
		meets[k], _ = slices.BinarySearch(answer.Jump[answer.Moved.Start[k]:answer.Moved.Start[k+1]], step+1)
		longest = max(longest, span.BitLen())
	}
	// A step is made of several determinants of the data, and a fraction needs twice its length.
	span := liftStep(e.Ring, spans, meets, answer.Basis.Band(0, d).Clone(), 600+30*e.N*(longest+4))
	if span == nil {
		return nil
	}
	f := e.NewBuilder(e.N)
	for i, cut := range g.Cuts[1:] {
		if g.Cuts[i] < d && d < cut {
			f.AddAll(span, d)
		}
		f.AddAll(g.Basis[:cut], cut)
	}
	return e.Grade(e.Spans, f.Finish())
}
