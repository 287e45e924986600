package scalar

import (
	"math/rand/v2"
	"testing"

	"hitsub/core/internal/field"
)

func TestExtensionsAreFieldsThatContainThePrimeField(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		p       field.Prime
		modulus []uint64
	}{
		{p: 2}, {p: 3}, {p: 7}, {p: 127}, {p: 131}, {p: 1009}, {p: field.Largest},
		{2, []uint64{1, 1, 0, 1}}, {3, []uint64{1, 0, 1}}, {2, []uint64{1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1}},
		{11, []uint64{4, 1, 0, 1}}, {field.LargestFast, []uint64{1, 0, 1}},
	} {
		const degree = 40
		p, f := c.p, Extend(c.p, degree, rng)
		if c.modulus != nil {
			var root uint64
			if f, root = ExtendFinite(p, c.modulus, degree, rng); Evaluate(f, c.modulus, root) != 0 {
				t.Errorf("p = %d: %d is no root of %v", p, root, c.modulus)
			}
		}
		if f.Order() < 16*degree {
			t.Errorf("p = %d: the order is only %v", p, f.Order())
		}
		for range 500 {
			a, b, c := f.Random(rng), f.Random(rng), f.Random(rng)
			y := []uint64{c, 0, c}
			f.Axpy(a, []uint64{b, b, 0}, y)
			s, u := rng.Uint64N(uint64(p)), rng.Uint64N(uint64(p))
			residue, inside := f.Residue(f.Add(f.Mul(f.Embed(s), f.Embed(u)), f.Embed(s)))
			for law, holds := range map[string]bool{
				"distributive": f.Mul(a, f.Add(b, c)) == f.Add(f.Mul(a, b), f.Mul(a, c)),
				"associative":  f.Add(a, f.Add(b, c)) == f.Add(f.Add(a, b), c),
				"inverse":      f.Mul(a, f.Inv(a)) == 1 && f.Add(a, f.Neg(a)) == 0,
				"axpy":         y[0] == f.Add(f.Mul(a, b), c) && y[1] == f.Mul(a, b) && y[2] == c,
				"embedding":    inside && residue == p.Add(p.Mul(s, u), s),
			} {
				if !holds {
					t.Fatalf("p = %d: the %s law fails at %d, %d, %d", p, law, a, b, c)
				}
			}
		}
	}
}

func TestFloatsRememberTheirClosestDecisions(t *testing.T) {
	f := NewFloats(1e-9)
	for _, size := range []float64{1, 1e-12, 1e-7, 1e-15} {
		if f.IsZero(size) != (size < 1e-9) {
			t.Errorf("%v is misjudged", size)
		}
	}
	if f.Kept != 1e-7 || f.Dropped != 1e-12 {
		t.Errorf("kept %v and dropped %v", f.Kept, f.Dropped)
	}
}
