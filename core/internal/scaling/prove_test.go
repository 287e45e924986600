package scaling

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestProveShrinksXByItsWorstLoad(t *testing.T) {
	for seed := range 12 {
		rng := planted.Seeded(seed)
		in := planted.New(rng, 3, 3, 1, 4)
		pieces := flag.Grade(nil, in.Family, in.Flag, tol).Pieces(all)
		x := make([]float64, len(in.X))
		for k := range x {
			x[k] = rng.Float64() / float64(1+seed)
		}
		maps, want := []dense.Mat{}, slices.Clone(x)
		for b, p := range pieces {
			maps = append(maps, planted.Gaussian(rng, in.Flag.Size(b), in.Flag.Size(b)))
			load := planted.Load(p, maps[b], x)
			for _, k := range p.Owner {
				want[k] = min(want[k], x[k]/load)
			}
		}
		got, _ := Prove(nil, pieces, maps, x, tol)
		for k := range got {
			if !(got[k] <= want[k]*(1+1e-15) && got[k] > want[k]*(1-1e-10)) {
				t.Errorf("seed %d: x[%d] = %v is proved as %v, not %v", seed, k, x[k], got[k], want[k])
			}
		}
	}
}

// Two copies of a line have x summing to at most 1. A map that nearly kills the line turns the rounding
// errors of their images into different directions.
func TestProveIsNotFooledByRounding(t *testing.T) {
	for seed := range 10 {
		rng := planted.Seeded(seed)
		copies := planted.Rows([]float64{1, 3, 7}, []float64{3, 9, 21})
		pieces := planted.Whole(flag.Family{Vectors: copies, Start: []int{0, 1, 2}})
		for _, size := range []float64{1, 1e-6, 1e-12, 1e-15, 0, math.NaN()} {
			killer := planted.Product(planted.Rows([]float64{3, 7}, []float64{-1, 0}, []float64{0, -1}), planted.Gaussian(rng, 2, 3))
			x, _ := Prove(nil, []flag.Pieces{pieces}, []dense.Mat{planted.Disturb(rng, killer, size)}, []float64{1, 1}, tol)
			if !(x[0]+x[1] <= 1) {
				t.Errorf("seed %d, at %v from a singular map: it proves %v", seed, size, x)
			}
		}
	}
}

func TestProveNamesTheFragilePiece(t *testing.T) {
	axes := planted.Whole(flag.Family{Vectors: dense.Identity(2), Start: []int{0, 1, 2}})
	g := planted.Rows([]float64{1, 0}, []float64{0, 1e-6})
	_, fragile := Prove(nil, []flag.Pieces{axes}, []dense.Mat{g}, []float64{1, 1}, tol)
	if fragile.Subspace != 1 || !planted.Near(fragile.Sine, 1e-6, 1e-9) {
		t.Errorf("it names %+v", fragile)
	}
}

func TestSummandsOfAHiddenDirectSum(t *testing.T) {
	for seed := range 5 {
		rng := planted.Seeded(seed)
		hidden := planted.Gaussian(rng, 6, 6)
		// Five generic lines balance a summand of size d at x = d/5. The planes have a line in each of two.
		line := func(lo, hi int) []float64 {
			return planted.Product(planted.Gaussian(rng, 1, hi-lo), hidden.Band(lo, hi)).Data
		}
		var spans []dense.Mat
		var x []float64
		for range 5 {
			spans = append(spans, planted.Rows(line(0, 2), line(2, 4)), planted.Rows(line(4, 5)), planted.Rows(line(5, 6)))
			x = append(x, 0.4, 0.2, 0.2)
		}
		pieces := planted.Whole(planted.Family(spans...))
		s := Tight(nil, []flag.Pieces{pieces}, x, tol, Cold)
		s.Minimize(until(1e-12))
		var got [][]int
		for _, summand := range Summands(nil, pieces, s.Blocks[0].Map(nil), rng) {
			got = append(got, append([]int{summand.Size}, summand.Dims...))
		}
		slices.SortFunc(got, slices.Compare)
		summand := func(size int, dims ...int) []int { return append([]int{size}, slices.Repeat(dims, 5)...) }
		if want := [][]int{summand(1, 0, 0, 1), summand(1, 0, 1, 0), summand(2, 1, 0, 0), summand(2, 1, 0, 0)}; !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("seed %d: the sizes, each with its dimensions, are %v", seed, got)
		}
	}
}

func TestABlowUpHasIndependentProducts(t *testing.T) {
	pieces, rng, found := planted.Whole(planted.Jordan(5)), planted.Seeded(1), 0
	for range 10 {
		proof, weakest, ok := DrawBlowUp(nil, pieces, dense.Identity(10), []int{1, 1, 1, 1}, 2, rng)
		if !ok {
			continue
		}
		found++
		products := dense.New(20, 20)
		for i, k := range proof.Owners {
			var product mat.Dense
			product.Kronecker(planted.ToGonum(proof.Vectors[i]), planted.ToGonum(pieces.Span(k)))
			products.Band(5*i, 5*i+5).Copy(planted.FromGonum(&product))
		}
		if least := planted.Singular(products)[19]; !(weakest.Sine > 0 && weakest.Sine < least) {
			t.Errorf("the least singular value is %v, and the proof claims to bear a move of %v", least, weakest.Sine)
		}
	}
	if found == 0 {
		t.Error("no draw proves a feasible x")
	}
}

func TestNoBlowUpProvesAnInfeasibleX(t *testing.T) {
	for seed := range 20 {
		// Three lines in a plane of R³ cannot each have x = 3/4, though the whole space has room.
		rng := planted.Seeded(seed)
		f := planted.Flag(rng, 2, 1)
		pieces := planted.Whole(planted.Family(planted.Along(rng, f, 0), planted.Along(rng, f, 0), planted.Along(rng, f, 0)))
		if _, weakest, ok := DrawBlowUp(nil, pieces, planted.Gaussian(rng, 3, 3), []int{3, 3, 3}, 4, rng); ok {
			t.Errorf("seed %d: it is proved, with %+v", seed, weakest)
		}
	}
}
