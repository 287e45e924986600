package whole

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"hitsub/core/internal/direct"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/scalar"
)

// Image returns the vectors in a finite field, in which a nonzero polynomial of the given degree seldom vanishes
// at a random point. What is independent there is so in K. If K is infinite, the field is a random one.
func (f *Family) Image(degree int, rng *rand.Rand) direct.Family[uint64] {
	switch k := f.Extension; {
	case k == nil:
		p := f.RandomPrime(rng)
		return f.Modulo(p, scalar.Extend(p, degree, rng))
	case k.Prime == 0:
		p, root := k.RandomRoot(rng)
		return f.evaluate(p, scalar.Prime{Prime: p}, root)
	default:
		in, root := scalar.ExtendFinite(k.Prime, integer.Rows{k.Modulus}.Modulo(k.Prime)[0], degree, rng)
		return f.evaluate(k.Prime, in, root)
	}
}

// RandomPrime returns the prime of a finite field. For Q it draws a large one.
func (f *Family) RandomPrime(rng *rand.Rand) field.Prime {
	if f.Prime != 0 {
		return f.Prime
	}
	return field.Random(rng, field.Limit)
}

// ChanceOfLoss bounds the chance that a given direct sum is not direct in an Image.
// The prime would have to divide the norm of one determinant, whose size Hadamard's inequality bounds.
func (f *Family) ChanceOfLoss() float64 {
	const (
		primeBits = 61
		primes    = 5e16 // fewer than there are to draw from; a modulus of degree d has a root at one in d or more
	)
	if f.Prime != 0 {
		return 0
	}
	longest, vectors, d := 0.0, 0, float64(f.width())
	for _, span := range f.Spans {
		longest = max(longest, float64(span.Rows.BitLen())+float64(bits.Len(uint(len(span.At))))/2)
		vectors += len(span.Rows)
	}
	if f.Extension != nil { // the powers of any root of the modulus form a vector of at most so many bits
		longest += (d-1)*float64(f.Extension.Modulus.BitLen()) + math.Log2(d)/2
	}
	size := d * longest * float64(min(f.N, vectors))
	return math.Floor(size/primeBits) * d / primes
}

// Modulo returns the vectors of a family over a prime field modulo p, in a field that contains GF(p).
func (f *Family) Modulo(p field.Prime, in scalar.Finite) direct.Family[uint64] {
	return f.evaluate(p, in, 0)
}

// evaluate puts the root in place of the generator of the extension, if there is one.
func (f *Family) evaluate(p field.Prime, in scalar.Finite, root uint64) direct.Family[uint64] {
	out, width := direct.Family[uint64]{Field: in, N: f.N, Spans: make([]direct.Span[uint64], len(f.Spans))}, f.width()
	for k, span := range f.Spans {
		for _, row := range span.Rows.Modulo(p) {
			var v direct.Vector[uint64]
			for place := 0; place < len(row); place += width {
				if value := scalar.Evaluate(in, row[place:place+width], root); value != 0 {
					v.At, v.Value = append(v.At, span.At[place]/width), append(v.Value, value)
				}
			}
			out.Spans[k] = append(out.Spans[k], v)
		}
	}
	return out
}
