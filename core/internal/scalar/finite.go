package scalar

import (
	"math/bits"
	"math/rand/v2"

	"hitsub/core/internal/field"
)

// Finite is GF(p) or an extension of it.
type Finite interface {
	Field[uint64]
	// Order returns the number of elements.
	Order() float64
	// Embed returns the element that a residue modulo p stands for.
	Embed(residue uint64) uint64
	// Residue undoes Embed, and reports whether the element lies in GF(p).
	Residue(a uint64) (uint64, bool)
}

// leastQuadratic is the prime from which an extension has degree 2. Below it, tables of logarithms
// have a few million entries at the most.
const leastQuadratic = 128

// margin is by how much the order of a field should exceed the degree of a polynomial. The chance that
// the polynomial vanishes at a random point is at most the degree over the order (Schwartz and Zippel).
const margin = 32

// Extend returns a field that contains GF(p), and in which a nonzero polynomial of the given degree
// seldom vanishes at a random point.
func Extend(p field.Prime, degree int, rng *rand.Rand) Finite {
	order := margin * uint64(degree)
	switch {
	case uint64(p) >= order:
		return Prime{Prime: p}
	case p >= leastQuadratic:
		return newQuadratic(p, rng)
	}
	return newTables(p, order, rng)
}

// discrete has what the finite fields share.
type discrete struct{}

func (discrete) IsFinite() bool           { return true }
func (discrete) IsZero(size float64) bool { return size == 0 }

func (discrete) Largest(v []uint64) (at int, size float64) {
	if lead := field.Lead(v); lead < len(v) {
		return lead, 1
	}
	return 0, 0
}

// Prime is GF(p).
type Prime struct {
	field.Prime
	discrete
}

func (p Prime) Order() float64                { return float64(p.Prime) }
func (p Prime) Random(rng *rand.Rand) uint64  { return 1 + rng.Uint64N(uint64(p.Prime)-1) }
func (Prime) Embed(residue uint64) uint64     { return residue }
func (Prime) Residue(a uint64) (uint64, bool) { return a, true }

// quadratic is GF(p²), for an odd p below 2³¹. The element a + b·θ has a in its low half and b in its high half.
type quadratic struct {
	discrete
	p       field.Prime
	square  uint64 // θ², which is no square in GF(p)
	inverse uint64 // 2⁶⁴/p, rounded down
}

func newQuadratic(p field.Prime, rng *rand.Rand) *quadratic {
	isSquare := make([]bool, p)
	for a := range uint64(p) {
		isSquare[p.Mul(a, a)] = true
	}
	q := &quadratic{p: p, inverse: ^uint64(0) / uint64(p)}
	for isSquare[q.square] {
		q.square = rng.Uint64N(uint64(p))
	}
	return q
}

func halves(a uint64) (low, high uint64) { return a & (1<<32 - 1), a >> 32 }

// join reduces two sums modulo p, by Barrett's method, and makes an element of them.
func (q *quadratic) join(low, high uint64) uint64 {
	p := uint64(q.p)
	lowQuotient, _ := bits.Mul64(low, q.inverse)
	highQuotient, _ := bits.Mul64(high, q.inverse)
	low -= lowQuotient * p
	high -= highQuotient * p
	return min(low, low-p) | min(high, high-p)<<32
}

func (q *quadratic) Order() float64                { return float64(q.p) * float64(q.p) }
func (q *quadratic) Add(a, b uint64) uint64        { return q.join(halves(a + b)) }
func (q *quadratic) Neg(a uint64) uint64           { return q.Mul(uint64(q.p)-1, a) }
func (*quadratic) Embed(residue uint64) uint64     { return residue }
func (*quadratic) Residue(a uint64) (uint64, bool) { return a, a>>32 == 0 }

func (q *quadratic) Mul(a, b uint64) uint64 {
	var product [1]uint64
	q.Axpy(a, []uint64{b}, product[:])
	return product[0]
}

func (q *quadratic) Inv(a uint64) uint64 {
	low, high := halves(a)
	conjugate := q.join(low, q.p.Neg(high))
	return q.Mul(conjugate, q.p.Inv(q.Mul(a, conjugate)))
}

func (q *quadratic) Axpy(a uint64, x, y []uint64) {
	if a == 0 {
		return
	}
	a0, a1 := halves(a)
	twisted := q.p.Mul(a1, q.square)
	for i, v := range x {
		if v != 0 {
			x0, x1 := halves(v)
			y0, y1 := halves(y[i])
			y[i] = q.join(y0+a0*x0+twisted*x1, y1+a1*x0+a0*x1)
		}
	}
}

func (q *quadratic) Random(rng *rand.Rand) uint64 {
	p := uint64(q.p)
	number := 1 + rng.Uint64N(p*p-1)
	return q.join(number%p, number/p)
}
