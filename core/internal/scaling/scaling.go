// Package scaling proves packings by operator scaling.
//
// Write P_S for the orthogonal projector on S. As dim(S ∩ X) ≤ tr(P_S·P_X), any invertible g with
// Σ x_k·P_{gS_k} ≼ I proves x feasible. This package finds x and g together, block by block along
// a flag, by minimising over block-diagonal H = g·gᵀ ≻ 0 the geodesically convex function
//
//	F(H) = Σ cap_k·w_k·softplus((logit_k + log det U_k·H·U_kᵀ)/w_k) − log det H + Σ slack_b·tr H_b
//
// where the rows of U_k span the graded pieces of S_k, and the width w_k is 1 unless they are large.
// With logit_k = T·(reduced weight) and
// slack_b = exp(−T·price), F is Hirai's objective smoothed at temperature 1/T. At its minimum
// x_k = cap_k·sigmoid(…) is feasible. An infinite logit fixes x_k at its cap.
package scaling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// Block is one block of a scaling. A row u of the given pieces is scaled to u·Frame·Move.
type Block struct {
	Given  flag.Pieces
	Frame  dense.Mat // fixed and lower triangular; it makes the projectors of the pieces sum to a multiple of I
	Move   dense.Mat // lower triangular, and of determinant about 1
	Scaled dense.Mat // orthonormal bases of the scaled pieces
	level  float64   // the term of the slack is exp(level)·Moveᵀ·Move
	work
}

// Size returns the dimension of the block.
func (b *Block) Size() int { return b.Given.Vectors.Cols }

// Level returns log det H per dimension, relative to the frame.
func (b *Block) Level() float64 { return b.level }

// Map returns the whole scaling of the block, which is lower triangular.
func (b *Block) Map(r *run.Run) dense.Mat {
	whole := dense.New(b.Size(), b.Size())
	dense.MulLower(r, whole, b.Frame, b.Move)
	return whole
}

// Scaling is an iterate of the minimisation.
type Scaling struct {
	Blocks []*Block
	X      []float64

	run          *run.Run
	caps, logits []float64
	widths       []float64 // by subspace, of its softplus
	dims         lp.Sparse // of the pieces, by block and owner
	springs      int       // the number of blocks with a spring after them
	schedule
	newton
}

// Range returns about the greatest logarithm of the condition of any block's H, relative to its frame.
func (s *Scaling) Range() (most float64) {
	for _, b := range s.Blocks {
		least := math.Inf(1) // the diagonal of a triangular matrix comes near its least singular value
		for i := range b.Size() {
			least = min(least, math.Abs(b.Move.At(i, i)))
		}
		most = max(most, 2*math.Log(b.Move.Norm()/least))
	}
	return most
}

// New starts a scaling of the pieces in which H is Frame·Frameᵀ, times the warm start of a block if
// warm returns one, which must be lower triangular. Directions that the pieces reach by less than noise are not magnified.
func New(r *run.Run, pieces []flag.Pieces, caps []float64, noise float64, warm func(b int) (dense.Mat, bool)) *Scaling {
	m := len(caps)
	s := &Scaling{Blocks: make([]*Block, len(pieces)), run: r, caps: caps, logits: make([]float64, m)}
	count, blocks := 0, make([]Block, len(pieces))
	for _, p := range pieces {
		count += p.Len()
	}
	byBlock := lp.NewSparse(m, len(pieces), count)
	for i, p := range pieces {
		blocks[i].Given, s.Blocks[i] = p, &blocks[i]
		for j, k := range p.Owner {
			byBlock.Add(k, float64(p.Dim(j)))
		}
		byBlock.Finish()
	}
	s.dims = byBlock.Transpose()
	s.widths = make([]float64, m)
	for k := range s.widths {
		_, dims := s.dims.Column(k)
		s.widths[k] = max(1, floats.Sum(dims)/dimsPerWidth)
	}
	s.schedule = newSchedule(s.Blocks)
	s.allocate()
	s.EachBlock(3, func(i int, b *Block) {
		start, ok := warm(i)
		b.begin(r, noise, start, ok)
	})
	for _, b := range s.Blocks {
		for j, k := range b.Given.Owner {
			s.logits[k] += b.change[j]
		}
	}
	return s
}

// begin sets the frame and the scaled pieces, and leaves in change the pieces' log-determinants
// relative to the frame.
func (b *Block) begin(r *run.Run, noise float64, start dense.Mat, warm bool) {
	n := b.Size()
	b.Move = dense.Identity(n)
	if n == 1 || b.Given.Len() == 0 {
		b.Frame = dense.Identity(n)
		return
	}
	scaled := flag.Family{Vectors: b.Scaled, Start: b.Given.Start}
	scaled.Each(r, func(j int) {
		scaled.Span(j).Copy(b.Given.Span(j))
		dense.OrthonormalizeRows(scaled.Span(j))
	})
	gram := dense.Gram(r, b.Scaled)
	gram.AddDiagonal(max(noise*noise, 1e-15*float64(n)) * gram.Trace() / float64(n))
	// Reversing the order of the coordinates turns an upper triangle into a lower one.
	slices.Reverse(gram.Data)
	dense.Cholesky(r, gram, 0)
	b.Frame = dense.Inverse(r, gram)
	slices.Reverse(b.Frame.Data)
	b.apply(r, b.Frame)
	b.Scaled, b.trial = b.trial, b.Scaled
	clear(b.change)
	if warm {
		slices.Reverse(gram.Data)
		dense.MulLower(r, b.Move, dense.Lower(gram), start)
		b.Move.Scale(math.Exp(-dense.LogDiagonal(b.Move) / float64(n)))
		b.apply(r, b.Move)
		b.Scaled, b.trial = b.trial, b.Scaled
	}
}

// apply puts the pieces, moved by a lower triangular g, in trial, and the changes of their log-determinants in change.
func (b *Block) apply(r *run.Run, g dense.Mat) {
	start := b.Given.Start
	dense.MulRuns(r, b.trial, b.Scaled, g, start, b.Given.Flops(), func(j int) {
		b.change[j] = 2 * dense.Orthonormalize(b.trial.Band(start[j], start[j+1]), g.Cols)
	})
}

// extreme is a logit beyond the reach of any scaling.
const extreme = 1e6

// Cool sets the coldness T. It adds T·reduced to the logits and −T·price to the levels of the slacks.
func (s *Scaling) Cool(coldness float64, reduced, prices []float64) {
	for k, c := range reduced {
		s.logits[k] += max(-extreme, min(extreme, coldness*c))
	}
	for i, b := range s.Blocks {
		b.level -= coldness * prices[i]
	}
}

func sigmoid(t float64) float64 {
	if t < -saturated {
		return 0
	} else if t > saturated {
		return 1
	}
	return 1 / (1 + math.Exp(-t))
}

// saturated is the logit beyond which the sigmoid is 0 or 1 to working precision.
const saturated = 45

// dimsPerWidth sets the width of a large subspace's softplus. Its logit moves with its dimension, so
// at width 1 its x would jump from 0 to the cap within a small part of a Newton step.
const dimsPerWidth = 4

// termChange returns the change of subspace k's term of F when its logit changes.
func (s *Scaling) termChange(k int, change float64) float64 {
	width := s.widths[k]
	return s.caps[k] * width * softplusChange(s.logits[k]/width, s.share[k], change/width)
}

// softplusChange returns softplus(t + change) − softplus(t), given sigmoid(t), without cancellation.
func softplusChange(t, sigmoid, change float64) float64 {
	switch {
	case max(t, t+change) < -saturated:
		return 0
	case min(t, t+change) > saturated:
		return change
	case math.Abs(change) < 1e-3:
		return sigmoid * change * (1 + (1-sigmoid)*change*(0.5+(1-2*sigmoid)*change/6))
	}
	return max(t+change, 0) - max(t, 0) + math.Log((1+math.Exp(-math.Abs(t+change)))/(1+math.Exp(-math.Abs(t))))
}

// Fixed starts a scaling of the pieces at a given x. A block that x does not fill has a slack.
func Fixed(r *run.Run, pieces []flag.Pieces, x []float64, noise float64, full bool, warm func(b int) (dense.Mat, bool)) *Scaling {
	s := New(r, pieces, x, noise, warm)
	for k := range s.logits {
		s.logits[k] = extreme
	}
	for _, b := range s.Blocks {
		if full {
			b.level = -extreme
		}
	}
	if !full {
		s.Balance(0.05)
	}
	return s
}

// Tight starts a scaling at an x that fills every block, to be carried on to a tiny gradient. F is then
// constant in the scalar directions, where rounding errors would swamp the steps; so they are left out.
func Tight(r *run.Run, pieces []flag.Pieces, x []float64, noise float64, warm func(b int) (dense.Mat, bool)) *Scaling {
	s := Fixed(r, pieces, x, noise, true, warm)
	s.traceless, s.cg.MaxSteps = true, mostCG
	return s
}

// Cold is the warm start that is never there.
func Cold(int) (dense.Mat, bool) { return dense.Mat{}, false }
