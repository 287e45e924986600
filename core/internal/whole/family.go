// Package whole keeps exact subspaces as sparse integer vectors, and takes them modulo primes.
// Its cost follows the nonzero entries, so it serves sizes that the dense exact engine cannot hold.
package whole

import (
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/direct"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/scalar"
)

// Span is a basis of a subspace. Its rows have the entries at the rising coordinates At, and all others are zero.
type Span struct {
	At   []int
	Rows integer.Rows
}

// Family is a list of subspaces of Kᴺ, where K is Q, Q(i) or GF(Prime).
type Family struct {
	N       int
	Prime   field.Prime // 0 unless K is finite
	Complex bool        // coordinate j has its real part at 2j and its imaginary part at 2j + 1
	Spans   []Span
}

// Add appends the span of some dense vectors.
func (f *Family) Add(z *integer.Ring, vectors integer.Rows) {
	width := 1
	if f.Complex {
		width = 2
	}
	var span Span
	for j := 0; j < width*f.N; j += width {
		if slices.ContainsFunc(vectors, func(v integer.Vector) bool { return v[j:j+width].Lead() < width }) {
			span.At = append(span.At, []int{j, j + 1}[:width]...)
		}
	}
	var rows integer.Rows
	for _, v := range span.restrict(vectors).Clone() {
		if v.Lead() == len(v) {
			continue
		}
		if rows = append(rows, v); f.Complex {
			rows = append(rows, timesI(v))
		}
	}
	// A complex vector is new exactly if it and its product with i are new over Q.
	for pair := range slices.Chunk(z.Independent(rows), width) {
		span.Rows = append(span.Rows, pair[0])
	}
	f.Spans = append(f.Spans, span)
}

func timesI(v integer.Vector) integer.Vector {
	out := integer.NewVector(len(v))
	for j := 0; j < len(v); j += 2 {
		out[j].Neg(&v[j+1])
		out[j+1].Set(&v[j])
	}
	return out
}

// AddAxes appends to a real family the span of some rising axes.
func (f *Family) AddAxes(axes []int) {
	f.Spans = append(f.Spans, Span{axes, integer.Identity(len(axes))})
}

// AreSets reports whether every subspace is spanned by axes.
func (f *Family) AreSets() bool {
	return !f.Complex && !slices.ContainsFunc(f.Spans, func(s Span) bool { return len(s.At) != len(s.Rows) })
}

// restrict returns the entries of dense rows at the coordinates of the span. They are shared, and only to be read.
func (s Span) restrict(rows integer.Rows) integer.Rows {
	out := make(integer.Rows, len(rows))
	for i, row := range rows {
		out[i] = make(integer.Vector, len(s.At))
		for place, j := range s.At {
			out[i][place] = row[j]
		}
	}
	return out
}

// Dims returns the dimension of each subspace.
func (f *Family) Dims() []int {
	dims := make([]int, len(f.Spans))
	for k, span := range f.Spans {
		dims[k] = len(span.Rows)
	}
	return dims
}

// RandomPrime returns the prime of a finite field. For other fields it draws a large one, modulo which −1 is a square.
func (f *Family) RandomPrime(rng *rand.Rand) field.Prime {
	p := f.Prime
	for f.Prime == 0 && p%4 != 1 {
		p = field.Random(rng, field.Limit)
	}
	return p
}

// ChanceOfLoss bounds the chance that a given direct sum is not direct modulo a RandomPrime.
// The prime would have to divide one determinant, whose size Hadamard's inequality bounds.
func (f *Family) ChanceOfLoss() float64 {
	const (
		primeBits = 61
		primes    = 2.5e16 // fewer than there are to draw from
	)
	if f.Prime != 0 {
		return 0
	}
	longest, vectors := 0.0, 0
	for _, span := range f.Spans {
		longest = max(longest, float64(span.Rows.BitLen())+float64(bits.Len(uint(len(span.At))))/2)
		vectors += len(span.Rows)
	}
	size := longest * float64(min(f.N, vectors))
	if f.Complex {
		size *= 2
	}
	return math.Floor(size/primeBits) / primes
}

// Modulo returns the vectors modulo p, in a field that contains GF(p). What is independent there is so in K.
func (f *Family) Modulo(p field.Prime, in scalar.Finite) direct.Family[uint64] {
	var root uint64 // of −1
	if f.Complex {
		modulus := new(big.Int).SetUint64(uint64(p))
		root = new(big.Int).ModSqrt(big.NewInt(-1), modulus).Uint64()
	}
	out := direct.Family[uint64]{Field: in, N: f.N, Spans: make([]direct.Span[uint64], len(f.Spans))}
	for k, span := range f.Spans {
		for _, row := range span.Rows.Modulo(p) {
			var v direct.Vector[uint64]
			for place, j := range span.At {
				residue := row[place]
				switch {
				case f.Complex && j%2 == 1:
					continue
				case f.Complex:
					j, residue = j/2, p.Add(residue, p.Mul(root, row[place+1]))
				}
				if residue != 0 {
					v.At, v.Value = append(v.At, j), append(v.Value, in.Embed(residue))
				}
			}
			out.Spans[k] = append(out.Spans[k], v)
		}
	}
	return out
}
