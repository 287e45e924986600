package refine

import (
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// CloseCall returns a rank decision of the answer that came within a factor of the tolerance, and
// whether it may matter. A step that can move may pass near a subspace by chance, so this solves
// again with the decision reversed.
func CloseCall(r *run.Run, p Problem, a Answer, factor float64) (flag.Decision, bool) {
	near := func(d flag.Decision) bool { return d.Margin > 0 && d.Margin < factor }
	matters := func(tol float64) bool {
		if r.Ended() != run.Optimal || tol > 0.1 {
			return true
		}
		reversed := p
		reversed.Tol = tol
		other, status := Solve(r.Inner(), reversed)
		return status != run.Optimal || other.Lower > a.Upper || other.Upper < a.Lower
	}
	finer, coarser := p.Tol/(3*factor), p.Tol*3*factor
	counted := a.Closest.Sine > p.Tol
	switch {
	case near(a.Closest) && !counted && matters(finer):
		return a.Closest, true
	case near(a.Closest) && counted:
		return a.Closest, matters(coarser)
	case near(a.Fragile):
		return a.Fragile, matters(coarser)
	}
	return a.Closest, false
}
