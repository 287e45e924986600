package refine

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/prove"
)

const (
	nearlyStable = 0.05 // a gradient this small after the budget suggests a tight subspace, not a violated one
	fine         = 0.3  // from this many blocks per dimension on, splitting and trying again costs less than another round
	longFlag     = 64   // a flag with more blocks nearly always has a step without a multiplier
)

// finish tries to prove the flag optimal, by scaling its optimal face at temperature zero. It splits
// off the subspaces that slow this down, and replaces the state if that lowers its cost.
func (e *engine) finish(best *state, how attempt) bool {
	at := *best
	if how.cold {
		at.warm = prove.Warm{} // warm starts add up to a scaling too ill conditioned to prove anything
	}
	defer func() {
		if at.cheaper(*best) {
			*best = at
		}
	}()
	effort := prove.Effort{Travel: min(how.travel, prove.Reach*e.MaxRange), Steps: how.newtonSteps}
	previous := math.Inf(1)
	tooCoarse := 0 // the number of blocks in the last face that was slow to scale, at this cost
	for range e.N + 10 {
		face, sorted := e.optimalFace(at, how)
		if sorted != nil {
			at, previous, tooCoarse = *sorted, math.Inf(1), 0
			continue
		}
		if face.Blocks() <= tooCoarse {
			return false
		}
		p, done := e.Freeze(at.Priced, face, at.warm, effort)
		slow := p.Gradient > min(nearlyStable, previous/2)
		// Large blocks split far better at a finite temperature, so they are left to the rounds while those gain.
		stuck := how.persist && !at.cheaper(*best)
		if done || e.Exhausted() || slow && !stuck && float64(face.Blocks()) <= fine*float64(e.N) {
			return done
		}

		next := e.split(p)
		next.smoothed, next.trusted = nil, false
		e.priceForFinish(&next, how)
		if next.dearer(at) {
			return false
		}
		if previous = p.Gradient; next.cheaper(at) {
			previous, tooCoarse = math.Inf(1), 0
		} else if slow {
			tooCoarse = face.Blocks()
		}
		at = next
	}
	return false
}

// optimalFace returns the face to scale, or else a cheaper order of the blocks. The face keeps the
// steps without a multiplier if their blocks are feasible each on its own.
func (e *engine) optimalFace(at state, how attempt) (face flag.Priced, cheaper *state) {
	face = at.Essential()
	if !how.allSteps || face.Blocks() == at.Blocks() {
		return face, nil
	}
	if at.free.X == nil {
		at.free = e.priceFreely(at.Graded)
	}
	if dense.Dot(at.free.X, e.Weights) > at.Cost*(1-sameCost) {
		return flag.Priced{Graded: at.Graded, Solution: at.free}, nil
	}
	if sorted, ok := e.sort(at, at.free.Prices, sameCost*e.TopPrice); ok {
		e.priceForFinish(&sorted, how)
		if sorted.cheaper(at) {
			return face, &sorted
		}
	}
	return face, nil
}

// priceForFinish prices a graded state. If optimalFace is likely to need the free prices too, they
// are found at the same time.
func (e *engine) priceForFinish(s *state, how attempt) {
	g := s.Graded
	e.Run.Both(math.Pow(float64(g.Blocks()), 3), func() { s.Priced = e.Price(g) }, func() {
		if how.allSteps && g.Blocks() > longFlag {
			s.free = e.priceFreely(g)
		}
	})
}

// priceFreely solves the LP of the graded pieces, in which the blocks may take their prices in any order.
func (e *engine) priceFreely(g *flag.Graded) lp.Solution {
	packing := g.Packing(e.Weights, e.SoftCaps)
	packing.Nested = false
	return packing.Solve(e.Run, nil)
}
