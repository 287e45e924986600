package scaling

import (
	"math"

	"hitsub/core/internal/dense"
)

// Newton's method on F. Each step moves the pieces, so that H is always the identity, and a
// direction is a symmetric matrix Z for each block, with H ← exp(Z).

const (
	maxStep         = 5.0       // the greatest eigenvalue of a step; further out the quadratic model is useless
	firstDamping    = 0.5       // the shift of the Hessian, relative to the size of the gradient
	leastDamping    = 0.2       // far from the minimum; with less, conjugate gradients cost more than the steps save
	forcing         = 0.3       // the accuracy of a step far from the minimum
	armijo          = 0.05      // the share of the predicted decrease that a step must deliver
	firstCG, mostCG = 100, 1600 // steps of conjugate gradients
	halvings        = 12
)

// newton is the state of the method that spans the blocks.
type newton struct {
	damping, shift float64
	stride         float64   // how far the scalars may move at once; it grows while they keep using it up
	share, slope   []float64 // by subspace: x/cap, and the derivative of x by its logit
	traces         []float64 // by subspace, scratch
	gradient, step []float64 // the matrices of the blocks, one after another
	coarse         dense.Mat // the factored Hessian in the directions that are scalar on each block
	scalars, sums  []float64 // by block, scratch: a scalar direction, and the traces that it answers
	cg             dense.ConjugateGradient
	products       int  // with the Hessian, so far
	traceless      bool // whether the scalar directions are left out
}

// work is the scratch of one block.
type work struct {
	offset      int // of its matrix in gradient and step
	trial, live dense.Mat
	livePiece   []int
	liveStart   []int
	change      []float64 // by piece
	slack       dense.Mat // empty if negligible
	half, spare dense.Mat // exp of half the step's traceless part, and scratch
	mean        float64   // the mean eigenvalue of the step
	radius      float64   // the spectral radius of its traceless part
	growth      float64   // the change of the block's own terms of F

	rough                  bool // the products with the Hessian are in single precision
	roughLive, roughFactor dense.Single
}

func (s *Scaling) allocate() {
	entries, total := 0, 0
	for _, b := range s.Blocks {
		n := b.Size()
		b.offset = entries
		entries += n * n
		total += b.Given.Len()
		if n > 1 {
			total += 3*n*b.Given.Vectors.Rows + 2*n*n
		}
	}
	m, blocks := len(s.caps), len(s.Blocks)
	room := make([]float64, total+2*entries+4*m+blocks*(blocks+2))
	matrix := func(rows, cols int) (a dense.Mat) {
		a, room = dense.Mat{Rows: rows, Cols: cols, Stride: cols, Data: room[:rows*cols]}, room[rows*cols:]
		return a
	}
	vector := func(n int) []float64 { return matrix(1, n).Data }
	for _, b := range s.Blocks {
		b.change = vector(b.Given.Len())
		if n, rows := b.Size(), b.Given.Vectors.Rows; n > 1 {
			b.Scaled, b.trial, b.live = matrix(rows, n), matrix(rows, n), matrix(rows, n)
			b.half, b.spare = matrix(n, n), matrix(n, n)
			b.livePiece, b.liveStart = make([]int, 0, b.Given.Len()), make([]int, 1, b.Given.Len()+1)
		}
	}
	s.gradient, s.step = vector(entries), vector(entries)
	s.X, s.share, s.slope, s.traces = vector(m), vector(m), vector(m), vector(m)
	s.coarse, s.scalars, s.sums = matrix(blocks, blocks), vector(blocks), vector(blocks)
	s.damping, s.stride = firstDamping, maxStep
	s.cg = dense.ConjugateGradient{Apply: s.hessian, Precondition: s.precondition, MaxSteps: firstCG}
}

// part returns the block's matrix within a direction.
func (b *Block) part(direction []float64) dense.Mat {
	n := b.Size()
	return dense.Mat{Rows: n, Cols: n, Stride: n, Data: direction[b.offset:][:n*n]}
}

// Measure updates X and the gradient Σ x_k·P_k + slack − I. It returns the greatest root mean
// square of the gradient's eigenvalues in any block.
func (s *Scaling) Measure() float64 {
	s.updateX()
	s.EachBlock(1, func(_ int, b *Block) { b.measure(s) })
	worst := 0.0
	for i, b := range s.Blocks {
		if s.traceless {
			b.part(s.gradient).AddDiagonal(-b.part(s.gradient).Trace() / float64(b.Size()))
		}
		worst = max(worst, s.Gradient(i))
	}
	return worst
}

// Gradient returns the size that the last Measure found in one block.
func (s *Scaling) Gradient(block int) float64 {
	b := s.Blocks[block]
	return dense.Norm(b.part(s.gradient).Data) / math.Sqrt(float64(b.Size()))
}

func (s *Scaling) updateX() {
	for k, logit := range s.logits {
		share := sigmoid(logit / s.widths[k])
		s.share[k], s.X[k], s.slope[k] = share, s.caps[k]*share, s.caps[k]*share*(1-share)/s.widths[k]
	}
}

// measure leaves other pieces live than the Hessian needs, so linearize must come before a product with that.
func (b *Block) measure(s *Scaling) {
	gradient := b.part(s.gradient)
	if b.Size() == 1 {
		gradient.Data[0] = math.Exp(b.level) - 1
		for _, k := range b.Given.Owner {
			gradient.Data[0] += s.X[k]
		}
		return
	}
	dense.SetGram(s.run, gradient, 1, b.gather(s, b.trial, 0, math.Sqrt))
	gradient.AddDiagonal(-1)
	if b.slackTrace() < 1e-17 {
		b.slack = dense.Mat{}
		return
	}
	if b.slack.Rows == 0 {
		b.slack = dense.New(b.Size(), b.Size())
	}
	dense.SetGram(s.run, b.slack, math.Exp(b.level), b.Move)
	dense.Axpy(1, b.slack.Data, gradient.Data)
}

func (b *Block) slackTrace() float64 {
	if b.level < -10*saturated {
		return 0
	}
	return math.Exp(b.level) * dense.Dot(b.Move.Data, b.Move.Data)
}

// takeStep takes one damped Newton step from the point of the last Measure, whose result was size.
// It returns the spectral radius of the step's traceless part, roughly, and whether F would fall.
func (s *Scaling) takeStep(size float64) (shear float64, moved bool) {
	s.run.Check()
	s.shift = s.damping * min(size, 1)
	s.linearize(size)
	s.cg.Tolerance = max(min(forcing, math.Sqrt(size)), 1e-2)
	if !s.cg.Solve(s.step, s.gradient) { // steps that are always cut short converge like 1/k
		s.cg.MaxSteps = min(2*s.cg.MaxSteps, mostCG)
	}
	descent := -dense.Dot(s.step, s.gradient)

	s.EachBlock(0.1, func(_ int, b *Block) { b.radius = b.prepare(s) })
	reach := 0.0
	for _, b := range s.Blocks {
		reach, shear = max(reach, math.Abs(b.mean)+b.radius), max(shear, b.radius)
	}
	length := min(1, s.stride/reach, maxStep/shear)
	for tries := range halvings {
		// F is known to a few roundings for each dimension.
		if s.try(-length) <= armijo*length*descent+2e-15*float64(len(s.gradient)) {
			s.accept(-length)
			if tries == 0 && length*reach > 0.9*s.stride {
				s.stride *= 2
			} else if tries > 0 {
				s.stride = max(maxStep, length*reach)
			}
			if length == 1 {
				s.damping = max(s.damping/2, min(leastDamping, 100*size+1e-3))
			} else if tries > 0 || length*shear > 0.9*maxStep {
				s.damping = min(s.damping*2, 1e3)
			}
			return length * shear, true
		}
		length /= 2
	}
	return 0, false
}

// prepare takes the trace out of the block's step, and estimates the step's spectral radius.
func (b *Block) prepare(s *Scaling) float64 {
	z := b.part(s.step)
	b.mean = z.Trace() / float64(b.Size())
	z.AddDiagonal(-b.mean)
	if norm := dense.Norm(z.Data); norm < 1 {
		return norm
	}
	dense.SetGram(s.run, b.half, 1, z)
	dense.SetGram(s.run, b.spare, 1, b.half)
	// tr Z⁸ / tr Z⁶ approaches the square of the radius from below.
	return math.Sqrt(dense.Dot(b.spare.Data, b.spare.Data) / dense.Dot(b.spare.Data, b.half.Data))
}

// try returns the change of F along the step, and keeps what accept needs.
func (s *Scaling) try(length float64) float64 {
	s.EachBlock(1.5, func(_ int, b *Block) { b.try(s, length) })
	change := 0.0
	clear(s.traces)
	for _, b := range s.Blocks {
		change += b.growth
		for j, k := range b.Given.Owner {
			s.traces[k] += b.change[j] + length*b.mean*float64(b.Given.Dim(j))
		}
	}
	for k, delta := range s.traces {
		change += s.termChange(k, delta)
	}
	return change
}

func (b *Block) try(s *Scaling, length float64) {
	n, before := b.Size(), b.slackTrace()
	logDet := length * b.mean * float64(n)
	after := before
	if n > 1 {
		logDet += 2 * b.exponential(s, length/2, math.Abs(length)*b.radius/2)
		b.apply(s.run, b.half)
		if b.slack.Rows > 0 {
			dense.Mul(s.run, b.spare, 1, b.slack, b.half, 0)
			after = dense.Dot(b.spare.Data, b.half.Data)
		}
	}
	b.growth = after*math.Exp(length*b.mean) - before - logDet
}

// exponential sets half to a positive definite matrix near exp(length·Z), whose exponent has about
// the given radius, and returns its log-determinant.
func (b *Block) exponential(s *Scaling, length, radius float64) float64 {
	squarings := 0
	for ; radius > 0.6; radius /= 2 {
		length /= 2
		squarings++
	}
	z := b.part(s.step)
	dense.SetGram(s.run, b.half, length*length/2, z)
	dense.Axpy(length, z.Data, b.half.Data)
	b.half.AddDiagonal(1)
	b.spare.Copy(b.half)
	dense.Cholesky(s.run, b.spare, 0)
	logDet := 2 * dense.LogDiagonal(b.spare)
	for range squarings {
		dense.SetGram(s.run, b.spare, 1, b.half)
		b.half, b.spare, logDet = b.spare, b.half, 2*logDet
	}
	return logDet
}

func (s *Scaling) accept(length float64) {
	dense.Axpy(1, s.traces, s.logits)
	s.EachBlock(0.1, func(_ int, b *Block) {
		if b.level += length * b.mean; b.Size() > 1 {
			b.Scaled, b.trial = b.trial, b.Scaled
			dense.Mul(s.run, b.spare, 1, b.Move, b.half, 0)
			b.Move, b.spare = b.spare, b.Move
		}
	})
}

// Correction returns Newton's step for a scaling of one block whose true gradient, too small for
// Measure to see, is a multiple of the given one. Measure must have been called.
func (s *Scaling) Correction(gradient dense.Mat) dense.Mat {
	s.shift = 1e-9
	s.linearize(0)
	step := dense.New(gradient.Rows, gradient.Cols)
	s.cg.Tolerance, s.cg.MaxSteps = 1e-9, 500
	s.cg.Solve(step.Data, gradient.Data)
	step.Scale(-1)
	return step
}
