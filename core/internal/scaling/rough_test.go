package scaling

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestDerivativesInSinglesAgainstDoubles(t *testing.T) {
	if !dense.FastSingles {
		t.Skip("this processor takes all derivatives in doubles")
	}
	for seed := range 3 {
		rng := planted.Seeded(seed)
		in := planted.New(rng, 1+4*seed, roughSize+seed, 3)
		s := New(nil, flag.Grade(nil, in.Family, in.Flag, tol).Pieces(all), in.Caps, tol, Cold)
		s.Cool(2, planted.Gaussian(rng, 1, len(in.X)).Data, []float64{0.5, 0.2})
		agree := func(what string, rough, precise []float64) {
			if off := floats.Distance(rough, precise, 2) / floats.Norm(precise, 2); off == 0 || !(off < 1e-5) {
				t.Errorf("seed %d: the two %s differ by %v", seed, what, off)
			}
		}
		s.measure(true)
		gradient := slices.Clone(s.gradient)
		s.Measure()
		agree("gradients", gradient, s.gradient)

		z, products := s.direction(rng), [2][]float64{}
		for i, shift := range []float64{roughShift, roughShift * (1 - 1e-15)} {
			s.shift, products[i] = shift, make([]float64, len(z))
			s.linearize(0)
			s.hessian(products[i], z)
		}
		agree("products with the Hessian", products[0], products[1])
	}
}
