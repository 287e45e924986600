package scaling

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
)

// Newton's method on F. Each step moves the pieces, so that H is always the identity, and a
// direction is a symmetric matrix Z for each block, with H ← exp(Z).

const (
	maxStep         = 5.0       // the greatest eigenvalue of a step; further out the quadratic model is useless
	firstDamping    = 0.3       // the shift of the Hessian, relative to the size of the gradient
	leastDamping    = 0.2       // far from the minimum; with less, conjugate gradients cost more than the steps save
	forcing         = 0.35      // the accuracy of a step far from the minimum
	leastForcing    = 0.03      // near it; one more Newton step costs less than more accuracy would
	scalarShift     = 0.25      // the share of the shift that applies to the scalars, whose model holds further out
	armijo          = 0.05      // the share of the predicted decrease that a step must deliver
	firstCG, mostCG = 100, 1600 // steps of conjugate gradients
	halvings        = 12
	// A long step along a curved valley raises the gradient, which the next step brings down again.
	// A shift that followed it would halt the progress along the valley. So it rises by at most this factor.
	mostRise = 1.5
)

// newton is the state of the method that spans the blocks.
type newton struct {
	damping, shift float64
	trend          float64   // the size of the gradient, except that it rises only slowly
	stride         float64   // how far the scalars may move at once; it grows while they keep using it up
	boldness       float64   // the same for Balance, as a multiple of its first reach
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
	offset      int       // of its matrix in gradient and step
	trial       dense.Mat // like Scaled, it is the start of storage with two more squares
	stack       dense.Mat // storage of that size
	change      []float64 // by piece
	root, spare dense.Mat // a factor of exp of the step's traceless part, and scratch
	mean        float64   // the mean eigenvalue of the step
	radius      float64   // the spectral radius of its traceless part
	growth      float64   // the change of the block's own terms of F
	live
}

func (s *Scaling) allocate() {
	entries, total := 0, 0
	for _, b := range s.Blocks {
		n := b.Size()
		b.offset = entries
		entries += n * n
		total += b.Given.Len()
		if n > 1 {
			total += 3*n*b.Given.Vectors.Rows + 8*n*n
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
			b.Scaled, b.trial, b.stack = matrix(rows+2*n, n).Band(0, rows), matrix(rows+2*n, n).Band(0, rows), matrix(rows+2*n, n)
			b.root, b.spare = matrix(n, n), matrix(n, n)
		}
	}
	s.gradient, s.step = vector(entries), vector(entries)
	s.X, s.share, s.slope, s.traces = vector(m), vector(m), vector(m), vector(m)
	s.coarse, s.scalars, s.sums = matrix(blocks, blocks), vector(blocks), vector(blocks)
	s.damping, s.trend, s.stride, s.boldness = firstDamping, 1, maxStep, 1
	s.cg = dense.ConjugateGradient{Apply: s.hessian, Precondition: s.precondition, MaxSteps: firstCG}
}

// part returns the block's matrix within a direction.
func (b *Block) part(direction []float64) dense.Mat {
	n := b.Size()
	return dense.Mat{Rows: n, Cols: n, Stride: n, Data: direction[b.offset:][:n*n]}
}

// slackTrace returns the term of the slack in F.
func (b *Block) slackTrace() float64 { return slackTerm(b.level, b.Move) }

func slackTerm(level float64, move dense.Mat) float64 {
	if level < -10*saturated {
		return 0
	}
	return math.Exp(level) * dense.Dot(move.Data, move.Data)
}

// takeStep takes one damped Newton step from the point of the last Measure, whose result was size.
// It returns the spectral radius of the step's traceless part, roughly, and whether F would fall.
func (s *Scaling) takeStep(size float64) (shear float64, moved bool) {
	s.run.Check()
	fast := size < s.trend/10
	s.trend = min(size, mostRise*s.trend, 1)
	if s.shift = s.damping * s.trend; fast && slices.ContainsFunc(s.Blocks, (*Block).mayBeRough) {
		s.shift = max(s.shift, roughShift) // so small a shift does not slow a scaling that converges fast
	}
	s.linearize(size)
	s.cg.Tolerance = max(min(forcing/max(1, size), math.Sqrt(size)), leastForcing)
	if !s.cg.Solve(s.step, s.gradient) { // steps that are always cut short converge like 1/k
		s.cg.MaxSteps = max(s.cg.MaxSteps, min(2*s.cg.MaxSteps, mostCG))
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

// prepare takes the trace out of the block's step, squares it, and estimates its spectral radius.
func (b *Block) prepare(s *Scaling) float64 {
	z := b.part(s.step)
	b.mean = z.Trace() / float64(b.Size())
	if z.AddDiagonal(-b.mean); b.Size() == 1 {
		return 0
	}
	dense.SetGram(s.run, b.square(), 1, z)
	if bound := math.Sqrt(b.square().Norm()); bound < longestTaylor {
		return bound
	}
	dense.SetGram(s.run, b.spare, 1, b.square())
	// tr Z⁸ / tr Z⁶ approaches the square of the radius from below.
	return math.Sqrt(b.spare.Dot(b.spare) / b.spare.Dot(b.square()))
}

// square returns the place of the square of the step.
func (b *Block) square() dense.Mat { return b.stack.Band(0, b.Size()) }

// try returns the change of F along the step, and keeps what accept needs.
func (s *Scaling) try(length float64) float64 {
	s.EachBlock(1.5, func(_ int, b *Block) { b.try(s, length) })
	for i, b := range s.Blocks {
		s.scalars[i] = length * b.mean
	}
	change := s.springChange(s.scalars)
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
	logDet, move := length*b.mean*float64(b.Size()), b.Move
	if b.Size() > 1 {
		b.exponential(s, length)
		logDet += 2 * dense.LogDiagonal(b.root)
		b.apply(s.run, b.root)
		move = b.spare
		dense.MulLower(s.run, move, b.Move, b.root)
	}
	b.growth = slackTerm(b.level+length*b.mean, move) - b.slackTrace() - logDet
}

const (
	// longestTaylor is the greatest spectral radius for which I + Z + Z²/2 stands in for exp Z.
	longestTaylor = 0.6
	// leastBend is an error of exp Z that costs F nothing. To lower it, the squarings would add more rounding than they remove.
	leastBend = 1e-10
)

// exponential sets root to a lower triangular matrix whose product with its transpose is near exp(length·Z).
//
// The error bends the step off its geodesic, and must stay below the gradient. Where x lies near the boundary of
// the polytope, F has a long valley with a nearly flat floor, and a bent step would lose more on its walls than it gains.
func (b *Block) exponential(s *Scaling, length float64) {
	squarings, bend := 0, math.Pow(math.Abs(length)*b.radius, 3)/6
	for math.Abs(length)*b.radius > longestTaylor || bend > max(s.trend, leastBend) {
		squarings, length, bend = squarings+1, length/2, bend/4
	}
	dense.Convert(s.run, b.spare, length*length/2, b.square())
	dense.Axpy(length, b.part(s.step).Data, b.spare.Data)
	b.spare.AddDiagonal(1)
	for range squarings {
		dense.SetGram(s.run, b.root, 1, b.spare)
		b.root, b.spare = b.spare, b.root
	}
	dense.Cholesky(s.run, b.spare, 0)
	b.root.CopyT(s.run, dense.Upper(b.spare))
}

func (s *Scaling) accept(length float64) {
	dense.Axpy(1, s.traces, s.logits)
	for _, b := range s.Blocks {
		if b.level += length * b.mean; b.Size() > 1 {
			b.Scaled, b.trial = b.trial, b.Scaled
			b.Move, b.spare = b.spare, b.Move
		}
	}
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
