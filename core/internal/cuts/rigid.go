package cuts

import (
	"hitsub/core/internal/lifting"
	"hitsub/core/internal/simplex"
)

// Rigid returns a flag that is optimal for the pool, and whose proper steps cannot move. It also
// returns those steps, ready to be lifted.
//
// A step X that can move gives a smaller and a larger subspace that together hit as well as X taken
// twice, at the same cost. They have a greater sum of squared dimensions, and so has the flag that
// uncrossing makes. Among the optimal duals, this takes the one with the greatest such sum.
func (s *Solver) Rigid() (Hitting, []*lifting.Step) {
	method := simplex.NewCurved(s.run, s.Weights, s.Caps, s.rng)
	var steps []*lifting.Step
	for {
		s.optimize(method)
		axes, _ := s.uncross(method)
		for i := range axes {
			axes[i].rank = 0
		}
		before := len(s.pool)
		h := s.hitting(axes)
		if len(s.pool) > before {
			continue
		}
		earlier, rigid := steps, true
		steps = nil
		for _, d := range h.Cuts[1:h.Blocks()] {
			step := lifting.Linearize(s.run, s.Prime, s.Spans, h.Basis[:d], earlier)
			if steps = append(steps, step); !step.Rigid() {
				smaller, larger := step.Move(s.rng)
				s.Add(smaller)
				s.Add(larger)
				rigid = false
			}
		}
		if rigid || len(s.pool) == before {
			return h, steps
		}
	}
}
