// Package confirm decides whether an answer in floats also holds for the exact subspaces that the
// floats round.
//
// A float flag claims coincidences: that each subspace meets each step in a certain dimension. No test
// on sines can tell a true coincidence from a miss below rounding, so each step is confirmed in one of two ways.
//
//   - It is rebuilt from exact vectors of the subspaces, and its intersections are counted modulo a
//     random prime (rebuild.go).
//   - Its coincidences are independent equations, which keep a solution when the subspaces move a
//     little (independent.go).
//
// That settles the upper bound. The lower bound rests on the positions of the pieces too, so the exact
// flag must also lie so near the float flag that the scalings cannot tell them apart.
package confirm

import (
	"errors"

	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// The reasons why an answer is not confirmed.
var (
	ErrRank        = errors.New("floats cannot see the dimension of a subspace")
	ErrCoincidence = errors.New("the subspaces do not meet the flag as they do in floats")
	ErrUnexplained = errors.New("a step of the flag has neither short coordinates nor independent equations")
	ErrFragile     = errors.New("the proof of the packing is too sensitive to rounding")
)

const (
	roundoff = 0x1p-52
	// mostTurn is the sine by which the exact pieces, once scaled, may differ from those of the proof.
	// It bounds the worst case, which lies some thousand times above the usual one.
	mostTurn = 1e-6
)

// Answer returns nil if the bounds that g and the packing prove in floats hold for the exact family.
func (f *Family) Answer(r *run.Run, g *flag.Graded, packing Packing) error {
	if !f.HasRanks(g.Moved) {
		return ErrRank
	}
	drift := (g.Residual + roundoff) * f.condition
	if g.Blocks() > 1 {
		rebuilt := f.rebuild(r, g)
		if !f.meetsAlike(r, g, rebuilt) {
			return ErrCoincidence
		}
		noise := drift + rebuilt.drift
		drift = noise
		for i, last := range rebuilt.steps[1:] {
			move, ok := newEquations(g, rebuilt.steps[i], last).solvable(r, noise)
			if !ok {
				return ErrUnexplained
			}
			drift = max(drift, noise+move)
		}
	}
	if !packing.withstands(r, g, drift) {
		return ErrFragile
	}
	return nil
}
