package blowup

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/memory"
)

// system is the echelon form of the matrix whose columns are the products of a blow-up.
type system struct {
	prime    field.Prime
	unknowns int
	pivots   []int
	words    field.Rows
	bits     field.Bits // instead of words, over GF(2)
}

// newSystem builds and eliminates the blow-up of spans in dimension n.
func newSystem(f Family, n int, spans []field.Rows, b *Proof) *system {
	s := &system{prime: f.Prime}
	for k, span := range spans {
		s.unknowns += len(span) * len(b.Mix[k])
	}
	if s.prime == 2 {
		s.bits = field.NewBits(n*b.Size, s.unknowns)
	} else {
		memory.Require(8 * float64(n*b.Size) * float64(s.unknowns))
		s.words = field.NewRows(n*b.Size, s.unknowns)
	}
	col := 0
	for k, span := range spans {
		f.Run.Check()
		for i, coordinates := range span.T() {
			if slices.Max(coordinates) > 0 {
				s.fill(i*b.Size, col, coordinates, b.Mix[k])
			}
		}
		col += len(span) * len(b.Mix[k])
	}
	if s.prime == 2 {
		s.bits, s.pivots = s.bits.Echelon(f.Run, false)
	} else {
		s.words, s.pivots = s.prime.Echelon(f.Run, s.words, false)
	}
	return s
}

// fill writes the rows that belong to one coordinate of one span, from the given corner on.
func (s *system) fill(top, left int, coordinates []uint64, mix field.Rows) {
	for c, w := range mix {
		from := left + c*len(coordinates)
		for j, entry := range w {
			if s.prime != 2 {
				s.prime.Axpy(entry, coordinates, s.words[top+j][from:])
			} else if entry != 0 {
				s.bits.Add(top+j, from, coordinates)
			}
		}
	}
}

// randomKernelVector returns a nonzero solution, of a system that has one.
func (s *system) randomKernelVector(rng *rand.Rand) []uint64 {
	p, v, free := s.prime, make([]uint64, s.unknowns), field.Complement(s.pivots, s.unknowns)
	for slices.Max(v) == 0 {
		for _, j := range free {
			v[j] = rng.Uint64N(uint64(p))
		}
	}
	if p != 2 {
		for i, pivot := range slices.Backward(s.pivots) {
			v[pivot] = p.Neg(p.Dot(s.words[i][pivot+1:], v[pivot+1:]))
		}
		return v
	}
	packed := field.Pack(field.Rows{v})
	for i, pivot := range slices.Backward(s.pivots) {
		v[pivot] = s.bits.Dot(i, packed[0])
		packed.Add(0, pivot, v[pivot:pivot+1])
	}
	return v
}
