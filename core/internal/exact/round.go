package exact

import (
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/lp"
)

// round looks for exact prices and an exact x near guide on a flag, and says whether they close the gap.
func (e *engine) round(g *graded, guide []float64) bool {
	weights, caps, _ := e.floats()
	nested := e.program(g).approximate(e.Ring, true)
	optimum := dense.Dot(nested.X, weights)
	if optimum > dense.Dot(guide, weights)*(1+1e-8)+1e-8 {
		return false
	}
	essential := g.coarsen(func(b int) bool { return nested.Multipliers[b] > 0 })
	merged := nested
	merged.Prices = nil
	for b, price := range nested.Prices {
		if nested.Multipliers[b] > 0 || b == g.Blocks()-1 {
			merged.Prices = append(merged.Prices, price)
		}
	}
	// Steps without a multiplier make the blocks smaller, if the optimum fits them.
	p := e.program(g)
	free := merged
	if essential.Blocks() < g.Blocks() {
		if free = p.approximate(e.Ring, false); dense.Dot(free.X, weights) < optimum*(1-1e-10) {
			g, p, free = essential, e.program(essential), merged
		}
	}

	var prices []*big.Rat
	f, attempts := p.primalFace(e.Ring, free, guide), 0
	for _, grid := range grids {
		x := f.round(e.Ring, grid)
		if !p.feasible(x) {
			continue
		}
		if prices == nil {
			if prices = e.roundFlagPrices(essential, merged, g.Cuts, Dot(x, e.Weights)); prices == nil {
				return false
			}
		}
		if proofs, tried := e.prove(g, x, near(x, guide, caps)); proofs != nil {
			e.offer(g, prices, x, proofs)
			return e.closed()
		} else if tried {
			if attempts++; attempts == 2 {
				break
			}
		}
	}
	return false
}

// near reports whether x is so close to guide, for its distance from the bounds, as to be likely feasible too.
func near(x []*big.Rat, guide, caps []float64) bool {
	for k, q := range x {
		if v, _ := q.Float64(); math.Abs(v-guide[k]) > 0.1*min(guide[k], caps[k]-guide[k])+1e-4 {
			return false
		}
	}
	return true
}

// prove returns the proofs of all the blocks, or nil. Unless x is promising, it tries only cheap ones.
func (e *engine) prove(g *graded, x []*big.Rat, promising bool) (proofs []Proof, tried bool) {
	const tinyBlowUp = 48
	var pending []int
	for b := range g.Blocks() {
		if part := g.block(b, x); !part.counted() {
			if pending = append(pending, b); !promising && part.order() > tinyBlowUp {
				return nil, false
			}
		}
	}
	proofs = make([]Proof, g.Blocks())
	for _, b := range pending {
		part, ok := g.block(b, x), false
		if part.order() <= tinyBlowUp {
			proofs[b], _, ok = e.decide(part)
		} else {
			proofs[b].Scaling = e.scale(part, e.pieces(part))
			ok = proofs[b].Scaling != nil
		}
		if !ok {
			return nil, promising
		}
	}
	return proofs, true
}

// roundFlagPrices returns falling prices of the given cost, spread over the blocks of finer cuts, or nil.
func (e *engine) roundFlagPrices(g *graded, s lp.Solution, cuts []int, value *big.Rat) []*big.Rat {
	p := e.program(g)
	prices := p.roundPrices(e.Ring, s, func(prices []*big.Rat) bool {
		_, cost, ok := p.cover(prices)
		return ok && cost.Cmp(value) == 0 && slices.IsSortedFunc(prices, func(a, b *big.Rat) int { return b.Cmp(a) })
	})
	if prices == nil {
		return nil
	}
	spread := make([]*big.Rat, len(cuts)-1)
	for b := range spread {
		step, _ := slices.BinarySearch(g.Cuts, cuts[b+1])
		spread[b] = prices[step-1]
	}
	return spread
}
