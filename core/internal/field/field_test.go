package field

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

var primes = []Prime{2, 3, 65537, 1<<31 - 1, Largest}

func TestArithmeticMatchesBigIntegers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, p := range primes {
		if !IsPrime(uint64(p)) {
			t.Fatalf("%d is not a prime", p)
		}
		element := func() uint64 { return []uint64{0, uint64(p) - 1, rng.Uint64N(uint64(p))}[rng.IntN(3)] }
		wide := func(a uint64) *big.Int { return new(big.Int).SetUint64(a) }
		for range 2000 {
			a, x, y := element(), element(), []uint64{element()}
			want := new(big.Int).Mul(wide(a), wide(x))
			want.Mod(want.Add(want, wide(y[0])), wide(uint64(p)))
			dot := p.Dot([]uint64{a, y[0]}, []uint64{x, 1})
			if p.Axpy(a, []uint64{x}, y); y[0] != want.Uint64() || dot != y[0] || a != 0 && p.Mul(a, p.Inv(a)) != 1 {
				t.Fatalf("modulo %d: wrong arithmetic with %d and %d", p, a, x)
			}
		}
	}
}

func TestIrreduciblePolynomialsAreCounted(t *testing.T) {
	// There are 30 of degree 8 over GF(2).
	count := 0
	for bits := range 256 {
		f := make([]uint64, 8)
		for i := range f {
			f[i] = uint64(bits >> i & 1)
		}
		if !Prime(2).hasFactor(f, nil) {
			count++
		}
	}
	if count != 30 {
		t.Errorf("got %d", count)
	}
}

// Three planes of a 3-space take 1/2 each, and so do lines in a plane, up to four of them.
func TestBlowUpsDecide(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, p := range primes {
		planes := []Rows{{{1, 0, 0}, {0, 1, 0}}, {{1, 0, 0}, {0, 0, 1}}, {{0, 1, 0}, {0, 0, 1}}}
		if proof, _ := (Packing{p, 3, planes, []int{1, 1, 1}, 2}).Decide(nil, rng); proof == nil {
			t.Errorf("modulo %d: no proof for the planes", p)
		}
		lines := []Rows{{{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}}, {{0, 0, 1}}}
		if _, violated := (Packing{p, 3, lines, []int{3, 3, 3, 1}, 4}).Decide(nil, rng); len(violated) != 2 || violated[0][2]+violated[1][2] != 0 {
			t.Errorf("modulo %d: got the subspace %v", p, violated)
		}
	}
}
