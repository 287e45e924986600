package lp

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomPacking(rng *rand.Rand, rows, cols int, nested bool) *Packing {
	p := &Packing{A: NewSparse(rows, cols, 0), Nested: nested}
	for range rows {
		p.Sizes = append(p.Sizes, float64(1+rng.IntN(2)))
	}
	for range cols {
		members := make([]int, 1+rng.IntN(3))
		for i := range members {
			members[i] = rng.IntN(rows)
		}
		slices.Sort(members)
		p.A.AddCounts(members)
		p.Weights = append(p.Weights, float64(rng.IntN(4)))
		p.Caps = append(p.Caps, []float64{0.25, 1, math.Inf(1)}[rng.IntN(3)])
	}
	return p
}

// A feasible pair of equal value is optimal, so this needs no other solver.
func TestSolutionsAreOptimalAndStrictlyComplementary(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		rows, cols := 1+rng.IntN(30), 1+rng.IntN(30)
		if trial%50 < 2 {
			rows, cols = smallestCore+1+rng.IntN(400), smallestCore+1+rng.IntN(400)
		}
		p := randomPacking(rng, rows, cols, trial%2 == 0)
		s := p.Solve(nil, nil)
		if _, _, cost := p.Cover(s.Prices); math.Abs(cost-p.Value(s.X)) > 1e-10*(1+cost) {
			t.Fatalf("trial %d: the value is %v and the cost %v", trial, p.Value(s.X), cost)
		}
		slack := slices.Clone(p.Sizes)
		for k, x := range s.X {
			p.A.Axpy(k, -x, slack)
			if inside := x > 1e-7 && x < p.Caps[k]-1e-7; inside != (s.Reduced[k] == 0) && slices.Max(p.Weights) > 0 {
				t.Fatalf("trial %d: x = %v has the reduced weight %v", trial, x, s.Reduced[k])
			}
		}
		for i := range slack {
			if p.Nested && i > 0 {
				slack[i] += slack[i-1]
			}
			if slack[i] < -1e-9 || (slack[i] > 1e-7) == (s.Multipliers[i] > 0) {
				t.Fatalf("trial %d: the slack %v has the multiplier %v", trial, slack[i], s.Multipliers[i])
			}
		}
	}
}

func TestCoverHoldsInExactArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	exactly := func(a, b float64) *big.Rat {
		return new(big.Rat).Mul(new(big.Rat).SetFloat64(a), new(big.Rat).SetFloat64(b))
	}
	for trial := range 200 {
		p := randomPacking(rng, 8, 20, true)
		prices, y, cost := p.Cover(p.Solve(nil, nil).Prices)
		multipliers, total := Multipliers(prices), new(big.Rat)
		for k, c := range p.Weights {
			paid := exactly(y[k], 1)
			rows, values := p.A.Column(k)
			for i, row := range rows {
				for _, multiplier := range multipliers[row:] {
					paid.Add(paid, exactly(multiplier, values[i]))
				}
			}
			if paid.Cmp(exactly(c, 1)) < 0 {
				t.Fatalf("trial %d: column %d is not covered", trial, k)
			}
			if y[k] > 0 {
				total.Add(total, exactly(y[k], p.Caps[k]))
			}
		}
		for i, size := range p.Sizes {
			for _, multiplier := range multipliers[i:] {
				total.Add(total, exactly(multiplier, size))
			}
		}
		if total.Cmp(exactly(cost, 1)) > 0 {
			t.Fatalf("trial %d: the cost was rounded down", trial)
		}
	}
}
