package scaling

import (
	"math"

	"hitsub/core/internal/dense"
)

// Balance minimises F over the scalar multiples of each block, until every block's load is within
// tol of its size. It is far cheaper than a full step, and prepares for one.
func (s *Scaling) Balance(tol float64) {
	const (
		maxSteps = 50
		maxReach = 8
	)
	for range maxSteps {
		s.run.Check()
		s.updateX()
		excess := s.sums
		for i, b := range s.Blocks {
			excess[i] = b.slackTrace() - float64(b.Size())
		}
		for k, x := range s.X {
			s.dims.Axpy(k, x, excess)
		}
		worst := 0.0
		for i, b := range s.Blocks {
			worst = max(worst, math.Abs(excess[i])/float64(b.Size()))
		}
		if worst < tol {
			return
		}
		s.shift = 0.05 * min(worst, 1)
		s.factorCoarse()
		dense.ScaleTo(s.scalars, -1, excess)
		dense.Solve(s.coarse, s.scalars)
		reach := 0.0
		for _, v := range s.scalars {
			reach = max(reach, math.Abs(v))
		}
		dense.Scale(min(1, maxReach/reach), s.scalars)
		for tries := 0; s.tryScalars() > armijo*dense.Dot(s.scalars, excess)+1e-15*float64(len(s.gradient)); tries++ {
			if dense.Scale(0.5, s.scalars); tries == halvings {
				return
			}
		}
		dense.Axpy(1, s.traces, s.logits)
		for i, b := range s.Blocks {
			b.level += s.scalars[i]
		}
	}
}

func (s *Scaling) tryScalars() (change float64) {
	for i, b := range s.Blocks {
		change += b.slackTrace()*math.Expm1(s.scalars[i]) - s.scalars[i]*float64(b.Size())
	}
	for k := range s.traces {
		s.traces[k] = s.dims.Dot(k, s.scalars)
		change += s.termChange(k, s.traces[k])
	}
	return change
}
