package planted

import (
	"math"
	"testing"

	"hitsub/core/internal/dense"
)

func TestMeasuresOfTwoLines(t *testing.T) {
	a, b := Rows([]float64{2, 0}), Rows([]float64{3, 4})
	if sine := Sine(a, b); !Near(sine, 0.8, 1e-14) || Meet(a, b) != 0 || Meet(b, b) != 1 {
		t.Errorf("the sine is %v, and the intersections have dimensions %d and %d", sine, Meet(a, b), Meet(b, b))
	}
	if load := Load(Whole(Family(a, b)), dense.Identity(2), []float64{1, 1}); !Near(load, 1.6, 1e-14) {
		t.Errorf("the load is %v, not 1 plus the cosine", load)
	}
	if Near(math.NaN(), 0, 1) {
		t.Error("NaN is near 0")
	}
}

func TestInstancesHaveNoGap(t *testing.T) {
	for seed := range 5 {
		in := New(Seeded(seed), 3, 2, 1, 4)
		value, filled := 0.0, make([]float64, 3)
		for k, x := range in.X {
			charge, before := 0.0, 0
			for b, price := range in.Prices {
				meet := Meet(in.Family.Span(k), Step(in.Flag, b))
				charge, before = charge+price*float64(meet-before), meet
				filled[b] += x * float64(meet)
			}
			if value += x * in.Weights[k]; charge < in.Weights[k] {
				t.Errorf("seed %d: the prices do not cover subspace %d", seed, k)
			}
		}
		for b, sum := range filled {
			if !Near(sum, float64(in.Flag.Cuts[b+1]), 1e-12) {
				t.Errorf("seed %d: x fills %v dimensions of step %d", seed, sum, b)
			}
		}
		if in.Value != 3*2+2*1+1*4 || !Near(value, in.Value, 1e-12) {
			t.Errorf("seed %d: x weighs %v, and the flag costs %v", seed, value, in.Value)
		}
	}
}
