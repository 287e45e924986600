package blowup

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
)

// An element of GF(pᵉ) is written as the e × e matrix of multiplication by it, so that a proof
// needs no field but GF(p). A monic polynomial is the list of its lower coefficients.

// irreducible returns a random irreducible polynomial. It is meant for a small pᵉ, or degree 1.
func irreducible(p field.Prime, degree int, rng *rand.Rand) []uint64 {
	f := make([]uint64, degree)
	for degree > 1 {
		for i := range f {
			f[i] = rng.Uint64N(uint64(p))
		}
		if !hasFactor(p, f, nil) {
			break
		}
	}
	return f
}

// hasFactor tries every polynomial of at most half f's degree whose coefficients begin with g.
func hasFactor(p field.Prime, f, g []uint64) bool {
	if len(g) > 0 {
		rest := make([]uint64, len(g))
		rest[0] = 1
		for _, a := range slices.Backward(f) {
			shift(p, rest, g)
			rest[0] = p.Add(rest[0], a)
		}
		if slices.Max(rest) == 0 {
			return true
		}
	}
	for a := uint64(0); a < uint64(p) && len(g) < len(f)/2; a++ {
		if hasFactor(p, f, append(g, a)) {
			return true
		}
	}
	return false
}

// shift multiplies v by the variable, modulo f.
func shift(p field.Prime, v, f []uint64) {
	top := v[len(v)-1]
	copy(v[1:], v)
	v[0] = 0
	p.Axpy(p.Neg(top), f, v)
}

// EntryLimit bounds the random entries of a proof. That keeps it short, and fails about once in 65536/n.
const EntryLimit = 1 << 16

// randomMatrix returns a random matrix over the extension by modulus.
func randomMatrix(p field.Prime, rows, cols int, modulus []uint64, rng *rand.Rand) field.Rows {
	e := len(modulus)
	out := field.NewRows(rows*e, cols*e)
	for i, row := range out {
		if i%e == 0 {
			for j := range row {
				row[j] = rng.Uint64N(min(uint64(p), EntryLimit))
			}
			continue
		}
		copy(row, out[i-1])
		for j := range cols {
			shift(p, row[j*e:][:e], modulus)
		}
	}
	return out
}
