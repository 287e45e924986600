package refine

import (
	"math"
	"testing"

	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
	"hitsub/core/internal/run"
)

// Two lines at a sine of three times tol have the optimum 2, which a coarser tol turns into 1.
func TestCloseCallReversesEveryDecisionThatWasNear(t *testing.T) {
	const tol = 1e-6
	p := Problem{
		Family:  planted.Family(planted.Rows([]float64{1, 0}), planted.Rows([]float64{1, 3 * tol})),
		Weights: []float64{1, 1}, Caps: []float64{1, 1}, Eps: 1e-6, Tol: tol,
	}
	below, above := flag.Decision{Sine: tol / 3, Margin: 3}, flag.Decision{Subspace: 1, Sine: 3 * tol, Margin: 3}
	far := flag.Decision{Sine: 1, Margin: 1 / tol}
	for name, c := range map[string]struct {
		closest, fragile flag.Decision
		matters          bool
	}{
		"no near decision":                   {far, far, false},
		"a harmless one":                     {below, far, false},
		"one that decides":                   {above, far, true},
		"a fragile proof":                    {far, above, true},
		"a fragile proof and a harmless one": {below, above, true},
	} {
		answer := Answer{Graded: &flag.Graded{Closest: c.closest}, Fragile: c.fragile, Lower: 2 - 1e-7, Upper: 2 + 1e-7}
		decision, matters := NewRecheck(run.New(run.Limits{}), p, answer, 10).CloseCall()
		if matters != c.matters || matters && decision != above {
			t.Errorf("%s: it returned %v and %v", name, decision, matters)
		}
	}
}

// Two lines have the optimum 1 if they count as one, and else 2.
func TestImproveTakesOnlyWhatHoldsWithinTheFirstTolerance(t *testing.T) {
	const tol = 1e-6
	for name, c := range map[string]struct {
		sine, doubted float64
		found         bool
	}{
		"an intersection that was missed":  {tol / 100, 2, true},
		"the same optimum":                 {tol / 100, 1, true},
		"a missed one that is near tol":    {tol / 3, 2, true},
		"the same optimum, and no clearer": {tol / 3, 1, false},
		"a sine that is truly near tol":    {3 * tol, 2, false},
		"a flag that shows a higher value": {0.5, 1, false},
	} {
		p := Problem{
			Family:  planted.Family(planted.Rows([]float64{1, 0}), planted.Rows([]float64{math.Sqrt(1 - c.sine*c.sine), c.sine})),
			Weights: []float64{1, 1}, Caps: []float64{1, 1}, Eps: 1e-6, Tol: tol,
		}
		other, found := NewRecheck(run.New(run.Limits{}), p, Answer{Lower: c.doubted - 1e-7, Upper: c.doubted + 1e-7}, 10).Improve()
		if found != c.found || found && math.Abs(other.Upper-1) > p.Eps {
			t.Errorf("%s: it returned %v, with the upper bound %v", name, found, other.Upper)
		}
	}
}
