// Package field does linear algebra over GF(p), for primes below 2⁶².
//
// Products and elimination are blocked, and rest on one kernel that adds up many multiples of rows
// before it reduces the sum. For primes below FastLimit the kernels use AVX2 where the processor has
// it. Over GF(2), elimination packs the rows into bits. No result depends on the number of threads.
package field

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
)

// Limit bounds the primes: three times one of them must fit in a word.
const Limit = 1 << 62

// FastLimit bounds the primes that have vector kernels: twice one of them must fit in 32 bits.
const FastLimit = 1 << 31

// Prime is a field. Its elements are the integers from 0 to p − 1.
type Prime uint64

// IsPrime decides primality; the test is exact below 2⁶⁴.
func IsPrime(p uint64) bool { return new(big.Int).SetUint64(p).ProbablyPrime(0) }

// Largest is the greatest prime below Limit.
const Largest Prime = Limit - 57

// LargestFast is the greatest prime below FastLimit.
const LargestFast Prime = FastLimit - 1

// Random returns a random prime between limit/2 and limit, which is at least 4.
func Random(rng *rand.Rand, limit uint64) Prime {
	for {
		if p := limit/2 + rng.Uint64N(limit/2); IsPrime(p) {
			return Prime(p)
		}
	}
}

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
