package simplex

import (
	"math"
	"math/big"

	"hitsub/core/internal/integer"
)

// Inequality is Σ Meets[k]·x_k ≤ Size.
type Inequality struct {
	Meets []int
	Size  int
}

// Point is an x between 0 and 1, over one denominator.
type Point struct {
	Numerators  integer.Vector
	Denominator *big.Int
}

// NewPoint returns x over its least denominator.
func NewPoint(x []*big.Rat) Point {
	numerators, denominator := integer.Integers(x)
	return Point{numerators, denominator}
}

// Fractions returns the coordinates.
func (x Point) Fractions() []*big.Rat { return integer.Fractions(x.Numerators, x.Denominator) }

// Floats returns the coordinates, rounded.
func (x Point) Floats() []float64 {
	out, shift := make([]float64, len(x.Numerators)+1), x.Denominator.BitLen()
	x.Numerators.Floats(out, shift)
	integer.Vector{*x.Denominator}.Floats(out[len(x.Numerators):], shift)
	for k := range x.Numerators {
		out[k] /= out[len(x.Numerators)]
	}
	return out[:len(x.Numerators)]
}

// Excess returns 1 if x violates the inequality, 0 if that is tight, and otherwise −1.
func (x Point) Excess(q Inequality) int {
	bound := big.NewInt(int64(q.Size))
	return x.load(q).Cmp(bound.Mul(bound, x.Denominator))
}

// load returns the left side of the inequality, times the denominator.
func (x Point) load(q Inequality) *big.Int {
	var a, t big.Int
	sum := new(big.Int)
	for k, meet := range q.Meets {
		if meet == 1 {
			sum.Add(sum, &x.Numerators[k])
		} else if meet != 0 && x.Numerators[k].Sign() != 0 {
			sum.Add(sum, t.Mul(a.SetInt64(int64(meet)), &x.Numerators[k]))
		}
	}
	return sum
}

// Grid returns the denominator, or a number beyond any limit if it is long.
func (x Point) Grid() int {
	if x.Denominator.BitLen() > 30 {
		return math.MaxInt32
	}
	return int(x.Denominator.Int64())
}

// Floor returns the whole parts of grid·x.
func (x Point) Floor(grid int) []int {
	out, factor := make([]int, len(x.Numerators)), big.NewInt(int64(grid))
	var t big.Int
	for k := range out {
		out[k] = int(t.Quo(t.Mul(&x.Numerators[k], factor), x.Denominator).Int64())
	}
	return out
}

// Ceiling returns grid·x, rounded up.
func (x Point) Ceiling(grid int) []int {
	out, factor := x.Floor(grid), big.NewInt(int64(grid))
	var t big.Int
	for k := range out {
		out[k] += t.Rem(t.Mul(&x.Numerators[k], factor), x.Denominator).Sign()
	}
	return out
}
