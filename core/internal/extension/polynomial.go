package extension

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

var one = big.NewInt(1)

// polynomial has its coefficients from the constant on, the last of which is not zero. They are never changed.
type polynomial []*big.Int

var variable = polynomial{new(big.Int), one}

func polynomialOf(coefficients integer.Vector) polynomial {
	f := make(polynomial, len(coefficients))
	for i := range f {
		f[i] = &coefficients[i]
	}
	return f
}

func zeros(count int) polynomial { return polynomialOf(make(integer.Vector, max(count, 0))) }

func (f polynomial) degree() int { return len(f) - 1 }

func (f polynomial) equal(g polynomial) bool {
	return slices.EqualFunc(f, g, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
}

func (f polynomial) String() string {
	var terms []string
	for i, c := range slices.Backward(f) {
		factor, power := c.String(), fmt.Sprintf("t^%d", i)
		if i < 2 {
			power = power[:i]
		}
		if i > 0 && c.CmpAbs(one) == 0 {
			factor = strings.TrimSuffix(factor, "1")
		}
		if c.Sign() != 0 {
			terms = append(terms, factor+power)
		}
	}
	return strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- ")
}

// residues is the arithmetic of polynomials modulo an integer, or over the integers if that is nil.
type residues struct{ modulus *big.Int }

func modulo(p field.Prime) residues { return residues{new(big.Int).SetUint64(uint64(p))} }

// tidy reduces coefficients that nothing else shares yet, and drops the leading zeros.
func (r residues) tidy(f polynomial) polynomial {
	for i := 0; r.modulus != nil && i < len(f); i++ {
		f[i].Mod(f[i], r.modulus)
	}
	for len(f) > 0 && f[len(f)-1].Sign() == 0 {
		f = f[:len(f)-1]
	}
	return f
}

func (r residues) reduce(f polynomial) polynomial { return r.add(f, 0, nil) }

// add returns f + factor·g.
func (r residues) add(f polynomial, factor int64, g polynomial) polynomial {
	sum := zeros(max(len(f), len(g)))
	for i, c := range g {
		sum[i].Mul(c, big.NewInt(factor))
	}
	for i, c := range f {
		sum[i].Add(sum[i], c)
	}
	return r.tidy(sum)
}

func (r residues) mul(f, g polynomial) polynomial {
	product := zeros(len(f) + len(g) - 1)
	var term big.Int
	for i, a := range f {
		for j, b := range g {
			product[i+j].Add(product[i+j], term.Mul(a, b))
		}
	}
	return r.tidy(product)
}

// divide divides by a monic g.
func (r residues) divide(f, g polynomial) (quotient, rest polynomial) {
	rest = r.reduce(f)
	quotient = zeros(len(rest) - g.degree())
	var term big.Int
	for i, q := range slices.Backward(quotient) {
		if q.Set(rest[i+g.degree()]); r.modulus != nil {
			q.Mod(q, r.modulus)
		}
		for j, c := range g {
			rest[i+j].Sub(rest[i+j], term.Mul(q, c))
		}
	}
	return quotient, r.tidy(rest)
}

func (r residues) rest(f, g polynomial) polynomial {
	_, rest := r.divide(f, g)
	return rest
}

// power returns a power of f, modulo a monic g.
func (r residues) power(f polynomial, exponent *big.Int, g polynomial) polynomial {
	out := polynomial{one}
	for bit := exponent.BitLen() - 1; bit >= 0; bit-- {
		if out = r.rest(r.mul(out, out), g); exponent.Bit(bit) == 1 {
			out = r.rest(r.mul(out, f), g)
		}
	}
	return out
}

// gcd returns the monic greatest common divisor of a monic f and a reduced g, modulo a prime.
func (r residues) gcd(f, g polynomial) polynomial {
	for len(g) > 0 {
		g = r.mul(g, polynomial{new(big.Int).ModInverse(g[g.degree()], r.modulus)})
		f, g = g, r.rest(f, g)
	}
	return f
}

func (r residues) derivative(f polynomial) polynomial {
	out := zeros(f.degree())
	for i := range out {
		out[i].Mul(f[i+1], big.NewInt(int64(i+1)))
	}
	return r.tidy(out)
}
