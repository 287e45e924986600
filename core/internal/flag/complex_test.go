package flag_test

import (
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestTimesI(t *testing.T) {
	out := make([]float64, 4)
	flag.TimesI(out, []float64{1, 2, 3, 4})
	if complex(out[0], out[1]) != 1i*(1+2i) || complex(out[2], out[3]) != 1i*(3+4i) {
		t.Errorf("the product is %v", out)
	}
}

// complexFlag returns a flag of C⁴ with steps of 1, 3 and 4 complex dimensions. Its rows are not paired.
func complexFlag(seed int) flag.Flag {
	rng := planted.Seeded(seed)
	f := flag.Flag{Basis: planted.Gaussian(rng, 8, 8), Cuts: []int{0, 2, 6, 8}}
	for i := 0; i < 8; i += 2 {
		flag.TimesI(f.Basis.Row(i+1), f.Basis.Row(i))
	}
	dense.OrthonormalizeRows(f.Basis)
	middle := f.Basis.Band(2, 6)
	middle.Copy(planted.Product(planted.Basis(planted.Gaussian(rng, 4, 4)), middle))
	return f
}

func TestOnlyComplexStepsStay(t *testing.T) {
	f := complexFlag(1)
	if defect := f.ComplexDefect(nil); !(defect < 1e-14) {
		t.Errorf("a complex flag has the defect %v", defect)
	}
	f.Cuts = []int{0, 1, 2, 4, 6, 8}
	if cuts := f.ComplexSteps(nil, tol).Cuts; !slices.Equal(cuts, []int{0, 2, 6, 8}) {
		t.Errorf("the complex steps are %v", cuts)
	}
	if defect := f.ComplexDefect(nil); !(defect >= 1) {
		t.Errorf("a flag with a real line has the defect %v", defect)
	}
}

func TestPairedChangesOnlyTheCoordinates(t *testing.T) {
	for seed := range 5 {
		rng, f := planted.Seeded(100+seed), complexFlag(seed)
		g := flag.Grade(nil, planted.Family(planted.Along(rng, f, 0, 1), planted.Along(rng, f, 1, 1, 2)), f, tol)
		maps := []dense.Mat{planted.Gaussian(rng, 2, 2), planted.Gaussian(rng, 4, 4), planted.Gaussian(rng, 2, 2)}
		basis, moved, turned := g.Paired(maps)
		if planted.Skew(basis) > 1e-13 || planted.Difference(planted.Product(moved, basis), planted.Product(g.Moved.Vectors, g.Basis)) > 1e-13 {
			t.Fatalf("seed %d: the basis is skew, or the family has moved", seed)
		}
		partners := basis.Clone()
		for i := 0; i < 8; i += 2 {
			flag.TimesI(partners.Row(i+1), basis.Row(i))
		}
		if planted.Difference(partners, basis) > 1e-13 {
			t.Errorf("seed %d: the rows are not paired", seed)
		}
		for b := range maps {
			lo, hi := f.Cuts[b], f.Cuts[b+1]
			before, after := planted.Product(g.Moved.Vectors.Columns(lo, hi), maps[b]), planted.Product(moved.Columns(lo, hi), turned[b])
			if planted.Difference(before, after) > 1e-13 || planted.Sine(basis.Band(lo, hi), f.Basis.Band(lo, hi)) > 1e-13 {
				t.Errorf("seed %d: block %d or its scaled pieces have changed", seed, b)
			}
		}
	}
}
