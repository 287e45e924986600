package scaling

import (
	"math"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

// A light line in the first block and a heavy one in the second want their prices in the wrong order.
func TestSpringsHoldPricesThatWouldRise(t *testing.T) {
	const coldness = 20
	line := planted.Family(planted.Rows([]float64{1}))
	pieces := []flag.Pieces{{Family: line, Owner: []int{0}}, {Family: line, Owner: []int{1}}}
	for _, c := range []struct {
		weights []float64
		pulls   bool
	}{{[]float64{2, 1}, false}, {[]float64{1, 1.1}, false}, {[]float64{1, 2}, true}} {
		s := New(nil, pieces, []float64{2, 2}, tol, Cold)
		s.Cool(coldness, []float64{0, 0}, c.weights)
		s.KeepOrder()
		s.Minimize(until(1e-10))
		rise := s.Blocks[0].Level() - s.Blocks[1].Level()
		if (s.Passed() > 0) != c.pulls || rise > leeway+1/springiness {
			t.Errorf("weights %v: the levels differ by %v, and the spring passes %v", c.weights, rise, s.Passed())
		}
		if !planted.Near(s.X[1], 1+s.Passed(), 1e-6) || !planted.Near(s.Excess(1), s.Passed(), 1e-6) {
			t.Errorf("weights %v: x is %v, the excess %v, and the spring passes %v", c.weights, s.X, s.Excess(1), s.Passed())
		}
	}
}

func TestRangeIsNearTheLogarithmOfTheCondition(t *testing.T) {
	for seed := range 6 {
		s, want := newSmoothed(seed), 0.0
		s.Blocks[2].Move.Copy(dense.Lower(planted.Disturb(planted.Seeded(seed), dense.Identity(6), 0.1)))
		dense.Scale(math.Exp(float64(2+seed)), s.Blocks[2].Move.Row(seed))
		for _, b := range s.Blocks[2:] {
			values := planted.Singular(b.Move)
			want = max(want, 2*math.Log(values[0]/values[len(values)-1]))
		}
		if !planted.Near(s.Range(), want, 1) {
			t.Errorf("seed %d: the range is %v, not about %v", seed, s.Range(), want)
		}
	}
}
