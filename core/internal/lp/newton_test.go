package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
)

// randomSets is the packing LP of sets of one size, with weights from 1 to top.
func randomSets(rng *rand.Rand, rows, cols, size, top int) *Packing {
	p := &Packing{A: NewSparse(rows, cols, 0), Sizes: slices.Repeat([]float64{1}, rows)}
	for range cols {
		members := make([]int, size)
		for i := range members {
			members[i] = rng.IntN(rows)
		}
		slices.Sort(members)
		p.A.AddCounts(slices.Compact(members))
		p.Weights, p.Caps = append(p.Weights, float64(1+rng.IntN(top))), append(p.Caps, math.Inf(1))
	}
	return p
}

func TestRandomSetsIterateAndGridsDoNot(t *testing.T) {
	const side = 50
	grid := NewSparse(side*side, 0, 0)
	for v := range grid.Rows {
		if v%side > 0 {
			grid.AddCounts([]int{v - 1, v})
		}
		if v >= side {
			grid.AddCounts([]int{v - side, v})
		}
	}
	if newNewtonSystem(nil, &grid, true).whole == nil {
		t.Error("the factor of a grid was refused")
	}
	sets := randomSets(rand.New(rand.NewPCG(3, 3)), side*side, 5*side*side, 3, 1)
	if newNewtonSystem(nil, &sets.A, true).whole != nil {
		t.Error("the factor of random sets was accepted")
	}
}

// The diagonal spreads over more and more orders of magnitude, as it does in a run.
func TestConjugateGradientsFindAPlantedSolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	a := randomSets(rng, 1500, 6000, 3, 1).A
	for i := range a.Rows {
		a.AddCounts([]int{i})
	}
	system := newNewtonSystem(nil, &a, true)
	for _, orders := range []float64{0, 3, 8} {
		diagonal, planted, b := make([]float64, a.Cols()), make([]float64, a.Rows), make([]float64, a.Rows)
		for i := range planted {
			planted[i] = rng.NormFloat64()
		}
		for k := range diagonal {
			diagonal[k] = math.Pow(10, orders*rng.Float64())
			a.Axpy(k, diagonal[k]*a.Dot(k, planted), b)
		}
		system.factor(nil, diagonal)
		if system.whole != nil && orders == 0 {
			t.Fatal("the test does not reach conjugate gradients")
		}
		x := make([]float64, a.Rows)
		system.solve(nil, x, b, 1e-13*sumOfSizes(b))
		dense.Axpy(-1, planted, x)
		if wrong := dense.Norm(x); !(wrong < 1e-5) {
			t.Errorf("over %v orders of magnitude, the error is %v", orders, wrong)
		}
	}
}

// The gap is between proved bounds, so this needs no other solver.
func TestLargeFamiliesCloseTheGapToRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, c := range []struct{ rows, cols, size, top int }{{2500, 12000, 2, 100}, {1500, 6000, 3, 1}, {700, 3000, 3, 100}} {
		p := randomSets(rng, c.rows, c.cols, c.size, c.top)
		s := p.Solve(nil, nil)
		p.A.Shrink(s.X, p.Caps)
		if _, _, cost := p.Cover(s.Prices); !(cost-p.Value(s.X) < 2e-14*cost) {
			t.Errorf("%+v: the value is %v and the cost %v", c, p.Value(s.X), cost)
		}
	}
}

func TestHeaviestKeepsTheDiagonalAndTheDominantColumns(t *testing.T) {
	a := NewSparse(3, 0, 0)
	for _, column := range [][]int{{0, 1}, {1, 2, 2}, {0, 2}, {0}} {
		a.AddCounts(column)
	}
	b, weights := a.heaviest([]float64{1, 100, 2, 50}, 1)
	kept, _ := b.Column(0)
	if !slices.Equal(kept, []int{1, 2}) || !slices.Equal(weights, []float64{100, 53, 1, 2}) {
		t.Errorf("the column %v was kept, with the weights %v", kept, weights)
	}
}
