package extension

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

func algebraic(coefficients integer.Vector) (*Field, error) {
	return NewAlgebraic(integer.Fractions(coefficients, one))
}

func TestPrimePower(t *testing.T) {
	for order, want := range map[uint64][2]uint64{
		2: {2, 1}, 4: {2, 2}, 64: {2, 6}, 81: {3, 4}, 1 << 61: {2, 61}, (1<<31 - 1) * (1<<31 - 1): {1<<31 - 1, 2},
		0: {}, 1: {}, 6: {}, 36: {}, 1<<61 + 1: {}, (1<<31-1)*(1<<31-1) + 2: {},
	} {
		if p, degree := PrimePower(order); [2]uint64{uint64(p), uint64(degree)} != want {
			t.Errorf("%d is taken for %d^%d", order, p, degree)
		}
	}
}

// The counts are Gauss's: the sum of μ(e)·p^(d/e) over the divisors e of d, divided by d.
func TestTheIrreduciblePolynomialsAreAsManyAsTheyShouldBe(t *testing.T) {
	for _, c := range []struct {
		p                   field.Prime
		degree, order, want int
	}{{2, 2, 4, 1}, {2, 4, 16, 3}, {2, 6, 64, 9}, {2, 8, 256, 30}, {3, 4, 81, 18}, {5, 3, 125, 40}} {
		var found []uint64
		for modulus := range uint64(3 * c.order) {
			if _, err := NewFinite(c.p, c.degree, modulus); err == nil {
				found = append(found, modulus)
			}
		}
		if len(found) != c.want || !slices.Contains(found, SomeModulus(c.p, c.degree)) {
			t.Errorf("GF(%d) has the moduli %v", c.order, found)
		}
	}
}

func TestIrreducibilityOverQ(t *testing.T) {
	// Most of these split modulo every prime.
	irreducible := []integer.Vector{
		vectorOf(1, 0, 1), vectorOf(-1, -1, 1), vectorOf(-2, 0, 0, 1), vectorOf(1, 0, 0, 0, 1), vectorOf(1, 0, -10, 0, 1),
		vectorOf(576, 0, -960, 0, 352, 0, -40, 0, 1), vectorOf(1, -1, 0, 1, -1, 1, 0, -1, 1), vectorOf(1<<62-57, 1<<62-57, 0, 1),
	}
	for i, f := range irreducible {
		if _, err := algebraic(f); err != nil {
			t.Error(err)
		}
		for _, g := range append(irreducible[:i+1:i+1], vectorOf(0, 1), vectorOf(-1<<40, 1)) {
			var product integer.Vector
			for _, c := range (residues{}).mul(polynomialOf(f), polynomialOf(g)) {
				product = append(product, *c)
			}
			if _, err := algebraic(product); err == nil || !strings.Contains(err.Error(), "reducible") {
				t.Errorf("%v gives the error %v", polynomialOf(product), err)
			}
		}
	}
}

func TestBadModuli(t *testing.T) {
	huge, long := vectorOf(0, 0, 1), integer.NewVector(MaxDegree+2)
	huge[0].Lsh(one, maxModulusBits)
	for reason, modulus := range map[string]integer.Vector{
		"degree 1": vectorOf(1, 1), "degree 17": long, "last of which is 1": vectorOf(-1, 0, 2), "bits": huge,
		"t^2 - t - 6 is reducible": vectorOf(-6, -1, 1),
	} {
		if _, err := algebraic(modulus); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%q is not in the error %v", reason, err)
		}
	}
}

func TestRandomRoot(t *testing.T) {
	k, rng := &Field{Modulus: vectorOf(1, 0, -10, 0, 1)}, rand.New(rand.NewPCG(1, 1))
	p, root := k.RandomRoot(rng)
	if square := p.Mul(root, root); p.Add(p.Mul(square, square), 1) != p.Mul(10, square) {
		t.Errorf("%d is no root modulo %d", root, p)
	}
}

// (t⁶ + t⁴ + t² + t + 1)(t⁷ + t + 1) = t⁷ + t⁶ + 1, modulo t⁸ + t⁴ + t³ + t + 1.
func TestAProductInGF256(t *testing.T) {
	k, err := NewFinite(2, 8, 0x11b)
	if err != nil {
		t.Fatal(err)
	}
	z := &integer.Ring{Prime: 2}
	product := z.Apply(k.Covectors(k.FromDigits(vectorOf(0x57))), k.FromDigits(vectorOf(0x83)))
	if written := k.Written(integer.Rows{product}); written[0][0].Cmp(big.NewInt(0xc1)) != 0 {
		t.Errorf("the product is %x", &written[0][0])
	}
}
