// Package refine solves the subspace packing LP over the reals by refining a flag.
//
// Each round prices the flag, which gives the upper bound, and scales the graded pieces at a
// temperature 1/T, which gives the lower. The spectrum of the scaling is about T times the optimal
// prices, so its gaps reveal the next steps of the flag. docs/method.md has the whole argument.
package refine

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// The schedule of T. The running time is flat, to a few percent, within a factor 1.5 of each value,
// on set systems in a hidden basis, sparse and nested families and a few large subspaces.
const (
	coldest = 12.0 // the first T, times the greatest weight per dimension
	warmer  = 2.5  // the most by which T grows after a round that lowered the cost
	hotter  = 3.0  // by how much it grows after one that did not
	cooler  = 0.8  // by how much it falls after a scaling that did not converge

	// The gap that smoothing alone causes is a multiple of n/T. These are such multiples.
	tracked   = 0.3 // T follows the gap so as to keep it here; a higher T makes the flags zigzag
	plausible = 0.3 // below this, a flag that no longer improves may be optimal
	promising = 0.1 // below this, so may one that has just improved
)

func solveAll(r *run.Run, p Problem) (Answer, run.Status) {
	e := NewEngine(r, p)
	return e.Conclude(run.Guard(e.refine))
}

// CloseCall returns a rank decision of the answer that came within a factor of the tolerance, and
// whether it may matter. A step that can move may pass near a subspace by chance, so this solves
// again with the decision reversed.
func CloseCall(r *run.Run, p Problem, a Answer, factor float64) (flag.Decision, bool) {
	near := func(d flag.Decision) bool { return d.Margin > 0 && d.Margin < factor }
	decision := a.Closest
	switch {
	case near(decision) && decision.Sine <= p.Tol:
		p.Tol /= 3 * factor
	case near(decision):
		p.Tol *= 3 * factor
	case near(a.Fragile):
		decision, p.Tol = a.Fragile, p.Tol*3*factor
	default:
		return decision, false
	}
	if r.Ended() != run.Optimal || p.Tol > 0.1 {
		return decision, true
	}
	other, status := Solve(r.Inner(), p)
	return decision, status != run.Optimal || other.Lower > a.Upper || other.Upper < a.Lower
}

func (e *Engine) refine() run.Status {
	e.run.Next()
	at, greedy := e.firstState()
	if greedy && e.finish(&at) {
		return run.Optimal
	}
	temperature := coldest / e.topPrice
	for e.effort < patience && !e.exhausted() {
		pass := e.smooth(at, temperature)
		next, closed := e.review(pass, at)
		if closed {
			return run.Optimal
		}
		e.report()
		e.run.Next()

		improved, worse := next.cheaper(at), next.dearer(at)
		if !worse { // else a rank decision has flipped
			at = next
		}
		if improved {
			e.effort = 0
		}
		gap := math.Abs(at.Cost-dense.Dot(e.Weights, pass.scaling.X)) * temperature / float64(e.n)
		stagnant := !improved && !worse && pass.converged
		overdue := !improved && e.effort.stuck() && float64(at.Blocks()) > fine/2*float64(e.n)
		if improved && gap < promising || stagnant && (gap < plausible || !e.effort.trustsGaps()) || overdue {
			before := at
			if e.finish(&at) {
				return run.Optimal
			}
			improved = improved || at.cheaper(before)
		}

		room := e.maxRange / max(at.spread()*temperature, 1)
		switch {
		case worse || !pass.converged || room < 1:
			temperature *= cooler
		case improved:
			temperature *= max(1, min(warmer, room, tracked/gap))
		default:
			temperature *= min(hotter, room)
		}
		if improved {
			e.effort = 0
			continue
		}
		if !pass.converged && e.effort.forgetsFailure() {
			at.group = nil
		} else if !pass.converged {
			at.trusted = at.smoothed != nil // the flag's own prices are those that it ran from
		}
		e.effort++
	}
	return run.Stalled
}

// firstState starts lines from the greedy flag. Other families start from their sum, so that no
// scaling magnifies the noise outside it.
func (e *Engine) firstState() (at state, greedy bool) {
	line := 1
	if e.Complex {
		line = 2
	}
	var f flag.Flag
	if greedy = e.Family.Vectors.Rows == line*e.Family.Len(); greedy {
		f = flag.Greedy(e.run, e.Family, e.Weights, e.Tol)
	} else {
		f = flag.Sum(e.run, e.Family, e.Tol)
	}
	return state{Priced: e.price(e.grade(f))}, greedy
}

// review offers the bounds of a pass and, unless they close the gap, advances from it.
func (e *Engine) review(p pass, at state) (next state, closed bool) {
	offer := func() { closed = e.offer(p.graded, at.pricesOn(p.graded), p.scaling) }
	if at.Cost-dense.Dot(e.Weights, p.scaling.X) > 2*e.Eps {
		// The offer will fall short, so it can wait for the pricing, which leaves a thread free.
		finer := e.split(p)
		e.run.Both(e.flops(), func() { next = e.arrange(finer, p, at) }, offer)
	} else if offer(); !closed {
		next = e.arrange(e.split(p), p, at)
	}
	return next, closed
}

// arrange sorts the blocks that a pass has split by their smoothed prices, and prices the result.
func (e *Engine) arrange(next state, p pass, at state) state {
	if p.converged {
		if sorted, ok := e.sort(next, next.meanPrices(), disorder/p.temperature); ok {
			if sorted.Priced = e.price(sorted.Graded); !sorted.dearer(at) {
				return sorted
			}
		}
	}
	next.Priced = e.price(next.Graded)
	return next
}
