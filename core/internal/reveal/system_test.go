package reveal

import (
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

// Every subspace here meets the step in a part of itself, so the heads must be corrected by their tails.
func TestGaussNewtonConvergesQuadratically(t *testing.T) {
	const d, n = 6, 16
	for seed := range 8 {
		rng, stiff := planted.Seeded(seed), seed%2 == 1
		f := planted.Flag(rng, d, n-d)
		guess, spans, tails := tilted(seed, f, 1e-4), []dense.Mat{}, []int{}
		for range 6 {
			spans = append(spans, planted.Along(rng, f, 0, 1), planted.Along(rng, f, 0, 0, 0, 1, 1, 1, 1))
			tails = append(tails, 1, 4)
		}
		family := planted.Family(spans...)
		family = flag.Family{Vectors: planted.Product(family.Vectors, guess.Basis.T()), Start: family.Start}
		for k, count := range tails {
			dense.Reveal(family.Span(k), d, n, 0, count)
		}
		m := meetingOf(nil, family, tails)
		s := newSystem(nil, &m, d)
		for range 3 {
			s.correctHeads(s.fitSubspace(), stiff)
		}
		if residual := s.fitSubspace(); !(residual < 1e-13) {
			t.Errorf("seed %d: three steps leave the residual %v", seed, residual)
		}
		checkSteps(t, seed, planted.Product(graphBasis(nil, s.tilt), guess.Basis), []int{d}, f)
	}
}
