package core

import (
	"fmt"

	"hitsub/core/internal/input"
	"hitsub/core/internal/refine"
	"hitsub/core/internal/run"
)

// These are the warnings about floats that may have been meant in another way.

const tolAdvice = "set tol a little above the noise in the data, or use exact=True"

func (f floatFamily) warnings(p *Problem, tol float64) (list []string) {
	for _, d := range f.Doubts {
		var text string
		switch d.Kind {
		case input.CloseRank:
			text = fmt.Sprintf("the vectors of %s are within a sine of %.1e of being dependent, too close to tol = %g for its dimension and direction to be sure", subspaceName(d.Index), d.Size, tol)
		case input.TinyVector:
			text = fmt.Sprintf("a vector of %s is %.1e times as long as another; it was read as a direction, not as noise", subspaceName(d.Index), d.Size)
		case input.DroppedVector:
			text = fmt.Sprintf("a vector of %s is shorter than tol = %g; it was read as zero, so scale it up if it is a direction", subspaceName(d.Index), tol)
		case input.TinyCoordinate:
			text = fmt.Sprintf("coordinate %d is about %.1e times the size of the others, in %s and wherever else it is not zero; it was read as a change of units, not as noise", d.Index, d.Size, subspaceName(p.firstUser(d.Index)))
		case input.NoiseCoordinate:
			text = fmt.Sprintf("coordinate %d is at most %.1e times the size of the others, in %s and wherever else it is not zero; it was read as noise, so scale it up if it is a change of units", d.Index, d.Size, subspaceName(p.firstUser(d.Index)))
		}
		list = append(list, text+"; "+tolAdvice)
	}
	return list
}

// firstUser returns the first subspace with a vector that is not zero at the coordinate.
func (p *Problem) firstUser(coordinate int) int {
	p = p.byVectors()
	width := p.stride() / p.n
	for k := range p.Len() {
		for i := p.start[k]; i < p.start[k+1]; i++ {
			if at := i*p.stride() + coordinate*width; p.values.Floats[at] != 0 || p.values.Floats[at+width-1] != 0 {
				return k
			}
		}
	}
	return 0
}

// closeCall returns a warning if a sine near the tolerance decides the answer.
func (a proposal) closeCall(recheck *refine.Recheck) []string {
	decision, matters := recheck.CloseCall()
	if !matters {
		return nil
	}
	return []string{fmt.Sprintf("%s comes within a sine of %.1e of meeting a subspace that decides the answer, close to tol = %g; %s",
		subspaceName(a.objective.live[decision.Subspace]), decision.Sine, a.problem.Tol, tolAdvice)}
}

// blur returns a warning if the answer rests on coincidences among vectors that are badly conditioned.
// shortest is the least sine between the vectors that span one subspace.
func (a proposal) blur(r *run.Run, shortest, residual float64) []string {
	if a.Blocks() == 1 {
		return nil
	}
	// A block with a price is full, and so its pieces span it. The last step is the whole space.
	steps := 0
	for steps < a.Blocks()-1 && a.Prices[steps] > negligiblePrice*a.Prices[0] {
		steps++
	}
	least := min(shortest, input.LeastSpanning(r.Unlimited(), a.Graded, steps))
	// A step that can move may pass near a subspace by chance. So one small sine counts only if the sines
	// on the other side of the tolerance are too large for rounding, and the caller has not spoken of noise.
	if aboveRounding < residual && a.problem.Tol < input.Close*input.DoubleTol {
		least = min(least, a.LeastSine)
	}
	if !input.Blurred(least, residual) || a.holdsInGeneralPosition(r) {
		return nil
	}
	return []string{fmt.Sprintf("the sines that decide the answer do not fall into two groups far apart: "+
		"up to %.1e they count as zero, but vectors within about %.0e of being dependent count as independent; %s",
		residual, max(least, a.problem.Tol), tolAdvice)}
}

const (
	negligiblePrice = 1e-9  // the share of the top price below which the interior-point method may have left a zero
	aboveRounding   = 1e-12 // a residual that well conditioned doubles seldom leave
)

// holdsInGeneralPosition reports whether the optimum owes nothing to coincidences.
func (a proposal) holdsInGeneralPosition(r *run.Run) (holds bool) {
	run.Guard(func() run.Status {
		p := a.problem
		p.Family = input.Shaken(r, p.Family, p.Complex)
		other, status := refine.Solve(r.Inner(), p)
		holds = status == Optimal && other.Lower <= a.Upper
		return status
	})
	return holds
}
