package flag_test

import (
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestSpanGrowsToTheSumOfWhatItIsOffered(t *testing.T) {
	for seed := range 10 {
		rng := planted.Seeded(seed)
		f, span := planted.Flag(rng, 2, 3, 1, 2), flag.NewSpan(8, 1e-9)
		for b, jumps := range [][]int{{0, 0}, {0, 1, 1, 1}, {1, 2}} {
			rows := planted.Basis(planted.Along(rng, f, jumps...))
			if span.Holds(rows) {
				t.Fatalf("seed %d: it holds step %d too early", seed, b)
			}
			span.Add(rows)
			span.Add(planted.Basis(planted.Along(rng, f, b)))
			if span.Rank() != f.Cuts[b+1] || !span.Holds(planted.Step(f, b)) {
				t.Fatalf("seed %d: the rank is %d after step %d", seed, span.Rank(), b)
			}
		}
		axes := span.Axes(nil)
		basis, inverse := span.Basis(nil)
		for b := range 3 {
			for _, rows := range []dense.Mat{axes, basis} {
				if sine := planted.Sine(rows.Band(0, f.Cuts[b+1]), planted.Step(f, b)); sine > 1e-11 {
					t.Errorf("seed %d: step %d is off by %v", seed, b, sine)
				}
			}
		}
		if skew, off := planted.Skew(axes), planted.Difference(planted.Product(basis, inverse), dense.Identity(8)); skew > 1e-12 || off > 1e-10 {
			t.Errorf("seed %d: the axes are skew by %v, and the inverse is off by %v", seed, skew, off)
		}
	}
}

func TestSpanTakesOnlyVectorsBeyondItsTolerance(t *testing.T) {
	for distance, want := range map[float64]int{0: 1, 1e-5: 1, 1e-3: 2} {
		span := flag.NewSpan(3, 1e-4)
		span.Add(planted.Rows([]float64{1, 0, 0}))
		if span.Add(planted.Rows([]float64{1, distance, 0})); span.Rank() != want {
			t.Errorf("a vector at the distance %v gives the rank %d", distance, span.Rank())
		}
		if !span.Took([]float64{-2, -2 * distance, 0}) || span.Took([]float64{1, 1, 0}) {
			t.Errorf("at the distance %v, it errs about the vectors that it took", distance)
		}
	}
}
