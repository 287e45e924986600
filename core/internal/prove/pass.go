package prove

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// Sizes of the gradient, as scaling.Measure gives them.
const (
	balanced  = 0.2  // what Balance leaves to Newton's method
	roughGoal = 0.03 // enough to see the gaps in the spectrum
	clearGoal = 0.02 // enough to see the narrow ones
	converged = 0.12 // above this a scaling has stopped far from its minimum
	provable  = 1e-3 // above this a scaling is not worth a proof
	rounding  = 1e-15
)

const (
	// frozen is a T, times the top price, at which nothing is smoothed.
	frozen = 1e18
	// Reach is the share of MaxRange that a scaling may travel as a rule.
	Reach = 0.45
	// rangePerTravel is about the growth of log cond H for each unit of travel in one direction.
	rangePerTravel = 1.7
)

// Pass is one scaling of a graded family.
type Pass struct {
	*flag.Graded
	Scaling  *scaling.Scaling
	Coldness float64 // T, the inverse of the temperature
	Frozen   bool    // nothing is smoothed
	scaling.Descent

	fixed blownUp
}

// Converged reports whether the scaling came near its minimum.
func (p Pass) Converged() bool { return p.Gradient < converged }

// maps returns the scaling of each block.
func (p Pass) maps(r *run.Run) []dense.Mat {
	maps := make([]dense.Mat, p.Blocks())
	for b, block := range p.Scaling.Blocks {
		maps[b] = block.Map(r)
	}
	return maps
}

// Effort limits one scaling.
type Effort struct {
	Travel float64 // how far H may move, unless it converges fast
	Steps  int     // a multiple of the usual number of Newton steps; above 1, only how far H has got counts as travel
	// KeepOrder asks Smooth to keep the prices of the blocks nearly falling, as scaling.KeepOrder describes.
	KeepOrder bool
}

// Warm is what earlier scalings left for the next. The zero value is a cold start.
type Warm struct {
	// Factor is the scaling, lower triangular so that it restricts to any block. Its entries belong
	// together only between dimensions of one positive Group.
	Factor dense.Mat
	Group  []int
}

// NewWarm returns room for the scalings of n dimensions.
func NewWarm(n int) Warm { return Warm{dense.New(n, n), make([]int, n)} }

// Keep stores the scaling of block b, which starts at dimension lo.
func (w Warm) Keep(r *run.Run, scale dense.Mat, lo, b int) {
	hi, axes := lo+scale.Rows, scale.Clone()
	dense.OrthonormalizeRows(axes)
	w.Factor.Slice(lo, hi, lo, hi).Copy(dense.Lower(dense.Product(r, scale, axes.T())))
	for i := lo; i < hi; i++ {
		w.Group[i] = b + 1
	}
}

// KeepAll stores the scalings of all the blocks of a pass.
func (w Warm) KeepAll(r *run.Run, p Pass) {
	for b, block := range p.Scaling.Blocks {
		w.Keep(r, block.Map(r), p.Cuts[b], b)
	}
}

// start returns the old scaling of the dimensions [lo, hi), if they were scaled together.
func (w Warm) start(lo, hi int) (dense.Mat, bool) {
	if w.Group == nil || w.Group[lo] != w.Group[hi-1] || slices.Min(w.Group[lo:hi]) == 0 {
		return dense.Mat{}, false
	}
	return w.Factor.Slice(lo, hi, lo, hi), true
}

// Smooth scales the pieces at a finite coldness, starting from a price for each block. The flag has
// the given cost, and the scaling stops once it is accurate beside its own gap, or beside leastGap.
// Without a leastGap it also aims at a clearer spectrum.
func (e *Prover) Smooth(g *flag.Graded, prices []float64, warm Warm, coldness, cost, leastGap float64, effort Effort) Pass {
	dims, reduced := g.Dims(), make([]float64, len(e.Weights))
	for k, c := range e.Weights {
		reduced[k] = c - dims.Dot(k, prices)
	}
	p := e.begin(g, warm, coldness, reduced, prices, blownUp{})
	if effort.KeepOrder {
		p.Scaling.KeepOrder()
	}
	p.Scaling.Balance(balanced)
	loosest := roughGoal
	if leastGap == 0 {
		loosest = clearGoal
	}
	p.minimize(effort, func() float64 {
		// An error in x may cost about the gap that the flag and the smoothing leave anyway.
		gap := max(math.Abs(cost-e.Value(p)), leastGap, e.Eps)
		return min(loosest, 2*gap/cost)
	})
	return p
}

// Value returns the weight of the x of a pass, which is not yet proved.
func (e *Prover) Value(p Pass) float64 { return dense.Dot(e.Weights, p.Scaling.X) }

// Estimate returns about what Value would be at the minimum. It takes off the price of each block's excess load.
func (e *Prover) Estimate(p Pass) float64 {
	value := e.Value(p)
	for b, block := range p.Scaling.Blocks {
		value -= p.Scaling.Excess(b) * max(0, -block.Level()/p.Coldness)
	}
	return value
}

// Freeze scales an optimal face of a priced flag at temperature zero, and says whether that closed the gap.
func (e *Prover) Freeze(at, face flag.Priced, warm Warm, effort Effort) (Pass, bool) {
	return e.freezeAround(at, face, blownUp{}, warm, effort)
}

// freezeAround is Freeze for the blocks that have no proof yet.
func (e *Prover) freezeAround(at, face flag.Priced, fixed blownUp, warm Warm, effort Effort) (Pass, bool) {
	p := e.begin(face.Graded, warm, frozen/e.TopPrice, face.Reduced, face.Prices, fixed)
	p.Frozen = true
	p.Scaling.Balance(balanced)
	goal := min(0.2*e.Eps/at.Cost, provable/10)
	p.minimize(effort, func() float64 { return goal })
	if p.Gradient > provable {
		return p, false
	}
	if e.Offer(at, p) {
		return p, true
	}
	if p.Gradient < goal { // the error sits in a few directions
		p.minimize(effort, func() float64 { return goal / 100 })
		if e.Offer(at, p) || e.offerAligned(at, p, goal/100) {
			return p, true
		}
	}
	if p.Gradient < 100*rounding && e.Gap() < 1e-10*e.best.Upper {
		e.floor++
	}
	return p, false
}

// begin starts a scaling from the given prices and an old scaling.
func (e *Prover) begin(g *flag.Graded, warm Warm, coldness float64, reduced, prices []float64, fixed blownUp) Pass {
	reduced, prices, caps := slices.Clone(reduced), slices.Clone(prices), slices.Clone(e.SoftCaps)
	for k, c := range reduced {
		if x, ok := fixed.x[k]; ok {
			caps[k], reduced[k] = x, math.Inf(1)
		} else if coldness*c <= -e.MaxRange*float64(1+e.Family.Dim(k)) {
			// No scaling within the range could bring it to life. It has no pieces, so its x must be exactly 0.
			reduced[k] = math.Inf(-1)
		}
	}
	pieces := g.Pieces(func(k int) bool { return !math.IsInf(reduced[k], -1) })
	for b := range fixed.proofs {
		pieces[b], prices[b] = flag.Pieces{Family: pieces[b].Select(nil)}, 0
	}
	s := scaling.New(e.Run, pieces, caps, 30*e.Tol, func(b int) (dense.Mat, bool) {
		return warm.start(g.Cuts[b], g.Cuts[b+1])
	})
	s.Cool(coldness, reduced, prices)
	return Pass{Graded: g, Scaling: s, Coldness: coldness, fixed: fixed}
}

// minimize takes Newton steps until the gradient is below the goal, or the steps have travelled too
// far without converging fast. Then H is running off along a subspace that wants to be split.
func (p *Pass) minimize(effort Effort, goal func() float64) {
	earlier := p.Descent
	p.Descent = p.Scaling.Minimize(scaling.Rule{
		// The blocks' scalars cross the flag's LP in a number of steps that grows with its size.
		MaxSteps: (20 + p.Blocks()/4) * effort.Steps,
		Done: func(d scaling.Descent) bool {
			runsOff := d.Travelled > effort.Travel && d.Gradient > d.Before/10
			if runsOff && effort.Steps > 1 {
				// Along a chain of many blocks the steps add up to a long way, though no single H has gone far.
				runsOff = p.Scaling.Range() > rangePerTravel*effort.Travel
			}
			atRounding := d.Gradient < 100*rounding && d.Gradient > d.Before/2
			return d.Gradient < max(goal(), rounding) || runsOff || atRounding
		},
	})
	p.Steps += earlier.Steps
	p.Products += earlier.Products
}
