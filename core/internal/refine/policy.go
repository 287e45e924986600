package refine

// plan is what to do next.
type plan struct {
	attempt attempt
	giveUp  bool

	coldness    float64
	idle        int
	newtonSteps int  // a multiple of the usual number
	summands    bool // the blocks are direct summands, so none are merged, and their order is free
	keepGaps    bool // a gap in the spectrum keeps a step that no price needs
	keepTight   bool // so does being tight at the smoothed optimum of the flag's LP
	// A scaling that did not converge is resumed, from this gradient, or else forgotten.
	resumeFrom    float64
	forgetScaling bool
}

// attempt is whether and how to try to finish.
type attempt int

const (
	notYet   attempt = iota
	quick            // on all the steps, for as long as each face is finer than the last
	thorough         // on the steps that the shortest optimal x needs, for as long as that x grows
)

// The schedule of T. The running time is flat, to a few percent, within a factor 1.5 of each value,
// on set systems in a hidden basis, sparse and nested families and a few large subspaces.
const (
	firstColdness = 0.34 // times the top price, as a share of MaxRange, so that noisy data start warmer
	afterGain     = 2.3  // by how much T grows after a round that lowered the cost
	afterStrain   = 1.3  // by how much it grows instead if the springs were strained
	afterIdle     = 3.0  // by how much it grows after a round that lowered no cost
	afterFailure  = 0.8  // by how much it falls after a scaling that did not converge

	// The gap that smoothing alone causes is a multiple of n/T. These are such multiples.
	plausible = 0.3 // below this, a flag that no longer improves may be optimal
	promising = 0.1 // below this, so may one that has just improved

	strained = 0.3 // the load on the springs from which the blocks are in the wrong order, or too many

	plateau  = 2  // idle rounds after which the cost is no measure of progress
	patience = 40 // idle rounds after which a run counts as stalled
)

func firstPlan(coldness float64) plan {
	return plan{coldness: coldness, newtonSteps: 1, keepGaps: true}
}

// decide chooses the next move from the record of a round alone.
func decide(r record) plan {
	p := firstPlan(nextColdness(r))
	p.attempt = nextAttempt(r)
	if r.improved {
		return p
	}
	p.idle = r.idle + 1
	p.giveUp = p.idle >= patience
	p.newtonSteps += min(p.idle/2, 3)
	// The steps that were found lowered no cost, and would only be found again if they were merged away.
	p.keepTight = true
	// A gap from an earlier scaling may be holding apart the very blocks that hide the optimum.
	p.keepGaps = p.idle <= plateau
	switch {
	case r.converged:
	case r.resumedFrom > 0 && r.descent.Gradient > r.resumedFrom: // it ran off, and leads each later one astray
		p.forgetScaling = true
	default:
		p.resumeFrom = r.descent.Gradient
	}
	return p
}

func nextAttempt(r record) attempt {
	if r.passed > strained && r.idle < plateau {
		return notYet
	}
	mayBeOptimal := r.converged && !r.worse && r.gap < plausible
	switch {
	case r.improved && r.gap < promising:
		return quick
	case r.improved:
		return notYet
	case r.idle >= plateau:
		return thorough
	case mayBeOptimal && r.idle > 0: // a quick attempt has had its turn
		return thorough
	case mayBeOptimal:
		return quick
	}
	return notYet
}

func nextColdness(r record) float64 {
	switch {
	case !r.converged && !r.worse && r.room >= 1 && r.blocks > r.scaled: // it ran off along the steps that are now split
		return r.coldness
	case r.worse || !r.converged || r.room < 1:
		return r.coldness * afterFailure
	case r.improved && r.passed > strained: // the springs hide how far the cost has yet to fall
		return r.coldness * min(afterStrain, r.room)
	case r.improved:
		return r.coldness * min(afterGain, r.room)
	}
	return r.coldness * min(afterIdle, r.room)
}
