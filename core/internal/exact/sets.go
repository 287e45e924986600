package exact

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
)

// SetAnswer solves a set packing LP and its dual.
type SetAnswer struct {
	Prices, X, Y []*big.Rat
	Lower, Upper *big.Rat
}

// SolveSets solves the packing LP of nonempty sets, given as the columns of a 0/1 matrix.
// If vertex, x is a vertex of the polytope.
func SolveSets(r *run.Run, sets lp.Sparse, o Objective, vertex bool, rng *rand.Rand) (SetAnswer, run.Status) {
	z := &integer.Ring{Run: r}
	p := program{o, sets, slices.Repeat([]float64{1}, sets.Rows)}
	var a SetAnswer
	price := func(prices []*big.Rat) bool {
		y, cost, ok := p.cover(prices)
		if ok && (a.Upper == nil || cost.Cmp(a.Upper) < 0) {
			a.Prices, a.Y, a.Upper = prices, y, cost
		}
		return ok && cost.Cmp(a.Lower) == 0
	}
	pack := func(x []*big.Rat) { a.X, a.Lower = x, integer.Dot(x, o.Weights) }
	pack(p.shrunk(o.Caps))
	price(p.recovered(integer.Zeros(sets.Rows), o.Weights))

	status := run.Guard(func() run.Status {
		r.Next()
		if !vertex {
			s := p.approximate(z, false)
			f := p.primalFace(z, s)
			for _, grid := range grids {
				if x := f.round(z, grid); p.feasible(x) {
					if pack(x); p.roundPrices(z, s, price) != nil {
						return run.Optimal
					}
					break
				}
			}
		}
		members, method := sets.Transpose(), simplex.New(r, o.Weights, o.Caps, rng)
		meets := make([]int, sets.Cols())
		method.Solve(sets.Rows, func(element int) simplex.Inequality {
			clear(meets)
			owners, _ := members.Column(element)
			for _, k := range owners {
				meets[k] = 1
			}
			return simplex.Inequality{Meets: meets, Size: 1}
		})
		prices, y := method.Duals(sets.Rows)
		if pack(method.Point().Fractions()); !price(p.recovered(prices, y)) {
			return run.Stalled
		}
		return run.Optimal
	})
	return a, status
}

// recovered moves the y of each set without a cap to the price of one of its elements.
func (p program) recovered(prices, y []*big.Rat) []*big.Rat {
	for k, excess := range y {
		if elements, _ := p.a.Column(k); p.uncapped(k) {
			prices[elements[0]].Add(prices[elements[0]], excess)
		}
	}
	return prices
}
