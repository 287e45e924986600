package flag_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestPriceFindsThePlantedOptimum(t *testing.T) {
	eachInstance(func(seed int, in planted.Instance) {
		p := flag.Grade(nil, in.Family, in.Flag, tol).Price(nil, in.Weights, in.Caps, 0)
		if !planted.Near(p.Cost, in.Value, 1e-9) || !planted.Near(floats.Dot(p.X, in.Weights), in.Value, 1e-9) {
			t.Errorf("seed %d: the flag costs %v and x weighs %v, not %v", seed, p.Cost, floats.Dot(p.X, in.Weights), in.Value)
		}
	})
}

// axes returns the listed coordinate lines of Rⁿ, graded along the complete flag of the coordinates.
func axes(n int, list ...int) *flag.Graded {
	f, lines := flag.Trivial(n), []dense.Mat{}
	f.Cuts = f.Cuts[:1]
	for i := range n {
		f.Cuts = append(f.Cuts, i+1)
	}
	for _, i := range list {
		lines = append(lines, f.Basis.Band(i, i+1))
	}
	return flag.Grade(nil, planted.Family(lines...), f, tol)
}

func TestPriceChargesForCaps(t *testing.T) {
	p := axes(1, 0, 0).Price(nil, []float64{5, 2}, []float64{0.25, 2}, 0)
	if !planted.Near(p.Cost, 5*0.25+2*0.75, 1e-9) || !planted.Near(p.Prices[0], 2, 1e-9) {
		t.Errorf("the cost is %v at the price %v", p.Cost, p.Prices)
	}
}

func TestEssentialKeepsMultipliersAndTheSum(t *testing.T) {
	// The prices are 3, 3, 1, 0, 0, 0. The line on the fourth axis has too small a cap to fill it.
	p := axes(6, 0, 1, 2, 3).Price(nil, []float64{3, 3, 1, 0.5}, []float64{1.5, 2, 2, 0.5}, 0)
	essential := p.Essential()
	want := []float64{3, 1, 0, 0}
	if !slices.Equal(essential.Cuts, []int{0, 2, 3, 4, 6}) || !floats.EqualApprox(essential.Prices, want, 1e-9) {
		t.Fatalf("the cuts are %v, at the prices %v", essential.Cuts, essential.Prices)
	}
	if got := p.PricesOn(essential.Graded); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("PricesOn gives %v", got)
	}
}

func TestShortestShowsTheStepsThatItFills(t *testing.T) {
	// The shortest optimal x is (1/3, 1/3, 1/3, 1) in the first case, and 1/2 throughout in the second.
	for _, c := range []struct {
		lines  []int
		tight  []bool
		square float64
	}{
		{[]int{0, 0, 0, 1}, []bool{true, true}, 3.0/9 + 1},
		{[]int{0, 1, 1, 1}, []bool{false, true}, 4.0 / 4},
	} {
		caps := []float64{2, 2, 2, 2}
		tight, square := axes(2, c.lines...).Price(nil, []float64{7, 7, 7, 7}, caps, 0).Shortest(nil, caps)
		if !slices.Equal(tight, c.tight) || !planted.Near(square, c.square, 1e-5) {
			t.Errorf("lines %v: the tight steps are %v, and the squared length is %v", c.lines, tight, square)
		}
	}
}
