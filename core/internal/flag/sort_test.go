package flag_test

import (
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

// directSum returns a family that splits over summands of the given sizes, which are not orthogonal,
// and the flag of their partial sums.
func directSum(seed int, sizes ...int) (family flag.Family, f flag.Flag, summands []dense.Mat) {
	rng := planted.Seeded(seed)
	f = planted.Flag(rng, sizes...)
	for b, size := range sizes {
		summands = append(summands, planted.Along(rng, f, slices.Repeat([]int{b}, size)...))
	}
	var spans []dense.Mat
	for k := range 8 * len(sizes) {
		var rows [][]float64
		for b, summand := range summands {
			if b == k%len(sizes) || rng.IntN(3) == 0 {
				rows = append(rows, planted.Product(planted.Gaussian(rng, 1, summand.Rows), summand).Row(0))
			}
		}
		spans = append(spans, planted.Rows(rows...))
	}
	return planted.Family(spans...), f, summands
}

func TestSortReordersADirectSum(t *testing.T) {
	for seed := range 12 {
		family, f, summands := directSum(seed, [][]int{{1, 1, 1, 1}, {2, 3, 1, 2}}[seed%2]...)
		keys, want := make([]float64, 4), planted.Seeded(seed).Perm(4)
		if slices.IsSorted(want) {
			slices.Reverse(want)
		}
		for place, b := range want {
			keys[b] = -float64(place)
		}
		sorted, order := flag.Grade(nil, family, f, tol).Sort(nil, keys, 0.5, tol)
		if !slices.Equal(order, want) || planted.Skew(sorted.Basis) > 1e-12 {
			t.Fatalf("seed %d: the order is %v, not %v, or the basis is skew", seed, order, want)
		}
		for place, b := range order {
			if sorted.Size(place) != summands[b].Rows || planted.Meet(summands[b], planted.Step(sorted, place)) != summands[b].Rows {
				t.Errorf("seed %d: step %d does not add summand %d", seed, place, b)
			}
		}
	}
}

func TestSortLeavesWhatItMayNotMove(t *testing.T) {
	family, f, _ := directSum(1, 2, 3)
	if _, order := flag.Grade(nil, family, f, tol).Sort(nil, []float64{1, 1.4}, 0.5, tol); order != nil {
		t.Errorf("keys within the margin give the order %v", order)
	}
	for seed := range 5 {
		in := planted.New(planted.Seeded(seed), 2, 2, 3)
		if _, order := flag.Grade(nil, in.Family, in.Flag, tol).Sort(nil, []float64{1, 2}, 0.5, tol); order != nil {
			t.Errorf("seed %d: a family that does not split gets the order %v", seed, order)
		}
	}
}
