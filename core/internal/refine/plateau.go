package refine

import (
	"math"

	"hitsub/core/internal/flag"
	"hitsub/core/internal/prove"
)

// Where many prices are equal or nearly so, hundreds of steps may be needed before the cost falls. Progress
// is then measured by the shortest x on the optimal face of the flag's LP. That x is unique, so it grows
// with every new step that it violates, and stays as it is when the steps that it leaves slack are
// dropped. No flag can therefore come round again. Where x is all but a packing, all the new steps are kept
// instead, which can go on only while their number grows.

const (
	firstStride = 15.0 // how far a scaling may travel between two splits
	sameLength  = 1e-7 // the relative accuracy of the shortest x
	setbacks    = 3    // scalings in a row that may fail to make progress
	// A cost that falls more often than this has left the plateau. At temperature zero it would go on in tiny steps.
	descents = 3
	// Below this gradient x is all but a packing. The steps that its scaling reveals are then tight, not violated.
	nearlyPacked = 0.02
)

// height is how far a search has come at one cost.
type height struct {
	square float64 // of the length of the shortest optimal x
	tight  int     // the steps that it leaves no slack
}

func (h height) above(old height) bool {
	return h.square > old.square*(1+sameLength) || h.square > old.square*(1-sameLength) && h.tight > old.tight
}

// climb scales the optimal face at temperature zero and splits it, for as long as that makes
// progress. It leaves the last flag in at, and says whether the gap has closed.
func (e *engine) climb(at *state, newtonSteps int) bool {
	warm := prove.Warm{} // the warm starts of many rounds add up to a scaling too ill conditioned to prove anything
	effort := prove.Effort{Travel: min(firstStride, prove.Reach*e.MaxRange), Steps: newtonSteps}
	highest, gains := height{}, 0
	stable, scaled := false, 0
	for failures, left := 0, 2*e.N+10; left > 0; left-- {
		var face flag.Priced
		if stable && at.Blocks() > scaled {
			face = e.wholeFace(at.Graded, *at)
		}
		if face.Graded == nil {
			var now height
			if face, now = e.tightFace(*at); now.above(highest) {
				highest, failures = now, 0
			} else if failures++; failures > setbacks {
				return false
			} else {
				effort.Travel = prove.Reach * e.MaxRange
			}
		}
		p, closed := e.freeze(*at, face, warm, effort)
		if closed || e.Exhausted() {
			return closed
		}
		next := e.splitFrozen(p, *at, false)
		stable, scaled = p.Gradient < nearlyPacked, face.Blocks()
		if e.dearer(next, *at) {
			return false
		}
		if e.cheaper(next, *at) {
			highest, gains = height{square: math.Inf(-1)}, gains+1
		}
		if *at, warm = next, next.warm; gains > descents {
			return false
		}
	}
	return false
}

// tightFace returns the optimal face of the steps that are tight at the shortest optimal x.
func (e *engine) tightFace(at state) (flag.Priced, height) {
	tight, square := at.Shortest(e.Run, e.SoftCaps)
	last := at.LastJump()
	g := at.Coarsen(func(b int) bool { return tight[b] || b == last })
	now, essential := height{square, g.Blocks()}, at.Essential()
	if g.Blocks() == essential.Blocks() {
		return essential, now
	}
	if face := e.wholeFace(g, at); face.Graded != nil {
		return face, now
	}
	return essential, now
}

// wholeFace returns the optimal x that are feasible in each block of g on its own. It is empty if there are none.
func (e *engine) wholeFace(g *flag.Graded, at state) flag.Priced {
	if free := e.priceFreely(g); e.attains(free, at) {
		return flag.Priced{Graded: g, Solution: free}
	}
	return flag.Priced{}
}
