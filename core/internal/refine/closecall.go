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
	decision := a.Closest
	switch {
	case near(decision) && decision.Sine <= p.Tol:
		p.Tol /= 3 * factor
	case near(decision):
		p.Tol *= 3 * factor
	case near(a.Fragile):
		decision, p.Tol = a.Fragile, p.Tol*3*factor
	default:
		return decision, false
	}
	if r.Ended() != run.Optimal || p.Tol > 0.1 {
		return decision, true
	}
	other, status := Solve(r.Inner(), p)
	return decision, status != run.Optimal || other.Lower > a.Upper || other.Upper < a.Lower
}
