package scaling

import (
	"math"

	"hitsub/core/internal/dense"
)

// Balance minimises F over the scalar multiples of each block, until every block's load is within
// tol of its size. It is far cheaper than a full step, and prepares for one.
func (s *Scaling) Balance(tol float64) { s.balance(tol, 50) }

// rebalance follows a Newton step from a gradient of the given size. That step leaves the scalars less accurate than
// the rest, because the sigmoids bend sooner than the other terms of F.
func (s *Scaling) rebalance(size float64) { s.balance(0.3*min(size, 1), 4) }

const (
	maxReach = 8   // of a step of Balance, at a boldness of 1
	boldest  = 1e3 // so that no call of Balance can undo an extreme logit
	bolder   = 2.5 // the growth of the boldness after a long step that F accepted at once
)

func (s *Scaling) balance(tol float64, maxSteps int) {
	for range maxSteps {
		s.run.Check()
		s.updateX()
		excess := s.sums
		for i, b := range s.Blocks {
			excess[i] = b.slackTrace() - float64(b.Size()) + s.pull(i)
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
		s.shift = 0.05 * min(worst, 1) / s.boldness
		s.factorCoarse()
		dense.ScaleTo(s.scalars, -1, excess)
		dense.Solve(s.coarse, s.scalars)
		reach := 0.0
		for _, v := range s.scalars {
			reach = max(reach, math.Abs(v))
		}
		dense.Scale(min(1, maxReach*s.boldness/reach), s.scalars)
		tries := 0
		for ; !(s.tryScalars() <= armijo*dense.Dot(s.scalars, excess)+1e-15*float64(len(s.gradient))); tries++ {
			if dense.Scale(0.5, s.scalars); tries == halvings {
				return
			}
		}
		if tries > 0 {
			s.boldness = max(1, s.boldness/float64(int(1)<<tries))
		} else if reach > maxReach*s.boldness/4 {
			s.boldness = min(bolder*s.boldness, boldest)
		}
		dense.Axpy(1, s.traces, s.logits)
		for i, b := range s.Blocks {
			b.level += s.scalars[i]
		}
	}
}

func (s *Scaling) tryScalars() float64 {
	change := s.springChange(s.scalars)
	for i, b := range s.Blocks {
		change += slackTerm(b.level+s.scalars[i], b.Move) - b.slackTrace() - s.scalars[i]*float64(b.Size())
	}
	for k := range s.traces {
		s.traces[k] = s.dims.Dot(k, s.scalars)
		change += s.termChange(k, s.traces[k])
	}
	return change
}
