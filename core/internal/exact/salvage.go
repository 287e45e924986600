package exact

import (
	"math/big"
	"time"

	"hitsub/core/internal/run"
)

// A run that must end takes a tenth of its time more, within these limits, to prove what it has found.
const (
	leastGrace = 20 * time.Millisecond
	mostGrace  = 400 * time.Millisecond
)

// salvage turns the state of a run that has ended early into bounds. The cheapest stages come first.
func (e *engine) salvage(status run.Status, spent time.Duration) {
	if s := e.modular; e.Problem.Prime != 0 && s != nil && s.Hitting.Graded != nil {
		e.offerModular(s.Count())
	}
	if e.Run = e.Run.Inner(); status == run.TimeLimit || status == run.Interrupted {
		e.Run = e.Run.Unlimited().Within(min(max(spent/10, leastGrace), mostGrace).Seconds())
	}
	run.Guard(func() run.Status {
		if e.floating != nil && !e.floating.lifted && e.modular == nil {
			e.offerFloatFlag()
		}
		if e.floating != nil && e.modular == nil {
			e.startModulo(e.randomPrime())
		}
		e.salvagePool()
		return status
	})
}

// salvagePool proves as much of the pool's x as small blow-ups can, and over Q lifts its flag.
func (e *engine) salvagePool() {
	s := e.modular
	if s == nil {
		return
	}
	settle := func(order int) {
		if !s.proved {
			e.offerModular(s.Settle(order))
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
	if len(s.lifted) > 0 {
		e.offerLifted(func(p program) []*big.Rat { return e.roughPrices(p.approximate(e.Ring, true)) })
	}
	settle(4 * smallOrder)
	if e.Problem.Prime == 0 && e.best.Upper.Cmp(s.Value()) > 0 {
		e.liftHitting()
	}
	settle(8 * smallOrder)
}

// smallOrder is that of a blow-up which takes about a millisecond.
const smallOrder = 100
