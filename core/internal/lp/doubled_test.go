package lp

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestDoubledArithmeticAgainstBigFloats(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	long := func(a doubled) *big.Float {
		sum := big.NewFloat(a.high).SetPrec(400)
		return sum.Add(sum, big.NewFloat(a.low))
	}
	for range 1000 {
		a, b := normalized(1+rng.Float64(), 1e-17*rng.NormFloat64()), normalized(3+rng.Float64(), 1e-17*rng.NormFloat64())
		for name, c := range map[string]struct {
			got  doubled
			want *big.Float
		}{
			"plus": {a.plus(b), new(big.Float).Add(long(a), long(b))}, "minus": {a.minus(b), new(big.Float).Sub(long(a), long(b))},
			"times": {a.times(b), new(big.Float).Mul(long(a), long(b))}, "over": {a.over(b), new(big.Float).Quo(long(a), long(b))},
		} {
			if miss, _ := c.want.Sub(c.want, long(c.got)).Float64(); !(math.Abs(miss) < 1e-30) {
				t.Fatalf("%s of %v and %v is off by %g", name, a, b, miss)
			}
		}
	}
}

// The system is 1e10·(1, 1)ᵀ(1, 1) + 1e-10·I, which is singular in floats.
func TestADoubledSystemKeepsItsLightColumns(t *testing.T) {
	a := Sparse{Rows: 2, Start: []int{0, 2, 3, 4}, Index: []int{0, 1, 0, 1}, Value: []float64{1, 1, 1, 1}}
	x := []doubled{{high: 1e-10}, {high: -1e-10}}
	factorDoubled(nil, &a, []float64{1e10, 1e-10, 1e-10}).solve(x)
	if !(math.Abs(x[0].high-1)+math.Abs(x[1].high+1) < 1e-10) {
		t.Errorf("got %v, want 1 and -1", x)
	}
}
