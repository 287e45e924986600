package scalar

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
)

// tables is GF(pᵉ) by Zech's logarithms. For a generator g of its units, the element gⁱ is written i + 1.
type tables struct {
	discrete
	units    uint64   // pᵉ − 1
	plusOne  []uint32 // by i, the element 1 + gⁱ
	residues []uint32 // by residue modulo p, its element
}

// newTables returns the least extension with at least so many elements.
func newTables(p field.Prime, least uint64, rng *rand.Rand) *tables {
	degree, order := 1, uint64(p)
	for order < least {
		degree++
		order *= uint64(p)
	}
	var powers []uint32
	for uint64(len(powers)) != order-1 {
		powers = randomOrbit(p, degree, rng)
	}

	elements := make([]uint32, order)
	for i, polynomial := range powers {
		elements[polynomial] = uint32(i) + 1
	}
	t := &tables{units: order - 1, plusOne: make([]uint32, order-1), residues: slices.Clone(elements[:p])}
	for i, polynomial := range powers {
		constant := uint64(polynomial) % uint64(p)
		t.plusOne[i] = elements[uint64(polynomial)-constant+p.Add(constant, 1)]
	}
	return t
}

// randomOrbit returns the powers of the variable modulo a random polynomial, until they return to 1.
// Each has its coefficients as digits in base p. If they are all the nonzero polynomials, the quotient is a field.
func randomOrbit(p field.Prime, degree int, rng *rand.Rand) []uint32 {
	top := make([]uint64, degree) // the variable to the power of the degree
	for top[0] == 0 {
		for i := range top {
			top[i] = rng.Uint64N(uint64(p))
		}
	}
	power := make([]uint64, degree)
	power[0] = 1
	for orbit := []uint32{1}; ; {
		overflow := power[degree-1]
		copy(power[1:], power)
		power[0] = 0
		p.Axpy(overflow, top, power)
		var digits uint64
		for _, coefficient := range slices.Backward(power) {
			digits = digits*uint64(p) + coefficient
		}
		if digits == 1 {
			return orbit
		}
		orbit = append(orbit, uint32(digits))
	}
}

func (t *tables) Order() float64               { return float64(t.units + 1) }
func (t *tables) Random(rng *rand.Rand) uint64 { return 1 + rng.Uint64N(t.units) }
func (t *tables) Embed(residue uint64) uint64  { return uint64(t.residues[residue]) }
func (t *tables) Neg(a uint64) uint64          { return t.Mul(a, uint64(t.residues[len(t.residues)-1])) }
func (t *tables) Inv(a uint64) uint64          { return t.wrap(t.units-(a-1)) + 1 }

// wrap reduces a logarithm that is below twice the number of units.
func (t *tables) wrap(logarithm uint64) uint64 { return min(logarithm, logarithm-t.units) }

func (t *tables) Residue(a uint64) (uint64, bool) {
	residue := slices.Index(t.residues, uint32(a))
	return uint64(residue), residue >= 0
}

func (t *tables) Mul(a, b uint64) uint64 {
	if a == 0 || b == 0 {
		return 0
	}
	return t.wrap(a+b-2) + 1
}

func (t *tables) Add(a, b uint64) uint64 {
	sum := [1]uint64{b}
	t.Axpy(1, []uint64{a}, sum[:])
	return sum[0]
}

func (t *tables) Axpy(a uint64, x, y []uint64) {
	if a == 0 {
		return
	}
	y = y[:len(x)]
	for i, v := range x {
		if v == 0 {
			continue
		}
		term := t.wrap(a+v-2) + 1
		if y[i] == 0 {
			y[i] = term
			continue
		}
		// y + term = y·(1 + term/y)
		y[i] = t.Mul(y[i], uint64(t.plusOne[t.wrap(term+t.units-y[i])]))
	}
}
