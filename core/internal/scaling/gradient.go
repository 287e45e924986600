package scaling

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
)

const (
	// A block of this size has its derivatives taken in single precision, where that is faster.
	roughSize = 32
	// These keep the gradient, and every eigenvalue of the shifted Hessian, far above the errors of singles.
	roughGradient, roughShift = 2e-4, 3e-6
)

// Measure updates X and the gradient Σ x_k·P_k + slack − I. It returns the greatest root mean
// square of the gradient's eigenvalues in any block.
func (s *Scaling) Measure() float64 { return s.measure(false) }

// measureRoughly is Measure to a few digits.
func (s *Scaling) measureRoughly() float64 {
	if s.trend > roughGradient && slices.ContainsFunc(s.Blocks, (*Block).mayBeRough) {
		if size := s.measure(true); size > roughGradient {
			return size
		}
	}
	return s.Measure()
}

func (s *Scaling) measure(roughly bool) (worst float64) {
	s.updateX()
	s.EachBlock(1, func(i int, b *Block) { b.measure(s, s.pull(i), roughly) })
	for i := range s.Blocks {
		worst = max(worst, s.Gradient(i))
	}
	return worst
}

// Gradient returns the size that the last Measure found in one block.
func (s *Scaling) Gradient(block int) float64 {
	b := s.Blocks[block]
	return dense.Norm(b.part(s.gradient).Data) / math.Sqrt(float64(b.Size()))
}

// Excess returns the trace of that gradient: by how much the load of the block exceeds its size.
func (s *Scaling) Excess(block int) float64 {
	return s.Blocks[block].part(s.gradient).Trace() - s.pull(block)
}

func (s *Scaling) updateX() {
	for k, logit := range s.logits {
		share := sigmoid(logit / s.widths[k])
		s.share[k], s.X[k], s.slope[k] = share, s.caps[k]*share, s.caps[k]*share*(1-share)/s.widths[k]
	}
}

func (b *Block) measure(s *Scaling, pull float64, roughly bool) {
	gradient := b.part(s.gradient)
	switch {
	case b.Size() == 1:
		gradient.Data[0] = math.Exp(b.level)
		for _, k := range b.Given.Owner {
			gradient.Data[0] += s.X[k]
		}
	case roughly && b.mayBeRough():
		b.rough.load(s, b, gradient, 1e-9)
	default:
		b.precise.load(s, b, gradient, 0)
	}
	if b.center = 1 - pull/float64(b.Size()); s.traceless {
		b.center = gradient.Trace() / float64(b.Size())
	}
	gradient.AddDiagonal(-b.center)
}

// mayBeRough reports whether singles would be faster for the block.
func (b *Block) mayBeRough() bool { return dense.FastSingles && b.Size() >= roughSize }

// load sets out to Σ x_k·P_k + slack, without the terms up to floor.
func (t *termsIn[T]) load(s *Scaling, b *Block, out dense.Mat, floor float64) {
	n := b.Size()
	t.place(b)
	b.choose(s, floor)
	rows := t.gather(s, b, t.left, math.Sqrt)
	if b.slackTrace() > max(floor, 1e-17) {
		dense.Convert(s.run, t.left.Band(rows, rows+n), math.Exp(b.level/2), b.Move)
		rows += n
	}
	t.symmetric(s, out, t.left.Band(0, rows), t.left.Band(0, rows))
}
