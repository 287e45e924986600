package refine

import (
	"slices"

	"hitsub/core/internal/flag"
	"hitsub/core/internal/prove"
)

const (
	clearGap = 0.5  // a gap in log H that keeps a step without a multiplier
	bend     = 3.0  // over T, about the curvature in x that the smoothing adds to the LP
	noSlack  = 1e-4 // in dimensions

	farApart = 0.25 // the share of MaxRange, as a difference in log H, from which two blocks are not merged
	// The scaling of a round may travel beyond the usual reach if that leaves this much of MaxRange. With less,
	// it magnifies the noise until the subspaces that it points to cannot be read.
	headroom = 18.5
)

// merge returns the flag without the steps that the plan takes to be useless.
func (e *engine) merge(at state, p plan) *flag.Graded {
	if p.summands {
		return at.Graded
	}
	gaps, last := at.separation(), at.LastJump()
	var means []float64
	if at.smoothed != nil {
		means = at.meanPrices()
	}
	var slacks []float64
	if p.keepTight && slices.Contains(at.Multipliers[:last], 0) {
		slacks, _ = at.Packing(e.Weights, e.SoftCaps).Slacks(e.Run, bend/p.coldness)
	}
	return at.Coarsen(func(b int) bool {
		// Blocks this far apart would use up the range of one scaling, even if their prices overlap.
		far := b+1 < len(means) && (means[b]-means[b+1])*p.coldness > farApart*e.MaxRange
		tight := slacks != nil && slacks[b] < noSlack
		return far || tight || at.Multipliers[b] > 0 || b == last || p.keepGaps && gaps[b]*p.coldness > clearGap
	})
}

// scale minimises the smoothed objective along some steps of the state's flag.
func (e *engine) scale(at state, steps *flag.Graded, p plan) prove.Pass {
	// On a flag that may be optimal the smoothing can leave far less than usual, and then closes the gap itself.
	leastGap := 0.0
	if p.idle == 0 {
		leastGap = e.UsualGap(p.coldness)
	}
	effort := prove.Effort{Travel: max(prove.Reach*e.MaxRange, e.MaxRange-headroom), Steps: p.newtonSteps, KeepOrder: !p.summands}
	return e.Smooth(steps, at.centers(steps), at.warm, p.coldness, at.Cost, leastGap, effort)
}
