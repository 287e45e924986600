package flag_test

import (
	"math"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestAlignKeepsTheGradingAndTheLoads(t *testing.T) {
	all := func(int) bool { return true }
	for seed := range 6 {
		rng := planted.Seeded(seed)
		in := planted.New(rng, 5, 3, 6, 1)
		g := flag.Grade(nil, in.Family, in.Flag, 1e-9)
		skewed := planted.Gaussian(rng, 6, 6)
		skewed.ScaleColumns([]float64{1, 1e-4, 1e-2, 1, 1e-4, 1e-1})
		maps := []dense.Mat{planted.Disturb(rng, dense.Identity(3), 0.1), skewed, dense.Identity(1)}
		aligned, stretches := g.Align(nil, maps)
		if stretches[0] != nil || stretches[1] == nil || stretches[2] != nil {
			t.Fatalf("seed %d: the stretches are %v", seed, stretches)
		}
		again := flag.Grade(nil, in.Family, aligned.Flag, 1e-9)
		if !slices.Equal(again.Jump, g.Jump) || planted.Skew(aligned.Basis) > 1e-13 {
			t.Errorf("seed %d: the flag has changed", seed)
		}
		for k := range in.Family.Len() {
			rows := aligned.Moved.Span(k)
			if sine := planted.Sine(planted.Product(rows, aligned.Basis), in.Family.Span(k)); sine > 1e-12 || planted.Skew(rows) > 1e-13 {
				t.Errorf("seed %d: subspace %d has moved by %v, and is skew by %v", seed, k, sine, planted.Skew(rows))
			}
		}
		pieces := aligned.Pieces(all)[1]
		pieces.Vectors.ScaleColumns(stretches[1])
		if got, want := planted.Load(pieces, dense.Identity(6), in.X), planted.Load(g.Pieces(all)[1], skewed, in.X); !planted.Near(got, want, 1e-8) {
			t.Errorf("seed %d: the load is %v, not %v", seed, got, want)
		}
		for j := range pieces.Len() {
			if rows := pieces.Span(j); rows.Rows > 1 {
				a, b := rows.Row(0), rows.Row(1)
				if cosine := dense.Dot(a, b) / dense.Norm(a) / dense.Norm(b); math.Abs(cosine) > 0.01 {
					t.Errorf("seed %d: two stretched rows of piece %d have the cosine %v", seed, j, cosine)
				}
			}
		}
	}
}
