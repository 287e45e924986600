package flag_test

import (
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

// heaviestIndependent tries every set of lines.
func heaviestIndependent(lines flag.Family, weights []float64) (best float64) {
	for set := 1; set < 1<<lines.Len(); set++ {
		list, weight := []int{}, 0.0
		for k, c := range weights {
			if set>>k&1 == 1 {
				list, weight = append(list, k), weight+c
			}
		}
		if weight > best && planted.Rank(lines.Select(list).Vectors) == len(list) {
			best = weight
		}
	}
	return best
}

func TestGreedyIsOptimalForLines(t *testing.T) {
	for seed := range 20 {
		rng := planted.Seeded(seed)
		hidden, spans, weights := planted.Flag(rng, 1, 1, 2, 1), []dense.Mat{}, []float64{}
		for range 7 {
			spans, weights = append(spans, planted.Along(rng, hidden, rng.IntN(4))), append(weights, float64(1+rng.IntN(5)))
		}
		lines := planted.Family(spans...)
		f := flag.Greedy(nil, lines, weights, tol)
		cost := flag.Grade(nil, lines, f, tol).Price(nil, weights, slices.Repeat([]float64{2}, 7), 0).Cost
		if want := heaviestIndependent(lines, weights); !planted.Near(cost, want, 1e-9) || planted.Skew(f.Basis) > 1e-13 {
			t.Errorf("seed %d: the flag costs %v, not %v, or its basis is skew", seed, cost, want)
		}
	}
}

func TestGreedyGoesByWeightPerDimension(t *testing.T) {
	rng := planted.Seeded(1)
	family := planted.Family(planted.Gaussian(rng, 3, 6), planted.Gaussian(rng, 1, 6))
	f := flag.Greedy(nil, family, []float64{5, 2}, tol)
	if !slices.Equal(f.Cuts, []int{0, 1, 4, 6}) || planted.Sine(planted.Step(f, 0), family.Span(1)) > 1e-13 {
		t.Errorf("the cuts are %v, or the line is not the first step", f.Cuts)
	}
}

func TestSumIsThePlantedSpan(t *testing.T) {
	for rank := 2; rank <= 6; rank++ {
		rng := planted.Seeded(rank)
		hidden := planted.Flag(rng, rank, 6-rank)
		family := planted.Family(planted.Along(rng, hidden, 0, 0), planted.Along(rng, hidden, 0, 0), planted.Along(rng, hidden, 0, 0))
		f := flag.Sum(nil, family.Vectors, tol)
		if !slices.Equal(f.Cuts, slices.Compact(hidden.Cuts)) || planted.Sine(planted.Step(f, 0), planted.Step(hidden, 0)) > 1e-12 {
			t.Errorf("rank %d: the cuts are %v, or the step is not the sum", rank, f.Cuts)
		}
	}
}
