package blowup

import (
	"math/rand/v2"
	"testing"

	"hitsub/core/internal/field"
)

var primes = []field.Prime{2, 3, 65537, field.LargestFast, field.Largest}

func TestIrreduciblePolynomialsAreCounted(t *testing.T) {
	// There are 30 of degree 8 over GF(2).
	count := 0
	for bits := range 256 {
		f := make([]uint64, 8)
		for i := range f {
			f[i] = uint64(bits >> i & 1)
		}
		if !hasFactor(2, f, nil) {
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
		planes := []field.Rows{{{1, 0, 0}, {0, 1, 0}}, {{1, 0, 0}, {0, 0, 1}}, {{0, 1, 0}, {0, 0, 1}}}
		if proof, _ := (Packing{p, 3, planes, []int{1, 1, 1}, 2}).Decide(nil, rng); proof == nil {
			t.Errorf("modulo %d: no proof for the planes", p)
		}
		lines := []field.Rows{{{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}}, {{0, 0, 1}}}
		if _, violated := (Packing{p, 3, lines, []int{3, 3, 3, 1}, 4}).Decide(nil, rng); len(violated) != 2 || violated[0][2]+violated[1][2] != 0 {
			t.Errorf("modulo %d: got the subspace %v", p, violated)
		}
	}
}
