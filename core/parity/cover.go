package parity

import (
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/run"
)

// findCover applies thresholds to the optimal prices. For θ in (0, 1/2), the steps X = {p > 1 − θ}
// and Y = {p ≥ θ} form a 2-cover, and the mean of their costs over θ is the sum of the prices.
func (m *Matching) findCover() run.Status {
	result := m.Result
	for k := range result.Problem().Len() {
		if result.Problem().Weights.Value(k).Cmp(big.NewRat(1, 1)) != 0 {
			return core.Optimal
		}
	}
	prices, breaks := make([]float64, len(result.Dims)+1), []float64{0, 0.5}
	for step, multiplier := range slices.Backward(result.Multipliers.Floats) {
		prices[step] = prices[step+1] + multiplier
		breaks = append(breaks, max(0, min(prices[step], 1-prices[step])))
	}
	slices.Sort(breaks)
	theta, widest := 0.0, 0.0
	for i, b := range breaks[1:] {
		if b-breaks[i] > widest {
			theta, widest = (b+breaks[i])/2, b-breaks[i]
		}
	}
	cost, hits := 0, make([]int, result.Problem().Len())
	var cover []core.Matrix
	for _, threshold := range []float64{1 - theta, theta} {
		size := 0
		if steps := slices.IndexFunc(prices, func(p float64) bool { return p < threshold }); steps > 0 {
			size = result.Dims[steps-1]
			for k, meet := range result.Meets(steps - 1) {
				hits[k] += meet
			}
		}
		cost, cover = cost+size, append(cover, result.Basis(size))
	}
	if slices.Min(hits) < 2 || float64(cost) != 2*m.Value.Floats[0] {
		return core.Stalled
	}
	m.Cover = cover
	return core.Optimal
}
