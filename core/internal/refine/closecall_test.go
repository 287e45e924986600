package refine

import (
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
		decision, matters := CloseCall(run.New(run.Limits{}), p, answer, 10)
		if matters != c.matters || matters && decision != above {
			t.Errorf("%s: it returned %v and %v", name, decision, matters)
		}
	}
}
