package prove

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/scaling"
)

// A scaling magnifies the rounding errors of its own proof by its condition, which can exceed what eps allows.
// In a basis in which it only stretches the axes, each coordinate is scaled on its own, and keeps its digits.

const (
	// nearlyClosed is the relative gap below which rounding may be all that keeps it open.
	nearlyClosed = 1e-5
	// repairs is the number of Newton steps that undo the rounding errors of the change of basis.
	repairs = 10
)

// offerAligned offers a pass again in such a basis, and scales it there to the goal.
// It applies to real blocks that a scaling proves, and says whether the gap has closed.
func (e *Prover) offerAligned(at flag.Priced, p Pass, goal float64) bool {
	if e.Complex || p.fixed.proofs != nil || !(e.Gap() < nearlyClosed*at.Cost) {
		return false
	}
	x, maps := p.Scaling.X, p.maps(e.Run)
	carries := func(k int) bool { return x[k] > 0 }
	g, stretches := p.Align(e.Run, maps)
	for b, pieces := range g.Pieces(carries) {
		if stretches[b] == nil {
			continue
		}
		pieces.Vectors.ScaleColumns(stretches[b])
		maps[b] = e.repair(pieces, x, goal)
		for i, stretch := range stretches[b] {
			dense.Scale(stretch, maps[b].Row(i))
		}
	}
	return e.offer(at, Answer{Graded: g, X: x, Maps: maps}, g.Pieces(carries))
}

// repair returns a scaling near the identity for pieces that are scaled but for rounding errors.
// Those do not matter in a block that x leaves room in.
func (e *Prover) repair(pieces flag.Pieces, x []float64, goal float64) dense.Mat {
	n, load := pieces.Vectors.Cols, 0.0
	for j, k := range pieces.Owner {
		load += x[k] * float64(pieces.Dim(j))
	}
	if load < float64(n)*(1-1e-10) {
		return dense.Identity(n)
	}
	s := scaling.Tight(e.Run, []flag.Pieces{pieces}, x, 30*e.Tol, func(int) (dense.Mat, bool) { return dense.Identity(n), true })
	s.Minimize(scaling.Rule{MaxSteps: repairs, Done: func(d scaling.Descent) bool { return d.Gradient < max(goal, 10*rounding) }})
	return s.Blocks[0].Map(e.Run)
}
