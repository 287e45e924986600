package refine

import (
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// Recheck tests a doubtful answer by solving its problem again with other tolerances.
type Recheck struct {
	run     *run.Run
	problem Problem
	answer  Answer
	factor  float64
	solved  map[float64]*Answer // by tolerance; nil where the optimum was not proved
}

// NewRecheck takes an answer to p. A sine within the factor of the tolerance counts as near it.
func NewRecheck(r *run.Run, p Problem, a Answer, factor float64) *Recheck {
	return &Recheck{r, p, a, factor, map[float64]*Answer{}}
}

// These tolerances reverse every near decision on one side.
func (c *Recheck) finer() float64   { return c.problem.Tol / (3 * c.factor) }
func (c *Recheck) coarser() float64 { return c.problem.Tol * 3 * c.factor }

// solveWith returns the optimal answer for another tolerance, or nil.
func (c *Recheck) solveWith(tol float64) *Answer {
	if _, tried := c.solved[tol]; !tried && tol <= 0.1 && c.run.Ended() == run.Optimal {
		p := c.problem
		p.Tol, c.solved[tol] = tol, nil
		if other, status := Solve(c.run.Inner(), p); status == run.Optimal {
			c.solved[tol] = &other
		}
	}
	return c.solved[tol]
}

// CloseCall returns a rank decision of the answer that came near the tolerance, and whether it may
// matter. A step that can move may pass near a subspace by chance, so this solves again with the
// decision reversed.
func (c *Recheck) CloseCall() (flag.Decision, bool) {
	a := c.answer
	near := func(d flag.Decision) bool { return d.Margin > 0 && d.Margin < c.factor }
	matters := func(tol float64) bool {
		other := c.solveWith(tol)
		return other == nil || other.Lower > a.Upper || other.Upper < a.Lower
	}
	counted := a.Closest.Sine > c.problem.Tol
	switch {
	case near(a.Closest) && !counted && matters(c.finer()):
		return a.Closest, true
	case near(a.Closest) && counted:
		return a.Closest, matters(c.coarser())
	case near(a.Fragile):
		return a.Fragile, matters(c.coarser())
	}
	return a.Closest, false
}

// StalledNearTol reports whether the answer is that of a run which stalled on sines that it could not judge.
func (c *Recheck) StalledNearTol() bool { return c.answer.Cause == causeNearTol }

// Improve looks for an optimal answer that is lower, or as low and clearer. If it finds one, that is
// the answer which the Recheck tests from then on.
//
// A long chain of steps can magnify rounding errors until a true intersection shows as a sine above
// the tolerance, and the optimum then comes out too high. A coarser tolerance takes that intersection
// in. If the flag that results meets the subspaces within the first tolerance, the sine was an error.
func (c *Recheck) Improve() (Answer, bool) {
	other, tol := c.solveWith(c.coarser()), c.problem.Tol
	if other == nil || other.Residual > tol || other.Lower > c.answer.Upper {
		return c.answer, false
	}
	if lower, clear := other.Upper < c.answer.Lower, other.Residual <= tol/c.factor; !lower && !clear {
		return c.answer, false
	}
	// The margins of its decisions are to be those of the first tolerance.
	graded := *other.Graded
	graded.Closest = flag.Grade(c.run.Unlimited(), c.problem.Family, other.Flag, tol).Closest
	c.answer = *other
	c.answer.Graded, c.answer.Fragile = &graded, flag.Decision{}
	c.answer.Fragile.KeepLeast(other.Fragile, tol)
	return c.answer, true
}
