package integer

import "math/big"

// Integers returns the numbers times their least common denominator, and that denominator.
func Integers(numbers []*big.Rat) (Vector, *big.Int) {
	common := big.NewInt(1)
	var t big.Int
	for _, q := range numbers {
		if !q.IsInt() {
			common.Mul(common, t.Quo(q.Denom(), t.GCD(nil, nil, common, q.Denom())))
		}
	}
	v := NewVector(len(numbers))
	for i, q := range numbers {
		v[i].Mul(q.Num(), t.Quo(common, q.Denom()))
	}
	return v, common
}

// Dot returns the inner product of two lists of fractions.
func Dot(a, b []*big.Rat) *big.Rat {
	left, leftScale := Integers(a)
	right, rightScale := Integers(b)
	return new(big.Rat).SetFrac(new(Ring).Dot(new(big.Int), left, right), leftScale.Mul(leftScale, rightScale))
}

// Zeros returns n fractions that are zero.
func Zeros(n int) []*big.Rat {
	values, out := make([]big.Rat, n), make([]*big.Rat, n)
	for i := range out {
		out[i] = &values[i]
	}
	return out
}

// Fractions returns the numerators, divided by the denominator.
func Fractions(numerators Vector, denominator *big.Int) []*big.Rat {
	out := Zeros(len(numerators))
	for i, q := range out {
		q.SetFrac(&numerators[i], denominator)
	}
	return out
}
