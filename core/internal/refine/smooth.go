package refine

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/scaling"
)

const (
	clearGap = 0.5 // a gap in log H that keeps a step without a multiplier for a few rounds

	// Sizes of the gradient, as scaling.Measure gives them.
	balanced  = 0.2  // what Balance leaves to Newton's method
	roughGoal = 0.02 // enough to see the gaps in the spectrum
	converged = 0.03 // above this the smoothed prices mean little
	rounding  = 1e-15
)

// pass is one scaling of a graded family.
type pass struct {
	graded      *flag.Graded
	scaling     *scaling.Scaling
	temperature float64
	size        float64 // of the gradient at the end
	converged   bool
}

// smooth scales along the steps that the idle rounds have not shown to be useless.
func (e *Engine) smooth(at state, temperature float64) pass {
	gaps, last := at.separation(), at.LastJump()
	var means []float64
	if at.smoothed != nil && e.effort.keepsFarBlocksApart() {
		means = at.meanPrices()
	}
	graded := at.Coarsen(func(b int) bool {
		// Blocks this far apart would use up the range of one scaling, even if their prices overlap.
		far := b+1 < len(means) && (means[b]-means[b+1])*temperature > wide/2*e.maxRange
		return far || at.Multipliers[b] > 0 || b == last || e.effort.trustsGaps() && gaps[b]*temperature > clearGap
	})
	prices, dims := at.centers(graded), graded.Dims()
	reduced := make([]float64, len(e.Weights))
	for k, c := range e.Weights {
		reduced[k] = c - dims.Dot(k, prices)
	}
	p := e.begin(at, graded, temperature, reduced, prices)
	// On a flag that may be optimal the smoothing can leave far less than usual, and then closes the gap itself.
	usual := 0.0
	if e.effort == 0 {
		usual = 0.05 * float64(e.n) / temperature
	}
	e.minimize(&p, 0.45*e.maxRange, func() float64 {
		// An error in x should cost a third of the gap that the flag and the smoothing leave anyway.
		gap := max(math.Abs(at.Cost-dense.Dot(e.Weights, p.scaling.X)), usual, e.Eps)
		return min(roughGoal, 0.3*gap/at.Cost)
	})
	return p
}

// begin starts a scaling from the given prices and the state's old scaling.
func (e *Engine) begin(at state, g *flag.Graded, temperature float64, reduced, prices []float64) pass {
	// No scaling within the range could bring the other subspaces to life.
	pieces := g.Pieces(func(k int) bool { return temperature*reduced[k] > -e.maxRange*float64(1+e.Family.Dim(k)) })
	s := scaling.New(e.run, pieces, e.softCaps, 30*e.Tol, func(b int) (dense.Mat, bool) {
		return at.warmStart(g.Cuts[b], g.Cuts[b+1])
	})
	s.Heat(temperature, reduced, prices)
	s.Balance(balanced)
	return pass{graded: g, scaling: s, temperature: temperature}
}

// minimize takes Newton steps until the gradient is below the goal, or the steps have covered the
// budget without converging fast. Then H is running off along a subspace that wants to be split.
func (e *Engine) minimize(p *pass, budget float64, goal func() float64) {
	previous := math.Inf(1)
	for range e.effort.newtonSteps(p.graded.Blocks()) {
		p.size = p.scaling.Measure()
		if p.size < max(goal(), rounding) || budget < 0 && p.size > previous/10 || p.size < 100*rounding && p.size > previous/2 {
			break
		}
		shear, moved := p.scaling.Step(p.size)
		if !moved {
			break
		}
		budget, previous = budget-shear, p.size
	}
	p.converged = p.size < converged
}
