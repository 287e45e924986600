package refine

import (
	"math"
	"slices"

	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/prove"
	"hitsub/core/internal/reveal"
)

// state is a priced flag, with what the last scaling left for the next. The slices run over the
// dimensions of the flag, and are nil if there was no such scaling.
type state struct {
	flag.Priced
	free     lp.Solution // what priceFreely gives, or empty if that is not yet known
	smoothed []float64   // the prices that the spectrum of the scaling suggests
	warm     prove.Warm
	rejected reveal.Tally // the guesses at subspaces that failed in that scaling
	doubtful int          // the steps that it revealed, but that could not be trusted
}

// The relative accuracy of pricing, as a rule and at its best.
const sameCost, finestCost = 1e-10, 1e-13

// resolution returns the least difference from a cost that counts.
func (e *engine) resolution(cost float64) float64 {
	return max(finestCost*cost, min(sameCost*cost, e.Eps/10))
}

func (e *engine) cheaper(s, other state) bool { return s.Cost < other.Cost-e.resolution(other.Cost) }
func (e *engine) dearer(s, other state) bool  { return s.Cost > other.Cost+e.resolution(other.Cost) }

// spread returns the widest range of smoothed prices within a block.
func (s state) spread() (widest float64) {
	for b := 0; s.smoothed != nil && b < s.Blocks(); b++ {
		prices := s.smoothed[s.Cuts[b]:s.Cuts[b+1]]
		widest = max(widest, slices.Max(prices)-slices.Min(prices))
	}
	return widest
}

// meanPrices returns each block's mean smoothed price, counting a negative one as zero.
func (s state) meanPrices() []float64 {
	means := make([]float64, s.Blocks())
	for b := range means {
		for _, p := range s.smoothed[s.Cuts[b]:s.Cuts[b+1]] {
			means[b] += max(p, 0) / float64(s.Size(b))
		}
	}
	return means
}

// separation returns, for each step, by how much the smoothed prices before it exceed those after.
func (s state) separation() []float64 {
	gaps := make([]float64, s.Blocks())
	if s.smoothed == nil {
		return gaps
	}
	least, greatest := math.Inf(1), 0.0
	for b := range gaps {
		least = min(least, slices.Min(s.smoothed[s.Cuts[b]:s.Cuts[b+1]]))
		gaps[b] = max(least, 0)
	}
	for b := len(gaps) - 1; b > 0; b-- {
		greatest = max(greatest, slices.Max(s.smoothed[s.Cuts[b]:s.Cuts[b+1]]))
		gaps[b-1] -= greatest
	}
	return gaps
}

// centers returns a price for each block of a coarser flag, from which to start its scaling.
func (s state) centers(coarse *flag.Graded) []float64 {
	if s.smoothed != nil {
		return coarse.Means(s.smoothed)
	}
	return coarse.Means(s.Spread(s.Prices))
}

// disorder is the least difference in log H for which two blocks change places.
const disorder = 0.2

// sort returns the state with its blocks in the order of falling keys, as far as they can move.
// It is graded, but not yet priced.
func (e *engine) sort(s state, keys []float64, margin float64) (state, bool) {
	f, order := s.Sort(e.Run, keys, margin, e.Tol)
	if order == nil {
		return s, false
	}
	out := state{rejected: s.rejected, doubtful: s.doubtful, warm: prove.Warm{Factor: s.warm.Factor, Group: make([]int, e.N)}}
	out.Graded = e.Grade(f)
	highest := -1
	for place, b := range order {
		lo, hi := s.Cuts[b], s.Cuts[b+1]
		if s.smoothed != nil {
			out.smoothed = append(out.smoothed, s.smoothed[lo:hi]...)
		}
		// A block that has passed another has new coordinates.
		if b == place && highest < b && s.warm.Group != nil {
			copy(out.warm.Group[lo:hi], s.warm.Group[lo:hi])
		}
		highest = max(highest, b)
	}
	return out, true
}
