package refine

import (
	"math"

	"hitsub/core/internal/reveal"
	"hitsub/core/internal/scaling"
)

// record is what one round showed.
type record struct {
	n, blocks       int
	coldness, cost  float64
	gap             float64 // between the cost and the value of the scaling, in units of n/T
	room            float64 // the factor by which T may grow
	descent         scaling.Descent
	converged       bool
	improved, worse bool // the cost fell, or rose
	idle            int  // the rounds before this one in which it did not fall
	rejected        reveal.Tally
}

// plan is what to do next.
type plan struct {
	tryToFinish bool
	attempt     attempt
	giveUp      bool

	coldness      float64
	idle          int
	newtonSteps   int  // a multiple of the usual number
	keepGaps      bool // a gap in the spectrum keeps a step that has no multiplier
	keepFarApart  bool // so do mean prices that lie far apart
	forgetScaling bool // start cold, as a scaling that ran off may lead every later one astray
	resumeScaling bool // go on from a scaling that did not converge
}

// attempt is how to try to finish.
type attempt struct {
	cold, persist bool
	allSteps      bool    // steps without a multiplier make smaller blocks, but may hide the optimum
	travel        float64 // how far H may move
	newtonSteps   int
}

// The schedule of T. The running time is flat, to a few percent, within a factor 1.5 of each value,
// on set systems in a hidden basis, sparse and nested families and a few large subspaces.
const (
	afterGain    = 2.5 // the most by which T grows after a round that lowered the cost
	afterIdle    = 3.0 // by how much it grows after one that did not
	afterFailure = 0.8 // by how much it falls after a scaling that did not converge

	// The gap that smoothing alone causes is a multiple of n/T. These are such multiples.
	tracked   = 0.3 // T follows the gap so as to keep it here; a higher T makes the flags zigzag
	plausible = 0.3 // below this, a flag that no longer improves may be optimal
	promising = 0.1 // below this, so may one that has just improved

	patience = 40 // idle rounds after which a run counts as stalled
)

func firstPlan(coldness float64) plan {
	p := planAfter(0)
	p.coldness, p.attempt = coldness, attemptAfter(0)
	return p
}

// planAfter lets the remedies take turns as the idle rounds go by.
func planAfter(idle int) plan {
	return plan{idle: idle, giveUp: idle >= patience, newtonSteps: 1 + min(idle/2, 3), keepGaps: idle < 3, keepFarApart: idle%8 != 7}
}

func attemptAfter(idle int) attempt {
	return attempt{cold: idle > 0, persist: idle > 1, allSteps: idle%3 < 2, travel: 6 * math.Pow(1.5, float64(idle)), newtonSteps: 1 + min(idle/2, 3)}
}

// decide chooses the next move from the record of a round alone.
func decide(r record) plan {
	p := firstPlan(0)
	if !r.improved {
		p = planAfter(r.idle + 1)
		p.attempt = attemptAfter(r.idle)
		p.forgetScaling = !r.converged && r.idle%4 == 3
		p.resumeScaling = !r.converged && !p.forgetScaling
	}
	switch {
	case r.improved:
		p.tryToFinish = r.gap < promising
	case r.idle > 1 && float64(r.blocks) > fine/2*float64(r.n):
		p.tryToFinish = true
	case r.converged && !r.worse:
		p.tryToFinish = r.gap < plausible || r.idle >= 3
	}
	switch {
	case r.worse || !r.converged || r.room < 1:
		p.coldness = r.coldness * afterFailure
	case r.improved:
		p.coldness = r.coldness * max(1, min(afterGain, r.room, tracked/r.gap))
	default:
		p.coldness = r.coldness * min(afterIdle, r.room)
	}
	return p
}
