package exact

import (
	"math/big"
	"slices"
	"time"

	"hitsub/core/internal/lifting"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
)

// A run that must end takes a fifth of its time more, within these limits, to prove what it has found.
const (
	leastGrace = 100 * time.Millisecond
	mostGrace  = 400 * time.Millisecond
)

// salvage turns the state of a run that has ended early into bounds. The cheapest stages come first.
func (e *engine) salvage(status run.Status, spent time.Duration) {
	if s := e.modular; e.Problem.Prime != 0 && s != nil && s.Hitting.Graded != nil {
		e.offerModular(s.Count())
	}
	if e.Run = e.Run.Inner(); status == run.TimeLimit || status == run.Interrupted {
		e.Run = e.Run.Unlimited().Within(min(max(spent/5, leastGrace), mostGrace).Seconds())
	}
	run.Guard(func() run.Status {
		if e.floating != nil && e.modular == nil {
			e.salvageFloats()
		}
		e.salvagePool(shortDigits)
		return status
	})
}

// salvageFloats starts a pool with what can be lifted of the float flag. A greedy packing comes first, as it is quick.
func (e *engine) salvageFloats() {
	if !e.floating.lifted {
		if e.startModulo(e.randomPrime()) {
			e.offerModular(e.modular.Greedy(e.guide(), smallOrder))
		}
		e.offerFloatFlag()
	}
	e.startModulo(e.randomPrime())
}

// guide returns the x that is likeliest to be near an optimal one. That of the pool may be far from feasible.
func (e *engine) guide() simplex.Point {
	if e.floating != nil {
		return simplex.NewPoint(e.roughShares(e.floating.X))
	}
	return e.modular.X()
}

// salvagePool proves as much of the pool's x as small blow-ups can, and over Q lifts its flag within
// so many digits.
func (e *engine) salvagePool(digits int) {
	s := e.modular
	if s == nil {
		return
	}
	settle := func(order int) {
		if !s.proved {
			e.offerModular(s.Settle(order))
			e.offerModular(s.Greedy(e.guide(), order))
		}
	}
	unpriced := s.Resume(e.Run)
	if s.Hitting.Graded != nil {
		settle(smallOrder)
	}
	if unpriced {
		s.Price()
		settle(smallOrder)
	}
	e.salvageLifted()
	settle(4 * smallOrder)
	if e.Problem.Prime == 0 && e.best.Upper.Cmp(s.Value()) > 0 && !e.liftHitting(digits) {
		e.salvageLifted()
	}
	settle(8 * smallOrder)
}

// salvageLifted offers the steps that are lifted so far, if there are any, at their best prices.
func (e *engine) salvageLifted() {
	if slices.ContainsFunc(e.modular.lifted, func(step *lifting.Subspace) bool { return step != nil }) {
		e.offerLifted(func(p program) []*big.Rat { return e.roughPrices(p.approximate(e.Ring, true)) })
		e.report()
	}
}

// smallOrder is that of a blow-up which takes about a millisecond.
const smallOrder = 100
