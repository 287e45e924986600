package blowup

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"hitsub/core/internal/field"
	"hitsub/core/internal/simplex"
)

func generic(n int, dims ...int) Family {
	f := Family{Prime: field.LargestFast, N: n, Rng: rand.New(rand.NewPCG(5, 5))}
	for _, d := range dims {
		f.Spans = append(f.Spans, randomMatrix(f.Prime, d, n, []uint64{0}, f.Rng))
	}
	return f
}

// naivelyIndependent writes the Kronecker products out.
func naivelyIndependent(f Family, proof *Proof) bool {
	var products field.Rows
	for k, span := range f.Spans {
		for _, v := range span {
			for _, w := range proof.Mix[k] {
				row := make([]uint64, f.N*proof.Size)
				for i, entry := range v {
					f.Prime.Axpy(entry, w, row[i*proof.Size:])
				}
				products = append(products, row)
			}
		}
	}
	return f.Prime.Rank(nil, products) == len(products)
}

func TestAMixtureCoversAPackingWithALongDenominator(t *testing.T) {
	const long = 1e15
	for name, c := range map[string]struct {
		Family
		x []*big.Rat
	}{
		"planes": {generic(3, 2, 2, 2, 2), []*big.Rat{big.NewRat(3*long-1, 8*long), big.NewRat(3*long+1, 8*long), big.NewRat(3, 8), big.NewRat(3, 8)}},
		// The packings that fill the space lie far apart, as the dimensions have common factors.
		"common factors": {generic(60, 30, 35, 30, 42, 30), []*big.Rat{big.NewRat(1, 2), big.NewRat(9, 22), big.NewRat(1, 2), big.NewRat(5, 308), big.NewRat(1, 2)}},
	} {
		parts, _ := c.Mixture(c.x)
		total := new(big.Rat)
		for _, part := range parts {
			if total.Add(total, part.Weight); part.Weight.Sign() < 0 || !naivelyIndependent(c.Family, part.Proof) {
				t.Fatalf("%s: a part is no packing", name)
			}
		}
		for k, share := range c.x {
			missing := new(big.Rat).Set(share)
			for _, part := range parts {
				missing.Sub(missing, new(big.Rat).Mul(part.Weight, big.NewRat(int64(len(part.Mix[k])), int64(part.Size))))
			}
			if missing.Sign() > 0 {
				total.Add(total, missing)
			}
		}
		if total.Cmp(big.NewRat(1, 1)) > 0 {
			t.Errorf("%s: %d parts leave the total %v", name, len(parts), total)
		}
	}
}

// The family is a direct sum of parts with the dimensions 12 and 14, and x loads them almost alike.
func TestAProbeFindsASlightViolation(t *testing.T) {
	f, half := generic(26, 13, 15, 13, 13), big.NewRat(1, 2)
	x := simplex.NewPoint([]*big.Rat{half, big.NewRat(13, 30), half, half})
	m := &mixer{Family: f, x: x, known: []simplex.Inequality{f.whole()}}
	if q := f.Inequality(m.probe()); q.Size != 12 || x.Excess(q) <= 0 {
		t.Errorf("got %v", q)
	}
}

func TestTrimmingLeavesAProof(t *testing.T) {
	f := generic(4, 2, 2, 3, 1)
	if proof := f.Trim([]int{3, 3, 3, 3}, 4); !naivelyIndependent(f, proof) || len(proof.Mix[0]) != 3 || len(proof.Mix[2]) > 1 {
		t.Errorf("got %v", proof.Mix)
	}
}
