package refine

import (
	"hitsub/core/internal/flag"
	"hitsub/core/internal/prove"
	"hitsub/core/internal/reveal"
)

// clearGap is a gap in log H that keeps a step without a multiplier.
const clearGap = 0.5

// merge returns the flag without the steps that the plan takes to be useless.
func (e *engine) merge(at state, p plan) *flag.Graded {
	gaps, last := at.separation(), at.LastJump()
	var means []float64
	if at.smoothed != nil && p.keepFarApart {
		means = at.meanPrices()
	}
	return at.Coarsen(func(b int) bool {
		// Blocks this far apart would use up the range of one scaling, even if their prices overlap.
		far := b+1 < len(means) && (means[b]-means[b+1])*p.coldness > reveal.Wide/2*e.MaxRange
		return far || at.Multipliers[b] > 0 || b == last || p.keepGaps && gaps[b]*p.coldness > clearGap
	})
}

// scale minimises the smoothed objective along some steps of the state's flag.
func (e *engine) scale(at state, steps *flag.Graded, p plan) prove.Pass {
	// On a flag that may be optimal the smoothing can leave far less than usual, and then closes the gap itself.
	leastGap := 0.0
	if p.idle == 0 {
		leastGap = e.UsualGap(p.coldness)
	}
	effort := prove.Effort{Travel: prove.Reach * e.MaxRange, Steps: p.newtonSteps}
	return e.Smooth(steps, at.centers(steps), at.warm, p.coldness, at.Cost, leastGap, effort)
}
