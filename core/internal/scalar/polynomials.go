package scalar

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
)

// ExtendFinite is Extend for GF(p)[t] modulo a monic irreducible polynomial, which is given by its coefficients
// from the constant on. It also returns the element that stands for t. It extends only as far as tables reach.
func ExtendFinite(p field.Prime, modulus []uint64, degree int, rng *rand.Rand) (in Finite, root uint64) {
	const largestTables, quickTables = 1 << 20, 1 << 10
	own := &polynomials{p: p, lower: modulus[:len(modulus)-1], order: 1}
	for range own.lower {
		own.order *= uint64(p)
	}
	if own.order > quickTables {
		own.tail = own.number(own.lower)
		return own, uint64(p)
	}
	order := own.order
	for order < margin*uint64(degree) && order*own.order <= largestTables {
		order *= own.order
	}
	in = newTables(p, order, rng)
	for Evaluate(in, modulus, root) != 0 {
		root++
	}
	return in, root
}

// Evaluate returns the value at an element of a polynomial over GF(p), given from the constant on.
func Evaluate(in Finite, coefficients []uint64, at uint64) (value uint64) {
	for _, c := range slices.Backward(coefficients) {
		value = in.Add(in.Mul(value, at), in.Embed(c))
	}
	return value
}

// polynomials is GF(pᵈ), for an order below 2⁶² and d > 1. An element has its coefficients as digits in base p.
type polynomials struct {
	discrete
	p     field.Prime
	lower []uint64 // the coefficients of the modulus but its leading 1
	order uint64
	tail  uint64 // lower, as an element
}

// maxDigits is the most that an element has.
const maxDigits = 62

func (f *polynomials) Order() float64                  { return float64(f.order) }
func (f *polynomials) Random(rng *rand.Rand) uint64    { return 1 + rng.Uint64N(f.order-1) }
func (*polynomials) Embed(residue uint64) uint64       { return residue }
func (f *polynomials) Residue(a uint64) (uint64, bool) { return a, a < uint64(f.p) }
func (f *polynomials) Neg(a uint64) uint64             { return f.Mul(a, uint64(f.p)-1) }
func (f *polynomials) Add(a, b uint64) uint64          { return f.addProduct(a, 1, b) }
func (f *polynomials) Mul(a, b uint64) uint64          { return f.addProduct(0, a, b) }

func (f *polynomials) Inv(a uint64) uint64 {
	power := uint64(1)
	for exponent := f.order - 2; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			power = f.Mul(power, a)
		}
		a = f.Mul(a, a)
	}
	return power
}

func (f *polynomials) Axpy(a uint64, x, y []uint64) {
	for i, v := range x {
		if a != 0 && v != 0 {
			y[i] = f.addProduct(y[i], a, v)
		}
	}
}

// addProduct returns sum + a·b. It adds b, t·b, t²·b, … times the digits of a.
func (f *polynomials) addProduct(sum, a, b uint64) uint64 {
	if f.p == 2 {
		return f.addBinaryProduct(sum, a, b)
	}
	var buffers [2][maxDigits]uint64
	p, d := uint64(f.p), len(f.lower)
	total, multiple := buffers[0][:d], buffers[1][:d]
	for i := range d {
		total[i], multiple[i] = sum%p, b%p
		sum, b = sum/p, b/p
	}
	for ; a > 0; a /= p {
		digit, top := a%p, p-multiple[d-1]
		var below uint64
		for i, c := range multiple { // as p is below 2³¹, no sum overflows
			total[i], multiple[i], below = (total[i]+digit*c)%p, (below+top*f.lower[i])%p, c
		}
	}
	return f.number(total)
}

func (f *polynomials) addBinaryProduct(sum, a, b uint64) uint64 {
	for range bits.Len64(a) {
		sum ^= b * (a & 1)
		if a, b = a>>1, b<<1; b >= f.order {
			b ^= f.order | f.tail
		}
	}
	return sum
}

func (f *polynomials) number(digits []uint64) (number uint64) {
	for _, digit := range slices.Backward(digits) {
		number = number*uint64(f.p) + digit
	}
	return number
}
