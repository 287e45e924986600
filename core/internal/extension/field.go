// Package extension reduces problems over K = F[t]/(f) to the prime field F, which is Q or GF(p).
//
// If f has degree d, a vector of Kⁿ is one of Fⁿᵈ, in which coordinate j has its coefficients of
// 1, t, …, tᵈ⁻¹ at jd, jd + 1, …. A subspace over K is then one over F that is closed under t. This
// restriction of scalars keeps the feasible x: the subspaces over F that an x violates most form a
// lattice which t permutes, so the least of them is closed. The engines therefore work over F, and
// Close turns their hitting subspace into one over K.
package extension

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

// The limits on a number field, within which its modulus is tested in a fraction of a second.
const (
	MaxDegree      = 16
	maxModulusBits = 4096
)

// Field is F[t]/(f), for a monic irreducible f.
type Field struct {
	Prime   field.Prime    // 0 for Q
	Modulus integer.Vector // the coefficients of f, from the constant to the leading 1
}

// Gaussian returns Q(i).
func Gaussian() *Field { return &Field{Modulus: vectorOf(1, 0, 1)} }

func vectorOf(entries ...int64) integer.Vector {
	v := integer.NewVector(len(entries))
	for i, entry := range entries {
		v[i].SetInt64(entry)
	}
	return v
}

// PrimePower returns p and d if the order is pᵈ, and otherwise zeros. The order is below field.Limit.
func PrimePower(order uint64) (p field.Prime, degree int) {
	if field.IsPrime(order) {
		return field.Prime(order), 1
	}
	for degree = 2; order>>degree > 0; degree++ {
		root := uint64(math.Round(math.Pow(float64(order), 1/float64(degree))))
		power := new(big.Int).Exp(new(big.Int).SetUint64(root), big.NewInt(int64(degree)), nil)
		if power.IsUint64() && power.Uint64() == order && field.IsPrime(root) {
			return field.Prime(root), degree
		}
	}
	return 0, 0
}

// NewFinite returns GF(pᵈ). The digits of the modulus in base p are the coefficients of f.
func NewFinite(p field.Prime, degree int, modulus uint64) (*Field, error) {
	k := &Field{p, integer.NewVector(degree + 1)}
	if rest := k.digits(k.Modulus, modulus); rest != 0 || k.Modulus[degree].Uint64() != 1 {
		return nil, fmt.Errorf("modulus is %d, whose digits in base %d are not those of a monic polynomial of degree %d; it must lie between %d and %d",
			modulus, p, degree, k.Order(), 2*k.Order()-1)
	}
	if !modulo(p).isIrreducible(polynomialOf(k.Modulus)) {
		return nil, fmt.Errorf("modulus is %d, which stands for %s; that is reducible over GF(%d), so it gives no field", modulus, polynomialOf(k.Modulus), p)
	}
	return k, nil
}

// SomeModulus returns one that NewFinite takes. It skips the tᵈ + c, which may be many and all reducible.
func SomeModulus(p field.Prime, degree int) uint64 {
	k := &Field{p, integer.NewVector(degree + 1)}
	for modulus := k.Order() + uint64(p); ; modulus++ {
		if k.digits(k.Modulus, modulus); modulo(p).isIrreducible(polynomialOf(k.Modulus)) {
			return modulus
		}
	}
}

// NewAlgebraic returns the number field of a polynomial, given by its coefficients from the constant on.
func NewAlgebraic(coefficients []*big.Rat) (*Field, error) {
	modulus, denominator := integer.Integers(coefficients)
	switch degree := len(modulus) - 1; {
	case degree < 2 || degree > MaxDegree:
		return nil, fmt.Errorf("the modulus has degree %d; that of a number field must lie between 2 and %d", degree, MaxDegree)
	case denominator.Cmp(one) != 0 || modulus[degree].Cmp(one) != 0:
		return nil, errors.New("the coefficients of the modulus must be integers, the last of which is 1; use a multiple of its root")
	case modulus.BitLen() > maxModulusBits:
		return nil, fmt.Errorf("the modulus has a coefficient of more than %d bits", maxModulusBits)
	case !isIrreducibleOverQ(polynomialOf(modulus)):
		return nil, fmt.Errorf("the modulus %.200s is reducible, so it gives no field", polynomialOf(modulus))
	}
	return &Field{Modulus: modulus}, nil
}

// Degree returns d.
func (k *Field) Degree() int { return len(k.Modulus) - 1 }

// Order returns the number of elements of a finite field.
func (k *Field) Order() uint64 {
	order := uint64(1)
	for range k.Degree() {
		order *= uint64(k.Prime)
	}
	return order
}

// Equal reports whether two fields, either of which may be nil, are written alike.
func (k *Field) Equal(other *Field) bool {
	if k == nil || other == nil {
		return k == other
	}
	return k.Prime == other.Prime && polynomialOf(k.Modulus).equal(polynomialOf(other.Modulus))
}

// digits fills out with the lowest digits of a number in base p, and returns what is left of it.
func (k *Field) digits(out integer.Vector, number uint64) uint64 {
	for i := range out {
		out[i].SetUint64(number % uint64(k.Prime))
		number /= uint64(k.Prime)
	}
	return number
}

// FromDigits returns the vector over GF(p) of one whose entries have their coefficients as digits.
func (k *Field) FromDigits(entries integer.Vector) integer.Vector {
	d := k.Degree()
	v := integer.NewVector(len(entries) * d)
	for j := range entries {
		k.digits(v[j*d:][:d], entries[j].Uint64())
	}
	return v
}

// Written returns vectors as users write them: over a finite field, each entry as one integer.
func (k *Field) Written(rows integer.Rows) integer.Rows {
	if k.Prime == 0 {
		return rows
	}
	d, out := k.Degree(), make(integer.Rows, len(rows))
	for i, v := range rows {
		out[i] = integer.NewVector(len(v) / d)
		for j := range out[i] {
			var number uint64
			for c := d - 1; c >= 0; c-- {
				number = number*uint64(k.Prime) + v[j*d+c].Uint64()
			}
			out[i][j].SetUint64(number)
		}
	}
	return out
}

// modulo returns the arithmetic of the field modulo a prime. It need not be a field.
func (k *Field) modulo(p field.Prime) *Field {
	return &Field{p, integer.FromField(integer.Rows{k.Modulus}.Modulo(p))[0]}
}

// timesT returns t·v.
func (k *Field) timesT(v integer.Vector) integer.Vector {
	d, out := k.Degree(), integer.NewVector(len(v))
	var term, prime big.Int
	prime.SetUint64(uint64(k.Prime))
	for j := 0; j < len(v); j += d {
		top := &v[j+d-1]
		for c := range d {
			entry := &out[j+c]
			if c > 0 {
				entry.Set(&v[j+c-1])
			}
			if top.Sign() == 0 {
				continue
			}
			if entry.Sub(entry, term.Mul(top, &k.Modulus[c])); k.Prime != 0 {
				entry.Mod(entry, &prime)
			}
		}
	}
	return out
}

// Restrict returns v, t·v, …, tᵈ⁻¹·v for each v in turn. They span over F what the vectors span over K.
func (k *Field) Restrict(vectors ...integer.Vector) integer.Rows {
	out := make(integer.Rows, 0, len(vectors)*k.Degree())
	for _, v := range vectors {
		out = append(out, v.Clone())
		for range k.Degree() - 1 {
			out = append(out, k.timesT(out[len(out)-1]))
		}
	}
	return out
}

// Span returns a basis over F of what some vectors span over K. It is the Restrict of a basis over K,
// because a vector is new over K exactly if all its d multiples are new over F.
func (k *Field) Span(z *integer.Ring, vectors integer.Rows) integer.Rows {
	return z.Independent(k.Restrict(vectors...))
}

// Leading returns the first of each d rows, which undoes Restrict.
func (k *Field) Leading(rows integer.Rows) (out integer.Rows) {
	for group := range slices.Chunk(rows, k.Degree()) {
		out = append(out, group[0])
	}
	return out
}

// Covectors returns d covectors over F for each w. Their values on v are the coefficients of Σ w_j·v_j.
func (k *Field) Covectors(vectors ...integer.Vector) (out integer.Rows) {
	d := k.Degree()
	for _, w := range vectors {
		multiples := k.Restrict(w)
		for c := range d {
			covector := integer.NewVector(len(w))
			for j := range covector {
				covector[j].Set(&multiples[j%d][j-j%d+c])
			}
			out = append(out, covector)
		}
	}
	return out
}
