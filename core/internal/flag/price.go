package flag

import (
	"cmp"
	"slices"

	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// Packing returns the LP whose constraints are the steps of the flag.
func (g *Graded) Packing(weights, caps []float64) *lp.Packing {
	sizes := make([]float64, g.Blocks())
	for b := range sizes {
		sizes[b] = float64(g.Size(b))
	}
	return &lp.Packing{A: g.Dims(), Sizes: sizes, Weights: weights, Caps: caps, Nested: true}
}

// Priced is a flag with the best hitting subspace on it.
type Priced struct {
	*Graded
	lp.Solution
	Cost float64
}

// Price solves the LP of the flag, with the given lp.Packing.Accuracy.
func (g *Graded) Price(r *run.Run, weights, caps []float64, accuracy float64) Priced {
	packing := g.Packing(weights, caps)
	packing.Accuracy = accuracy
	p := Priced{Graded: g, Solution: packing.Solve(r, nil)}
	for b, price := range p.Prices {
		p.Cost += price * packing.Sizes[b]
	}
	for k, c := range weights {
		p.Cost += caps[k] * max(0, c-packing.A.Dot(k, p.Prices))
	}
	return p
}

// Essential drops the steps without a multiplier, except one that holds the whole family.
func (p Priced) Essential() Priced {
	last := p.LastJump()
	keep := func(b int) bool { return p.Multipliers[b] > 0 || b == last }
	out := p
	out.Graded, out.Multipliers, out.Prices = p.Coarsen(keep), nil, nil
	for b := range p.Blocks() {
		if keep(b) || b == p.Blocks()-1 {
			out.Multipliers, out.Prices = append(out.Multipliers, p.Multipliers[b]), append(out.Prices, p.Prices[b])
		}
	}
	return out
}

// PricesOn returns the prices on a coarser flag that has kept every step with a multiplier.
func (p Priced) PricesOn(coarse *Graded) []float64 {
	prices := make([]float64, coarse.Blocks())
	for b := range prices {
		step, _ := slices.BinarySearch(p.Cuts, coarse.Cuts[b+1])
		prices[b] = p.Prices[step-1]
	}
	return prices
}

const (
	// faceBend is small enough to keep the optimum on a face whose multipliers are 1.
	faceBend = 0.01
	// noSlack is far above the square root of the accuracy of lp.Packing.Slacks, which it reaches in a tie.
	noSlack = 1e-6
)

// Shortest finds the shortest optimal x. It returns which steps that leaves no slack, and its squared length.
func (p Priced) Shortest(r *run.Run, caps []float64) (tight []bool, square float64) {
	// These weights have the same optimal face, however far apart the true ones lie.
	prices, weights, price := make([]float64, p.Blocks()), make([]float64, len(caps)), 0.0
	for b, multiplier := range slices.Backward(p.Multipliers) {
		price += float64(cmp.Compare(multiplier, 0))
		prices[b] = price
	}
	packing := p.Packing(weights, caps)
	for k, reduced := range p.Reduced {
		weights[k] = max(0, packing.A.Dot(k, prices)+float64(cmp.Compare(reduced, 0)))
	}
	slacks, square := packing.Slacks(r, faceBend)
	for b, slack := range slacks {
		tight = append(tight, slack < noSlack || p.Multipliers[b] > 0)
	}
	return tight, square
}
