package cuts

import (
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/subgradient"
)

// Anneal puts in the pool the flag that the subgradient method reaches, with steps that fall
// geometrically. It takes the weights and the caps as floats, and reports whether it cut off the x of Price.
func (s *Solver) Anneal(weights, caps []float64, sweeps int) (cut bool) {
	method := s.startSweeps(weights, caps)
	for i := range sweeps {
		method.Sweep(s.run, method.GeometricStep(i, sweeps))
	}
	s.addSweptFlag()
	return s.priced > 0 && s.violatedFrom(s.priced)
}

// Descend is Anneal with the paper's step rule. Each sweep is an iteration, and the best flag counts.
func (s *Solver) Descend(weights, caps []float64, sweeps int) {
	method := s.startSweeps(weights, caps)
	least, best := method.Value(s.run), s.sweeping.Dual.Clone()
	for i := range sweeps {
		s.run.Next()
		method.Sweep(s.run, method.PaperStep(i))
		if value := method.Value(s.run); value < least {
			least, best = value, s.sweeping.Dual.Clone()
		}
	}
	s.sweeping.Dual = best
	s.addSweptFlag()
}

func (s *Solver) startSweeps(weights, caps []float64) *subgradient.Method {
	spans := slices.Clone(s.Spans)
	for k, span := range spans {
		if len(span) > s.N/8 { // a large subspace is sparser in echelon form
			spans[k], _ = s.Prime.Echelon(s.run, span.Clone(), true)
		}
	}
	s.sweeping = subgradient.NewModular(s.Prime, s.N, spans)
	return subgradient.New(s.sweeping, s.N, weights, caps)
}

func (s *Solver) addSweptFlag() {
	frame := s.sweeping.Dual
	basis, _ := s.Prime.Inverse(s.run, frame.T())
	s.addSteps(s.grade(Flag{basis, frame, field.Complement(nil, s.N+1)}))
	s.sweeping = nil
}
