package exact

import (
	"math/big"
	"slices"

	"hitsub/core/internal/cuts"
	"hitsub/core/internal/lifting"
	"hitsub/core/internal/simplex"
)

// Claim is what an answer in floats says about the exact subspaces. To confirm it takes far less than an
// exact answer if the steps of the flag have long fractions.
type Claim struct {
	X     []float64
	Steps []simplex.Inequality // those of the proper steps that have a multiplier
}

const (
	mostExcess = 1e-9  // in the sum of the entries of x; the float engine finds a vertex about so well
	mostGain   = 1e-12 // in the value, relative; the float checker allows the same for a sum
)

// confirms reports whether the claimed x lies under the proved x of the pool, and some rational subspaces
// have the claimed inequalities. The steps are those of the pool's rigid flag.
func (e *engine) confirms(pool cuts.Hitting, steps []*lifting.Step) bool {
	if e.Claim == nil || !e.modular.proved || !e.under(e.Claim.X, e.reduced.X) {
		return false
	}
	var doubtful []*lifting.Step
	for _, claimed := range e.Claim.Steps {
		i := slices.Index(pool.Cuts[1:pool.Blocks()], claimed.Size)
		if i < 0 || !steps[i].Rigid() || !slices.Equal(pool.Inequality(claimed.Size).Meets, claimed.Meets) {
			return false
		}
		if !steps[i].Smooth() {
			doubtful = append(doubtful, steps[i])
		}
	}
	return !slices.ContainsFunc(doubtful, func(step *lifting.Step) bool { return step.Lift(e.Run, e.Spans) == nil })
}

// under reports whether x is at most the proved one, in its entries and in its value, but for the errors of floats.
func (e *engine) under(x []float64, proved []*big.Rat) bool {
	weights, _, _ := e.floats()
	var excess, gain, value float64
	for k, share := range proved {
		limit, _ := share.Float64()
		excess, gain, value = excess+max(0, x[k]-limit), gain+weights[k]*(x[k]-limit), value+weights[k]*limit
	}
	return excess <= mostExcess && gain <= mostGain*value
}
