// Package refine solves the subspace packing LP over the reals by refining a flag.
//
// Each round prices the flag, which gives the upper bound, and scales the graded pieces at a
// temperature 1/T, which gives the lower. The spectrum of the scaling is about T times the optimal
// prices, so its gaps reveal the next steps of the flag. docs/method.md has the whole argument.
package refine

import (
	"math"

	"hitsub/core/internal/prove"
	"hitsub/core/internal/reveal"
	"hitsub/core/internal/run"
)

type (
	// Problem is a packing LP in clean form.
	Problem = prove.Problem
	// Answer proves two bounds.
	Answer = prove.Answer
)

// engine refines flags for a Prover.
type engine struct {
	*prove.Prover
	limits reveal.Limits
	last   record // of the latest round
}

func solveAll(r *run.Run, p Problem) (Answer, run.Status) {
	e := &engine{Prover: prove.New(r, p)}
	e.limits = reveal.Limits{Tol: p.Tol, MinGap: reveal.MinGap, MaxRange: e.MaxRange}
	if p.Canonical {
		e.limits.MinGap = reveal.CanonicalGap
	}
	answer, status := e.Conclude(run.Guard(e.refine))
	if status == run.Stalled && e.last.n > 0 {
		answer.Cause = e.last.cause()
	}
	return answer, status
}

// flops is the cost of one change of coordinates, which is the unit of most work on a flag.
func (e *engine) flops() float64 { return 2 * float64(e.N*e.N) * float64(e.Family.Vectors.Rows) }

func (e *engine) refine() run.Status {
	e.Run.Next()
	at, kind := e.firstState()
	plan := firstPlan(firstColdness * e.MaxRange / e.TopPrice)
	first := at.Graded
	if e.mayBeOptimal(at, kind) && e.finishQuickly(&at) {
		return run.Optimal
	}
	plan.summands = kind == fromSummands && at.Graded == first
	for !plan.giveUp && !e.Exhausted() {
		steps := e.merge(at, plan)
		pass := e.scale(at, steps, plan)
		next, closed := e.review(pass, at)
		if closed {
			e.logClosed(pass)
			return run.Optimal
		}
		e.last = e.adopt(&at, next, pass, plan)
		e.log(e.last)
		e.Report()
		e.Run.Next()

		before := at
		if e.finish(&at, decide(e.last)) {
			return run.Optimal
		}
		if e.cheaper(at, before) {
			e.last.improved, e.last.room = true, e.room(at, pass.Coldness)
		}
		if plan = decide(e.last); plan.forgetScaling {
			at.warm = prove.Warm{}
		}
	}
	return run.Stalled
}

// adopt moves on to the next state, unless a flipped rank decision has made it dearer, and records the round.
func (e *engine) adopt(at *state, next state, pass prove.Pass, p plan) record {
	round := e.observe(pass)
	e.compare(&round, next, *at)
	if !round.worse {
		*at = next
	}
	round.idle, round.resumedFrom = p.idle, p.resumeFrom
	round.gap = math.Abs(at.Cost-e.Estimate(pass)) * pass.Coldness / float64(e.N)
	round.room = e.room(*at, pass.Coldness)
	return round
}

// room returns the factor by which T may grow before some block uses up the range of a scaling.
func (e *engine) room(at state, coldness float64) float64 {
	return e.MaxRange / max(at.spread()*coldness, 1)
}

// review offers the bounds of a pass and, unless they close the gap, advances from it.
func (e *engine) review(p prove.Pass, at state) (next state, closed bool) {
	offer := func() { closed = e.Offer(at.Priced, p) }
	if at.Cost-e.Value(p) > 2*e.Eps {
		// The offer will fall short, so it can wait for the pricing, which leaves a thread free.
		finer := e.split(p)
		e.Run.Both(e.flops(), func() { next = e.arrange(finer, p, at) }, offer)
	} else if offer(); !closed {
		next = e.arrange(e.split(p), p, at)
	}
	return next, closed
}

// arrange sorts the blocks that a pass has split by their smoothed prices, and prices the result.
func (e *engine) arrange(next state, p prove.Pass, at state) state {
	if sorted, ok := e.sort(next, next.meanPrices(), disorder/p.Coldness); ok {
		if sorted.Priced = e.Price(sorted.Graded); !e.dearer(sorted, at) {
			return sorted
		}
	}
	next.Priced = e.Price(next.Graded)
	return next
}
