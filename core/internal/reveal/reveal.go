// Package reveal finds the subspaces that a scaling points to, and polishes them to rounding error.
//
// The spectrum of a scaling H is about exp(−T·prices). Where it has a gap, the axes before the gap
// lie near a step of an optimal flag. That step is spanned by its intersections with the pieces,
// which gives the equations that polishing solves. A Cleaner then keeps the flag free of doubtful steps.
package reveal

import (
	"fmt"
	"strings"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// Limits say what a scaling may be taken to reveal.
type Limits struct {
	Tol      float64 // the sine that counts as zero
	MinGap   float64 // the least gap in log H at which to look for a subspace
	MaxRange float64 // the greatest log cond H at which structure still outweighs noise
	// Rigid refuses a subspace that is free to move, unless its gap or its whole spectrum is wide. Such subspaces pass near
	// other pieces by chance, and many of them together make a flag too doubtful to use.
	Rigid bool
}

const (
	// MinGap is the gap in log H below which the axes on either side are mixed.
	MinGap = 0.4
	// CanonicalGap is a gap that grows with T, and is no accident of the coordinates.
	CanonicalGap = 7.0
	// Wide is the share of the greatest range from which a block is cut even without a gap.
	Wide = 0.45
	// wideGap is a gap in log H that leaves the guess at a subspace little error.
	wideGap = 3.0
)

// Failure says why a guess at a subspace was rejected.
type Failure int

const (
	none      Failure = iota
	noGap             // neither the spectrum nor the singular values of the heads name a dimension
	fewHeads          // the vectors that should lie in the subspace do not span it
	noMeeting         // no subspace near the guess meets the pieces as the guess says
	movable           // the subspace is true, but Limits.Rigid refuses it
	failures
)

func (f Failure) String() string {
	return [...]string{"none", "no gap", "too few vectors", "no such subspace", "free to move"}[f]
}

// Tally counts the rejected guesses by their cause.
type Tally [failures]int

// Add includes the counts of another tally.
func (t *Tally) Add(other Tally) {
	for f, count := range other {
		t[f] += count
	}
}

// Total returns the number of rejected guesses.
func (t Tally) Total() (sum int) {
	for _, count := range t {
		sum += count
	}
	return sum
}

// Misses returns the number of guesses that were clear, but near no true subspace.
func (t Tally) Misses() int { return t[noMeeting] }

func (t Tally) String() string {
	var causes []string
	for f, count := range t {
		if count > 0 {
			causes = append(causes, fmt.Sprintf("%d %s", count, Failure(f)))
		}
	}
	if causes == nil {
		return "none"
	}
	return strings.Join(causes, ", ")
}

// Chain is the subspaces found in one block. Each is spanned by the first Cuts[i] rows of Basis.
type Chain struct {
	Basis    dense.Mat // orthogonal, in the block's coordinates; empty if there are no cuts
	Cuts     []int
	Rejected Tally
}

// Block returns the subspaces that the scaling of a block reveals, given the x of each subspace.
// It also returns the logarithms of the eigenvalues of the block's move, rising.
func Block(r *run.Run, b *scaling.Block, x []float64, l Limits) (found Chain, logs []float64) {
	logs, axes := spectrum(r, b)
	if logs[len(logs)-1]-logs[0] > l.MinGap {
		found = look(r, b, x, logs, axes).split(r, l)
	}
	return found, logs
}
