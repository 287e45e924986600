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
