// Package field does linear algebra over GF(p), for primes below 2⁶², and decides by blow-ups
// whether a packing is feasible there.
package field

import (
	"math/big"
	"math/bits"
	"slices"

	"hitsub/core/internal/run"
)

// Limit bounds the primes: three times one of them must fit in a word.
const Limit = 1 << 62

// Prime is a field. Its elements are the integers from 0 to p − 1.
type Prime uint64

// IsPrime decides primality; the test is exact below 2⁶⁴.
func IsPrime(p uint64) bool { return new(big.Int).SetUint64(p).ProbablyPrime(0) }

// Largest is the greatest prime below Limit.
const Largest Prime = Limit - 57

// Previous returns the next smaller prime, for a large p.
func (p Prime) Previous() Prime {
	for p -= 2; !IsPrime(uint64(p)); p -= 2 {
	}
	return p
}

// Add returns a + b.
func (p Prime) Add(a, b uint64) uint64 { return min(a+b, a+b-uint64(p)) }

// Neg returns −a.
func (p Prime) Neg(a uint64) uint64 { return p.Add(uint64(p)-a, 0) }

// Mul returns a·b.
func (p Prime) Mul(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	_, rest := bits.Div64(hi, lo, uint64(p))
	return rest
}

// Inv returns 1/a, for a nonzero a.
func (p Prime) Inv(a uint64) uint64 {
	r0, r1, t0, t1 := int64(p), int64(a), int64(0), int64(1)
	for r1 != 0 {
		q := r0 / r1
		r0, r1, t0, t1 = r1, r0-q*r1, t1, t0-q*t1
	}
	return uint64(t0+int64(p)) % uint64(p)
}

// Axpy adds a·x to y. One division serves the whole vector (Shoup's method).
func (p Prime) Axpy(a uint64, x, y []uint64) {
	if a == 0 {
		return
	}
	modulus := uint64(p)
	ratio, _ := bits.Div64(a, 0, modulus)
	y = y[:len(x)]
	for i, v := range x {
		quotient, _ := bits.Mul64(ratio, v)
		sum := y[i] + a*v - quotient*modulus // below 3p
		sum = min(sum, sum-2*modulus)
		y[i] = min(sum, sum-modulus)
	}
}

// Scale multiplies x by a.
func (p Prime) Scale(a uint64, x []uint64) { p.Axpy(p.Add(a, uint64(p)-1), x, x) }

// Dot returns the inner product.
func (p Prime) Dot(x, y []uint64) uint64 {
	var high, low uint64
	y = y[:len(x)]
	for i, v := range x {
		hi, lo := bits.Mul64(v, y[i])
		var carry uint64
		low, carry = bits.Add64(low, lo, 0)
		high = p.Add(high+carry, hi)
	}
	_, rest := bits.Div64(high, low, uint64(p))
	return rest
}

// Rows is a matrix, or the span of its rows.
type Rows [][]uint64

// NewRows returns a zero matrix.
func NewRows(rows, cols int) Rows {
	data, out := make([]uint64, rows*cols), make(Rows, rows)
	for i := range out {
		out[i] = data[i*cols:][:cols:cols]
	}
	return out
}

// Clone returns a copy.
func (a Rows) Clone() Rows {
	out := make(Rows, len(a))
	for i, row := range a {
		out[i] = slices.Clone(row)
	}
	return out
}

// Echelon brings a to row echelon form with unit pivots, in place, and returns the nonzero rows and
// their pivots. If reduced, it also clears the columns of the pivots upwards.
func (p Prime) Echelon(r *run.Run, a Rows, reduced bool) (Rows, []int) {
	var pivots []int
	for col := 0; len(pivots) < len(a) && col < len(a[0]); col++ {
		rank := len(pivots)
		found := slices.IndexFunc(a[rank:], func(row []uint64) bool { return row[col] != 0 })
		if found < 0 {
			continue
		}
		a[rank], a[rank+found] = a[rank+found], a[rank]
		pivot := a[rank][col:]
		for pivot[len(pivot)-1] == 0 {
			pivot = pivot[:len(pivot)-1]
		}
		p.Scale(p.Inv(pivot[0]), pivot)
		first := rank + 1
		if reduced {
			first = 0
		}
		r.Each(len(a)-first, 30*float64((len(a)-first)*len(pivot)), func(i int) {
			if row := a[first+i][col:]; first+i != rank {
				p.Axpy(p.Neg(row[0]), pivot, row)
			}
		})
		pivots = append(pivots, col)
	}
	return a[:len(pivots)], pivots
}

// Annihilator returns a basis of the vectors of length n that are orthogonal to every row of a.
func (p Prime) Annihilator(r *run.Run, a Rows, n int) Rows {
	a, pivots := p.Echelon(r, a.Clone(), true)
	out, next := NewRows(n-len(pivots), n), 0
	for col := range n {
		if !slices.Contains(pivots, col) {
			out[next][col] = 1
			for i, pivot := range pivots {
				out[next][pivot] = p.Neg(a[i][col])
			}
			next++
		}
	}
	return out
}
