package refine

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
)

const (
	frozen       = 1e18 // a T, times the top price, at which nothing is smoothed
	nearlyStable = 0.05 // a gradient this small after the budget suggests a tight subspace, not a violated one
	fine         = 0.3  // from this many blocks per dimension on, splitting and trying again costs less than another round
	longFlag     = 64   // a flag with more blocks nearly always has a step without a multiplier
	provable     = 1e-3 // a gradient above this is not worth a proof
)

// finish tries to prove the flag optimal, by scaling its optimal face at temperature zero. It splits
// off the subspaces that slow this down, and replaces the state if that lowers its cost.
func (e *Engine) finish(best *state) bool {
	at := *best
	if e.effort > 0 {
		at.group = nil // warm starts add up to a scaling too ill conditioned to prove anything
	}
	defer func() {
		if at.cheaper(*best) {
			*best = at
		}
	}()
	budget := min(e.effort.finishBudget(), 0.45*e.maxRange)
	previous := math.Inf(1)
	tooCoarse := 0 // the number of blocks in the last face that was slow to scale, at this cost
	for range e.n + 10 {
		face, sorted := e.optimalFace(at)
		if sorted != nil {
			at, previous, tooCoarse = *sorted, math.Inf(1), 0
			continue
		}
		if face.Blocks() <= tooCoarse {
			return false
		}
		p, done := e.freeze(at, face, budget)
		slow := p.size > min(nearlyStable, previous/2)
		// Large blocks split far better at a finite temperature, so they are left to the rounds while those gain.
		stuck := e.effort.stuck() && !at.cheaper(*best)
		if done || e.exhausted() || slow && !stuck && float64(face.Blocks()) <= fine*float64(e.n) {
			return done
		}

		next := e.split(p)
		next.smoothed, next.trusted = nil, false
		if e.priceForFinish(&next); next.dearer(at) {
			return false
		}
		if previous = p.size; next.cheaper(at) {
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
func (e *Engine) optimalFace(at state) (face flag.Priced, cheaper *state) {
	face = at.Essential()
	if !e.effort.finishesOnAllSteps() || face.Blocks() == at.Blocks() {
		return face, nil
	}
	if at.free.X == nil {
		at.free = e.priceFreely(at.Graded)
	}
	if dense.Dot(at.free.X, e.Weights) > at.Cost*(1-sameCost) {
		return flag.Priced{Graded: at.Graded, Solution: at.free}, nil
	}
	if sorted, ok := e.sort(at, at.free.Prices, sameCost*e.topPrice); ok {
		if e.priceForFinish(&sorted); sorted.cheaper(at) {
			return face, &sorted
		}
	}
	return face, nil
}

// priceForFinish prices a graded state. If optimalFace is likely to need the free prices too, they
// are found at the same time.
func (e *Engine) priceForFinish(s *state) {
	g := s.Graded
	e.run.Both(math.Pow(float64(g.Blocks()), 3), func() { s.Priced = e.price(g) }, func() {
		if e.effort.finishesOnAllSteps() && g.Blocks() > longFlag {
			s.free = e.priceFreely(g)
		}
	})
}

// priceFreely solves the LP of the graded pieces, in which the blocks may take their prices in any order.
func (e *Engine) priceFreely(g *flag.Graded) lp.Solution {
	packing := g.Packing(e.Weights, e.softCaps)
	packing.Nested = false
	return packing.Solve(e.run, nil)
}

// freeze scales a face at temperature zero, and says whether that closed the gap.
func (e *Engine) freeze(at state, face flag.Priced, budget float64) (pass, bool) {
	p := e.begin(at, face.Graded, frozen/e.topPrice, face.Reduced, face.Prices)
	goal := min(0.2*e.Eps/at.Cost, provable/10)
	e.minimize(&p, budget, func() float64 { return goal })
	if p.size > provable {
		return p, false
	}
	prices := at.pricesOn(face.Graded)
	if e.offer(face.Graded, prices, p.scaling) {
		return p, true
	}
	if p.size < goal { // the error sits in a few directions
		e.minimize(&p, budget, func() float64 { return goal / 100 })
		if e.offer(face.Graded, prices, p.scaling) {
			return p, true
		}
	}
	if p.size < 100*rounding && e.Gap() < 1e-10*e.best.Upper {
		e.floor++
	}
	return p, false
}

// Certify proves the best bounds that it can from one flag, which it does not refine.
// It says whether the gap has closed.
func (e *Engine) Certify(f flag.Flag) bool {
	at := state{Priced: e.price(e.grade(f)).Essential()}
	defer e.report()
	if _, done := e.freeze(at, at.Priced, 0.45*e.maxRange); done {
		return true
	}
	for temperature := coldest / e.topPrice; ; temperature *= hotter {
		gap := e.Gap()
		p := e.smooth(at, temperature)
		if e.offer(p.graded, at.pricesOn(p.graded), p.scaling) {
			return true
		}
		shortfall := at.Cost - dense.Dot(e.Weights, p.scaling.X)
		if !p.converged || temperature*e.topPrice > 1e9 || e.Gap() > 0.9*gap && shortfall*temperature > 3*float64(e.n) {
			return false
		}
		at.factor, at.group = dense.New(e.n, e.n), make([]int, e.n)
		for b, block := range p.scaling.Blocks {
			at.keep(e.run, block.Map(e.run), p.graded.Cuts[b], b)
		}
	}
}
