package refine

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/prove"
)

const (
	quickStride = 6.0 // how far a scaling of a quick attempt may travel
	fine        = 0.3 // from this many blocks per dimension on, splitting and trying again costs less than another round
	longFlag    = 64  // a flag with more blocks nearly always has a step without a multiplier
)

// finish tries to prove the flag optimal, and says whether it did. It may refine the state on its way.
func (e *engine) finish(at *state, p plan) bool {
	switch p.attempt {
	case quick:
		return e.finishQuickly(at)
	case thorough:
		return e.climb(at, p.newtonSteps)
	}
	return false
}

// finishQuickly scales the optimal face at temperature zero. It splits off the subspaces that slow
// this down, and replaces the state if that lowers its cost.
func (e *engine) finishQuickly(best *state) bool {
	at := *best
	defer func() {
		if e.cheaper(at, *best) {
			*best = at
		}
	}()
	effort := prove.Effort{Travel: min(quickStride, prove.Reach*e.MaxRange), Steps: 1}
	// At one cost each face must be finer than the last, so that none comes round again.
	scaled, stable := 0, false
	for range e.N + 10 {
		face, sorted := e.optimalFace(at)
		if sorted != nil {
			at, scaled = *sorted, 0
			continue
		}
		if face.Blocks() <= scaled {
			return stable && e.climb(&at, 1)
		}
		p, closed := e.freeze(at, face, at.warm, effort)
		if closed || e.Exhausted() {
			return closed
		}
		stable = p.Gradient < prove.NearlyStable
		if !stable && float64(face.Blocks()) <= fine*float64(e.N) {
			// Large blocks split far better at a finite temperature, so they are left to the rounds.
			e.log(e.observe(p))
			return false
		}
		next := e.splitFrozen(p, at, true)
		if e.dearer(next, at) {
			return false
		}
		if scaled = face.Blocks(); e.cheaper(next, at) {
			scaled = 0
		}
		at = next
	}
	return false
}

// freeze scales a face of the state's flag at temperature zero, and says whether that closed the gap.
func (e *engine) freeze(at state, face flag.Priced, warm prove.Warm, effort prove.Effort) (prove.Pass, bool) {
	p, closed := e.Freeze(at.Priced, face, warm, effort)
	if closed = closed || e.BlowUp(at.Priced, face, p, effort, at.rejected.Misses() > 0); closed {
		e.logClosed(p)
	}
	return p, closed
}

func (e *engine) logClosed(p prove.Pass) {
	last := e.observe(p)
	last.closed = true
	e.log(last)
}

// splitFrozen returns the priced state that a pass at temperature zero leads to.
func (e *engine) splitFrozen(p prove.Pass, at state, alsoFreely bool) state {
	next := e.split(p)
	next.smoothed = nil
	e.price(&next, alsoFreely)
	r := e.observe(p)
	e.compare(&r, next, at)
	e.log(r)
	return next
}

// optimalFace returns the face to scale, or else a cheaper order of the blocks. The face keeps the
// steps without a multiplier if their blocks are feasible each on its own.
func (e *engine) optimalFace(at state) (face flag.Priced, cheaper *state) {
	face = at.Essential()
	if face.Blocks() == at.Blocks() {
		return face, nil
	}
	if at.free.X == nil {
		at.free = e.priceFreely(at.Graded)
	}
	if e.attains(at.free, at) {
		return flag.Priced{Graded: at.Graded, Solution: at.free}, nil
	}
	if sorted, ok := e.sort(at, at.free.Prices, sameCost*e.TopPrice); ok {
		e.price(&sorted, true)
		if e.cheaper(sorted, at) {
			return face, &sorted
		}
	}
	return face, nil
}

// attains reports whether a solution weighs as much as the state costs.
func (e *engine) attains(s lp.Solution, at state) bool {
	return dense.Dot(s.X, e.Weights) > at.Cost-e.resolution(at.Cost)
}

// price prices a graded state. If optimalFace is likely to need the free prices too, they can be
// found at the same time.
func (e *engine) price(s *state, alsoFreely bool) {
	g := s.Graded
	e.Run.Both(math.Pow(float64(g.Blocks()), 3), func() { s.Priced = e.Price(g) }, func() {
		if alsoFreely && g.Blocks() > longFlag {
			s.free = e.priceFreely(g)
		}
	})
}

// priceFreely solves the LP of the graded pieces, in which the blocks may take their prices in any order.
func (e *engine) priceFreely(g *flag.Graded) lp.Solution {
	packing := g.Packing(e.Weights, e.SoftCaps)
	packing.Nested, packing.Accuracy = false, e.Eps/10
	return packing.Solve(e.Run, nil)
}
