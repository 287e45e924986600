package dense

// ConjugateGradient solves a symmetric positive semidefinite system, given by its action.
type ConjugateGradient struct {
	Apply        func(out, in []float64)
	Precondition func(out, in []float64) // nil for none
	Tolerance    float64                 // the wanted reduction of the preconditioned residual
	MaxSteps     int
	// Enough, if not nil, is told after each step by how much that lowered xᵀ·A·x − 2·bᵀ·x, and may end the method.
	Enough  func(steps int, gain float64) bool
	scratch []float64
}

// Solve sets x to an approximate solution for the right-hand side b. It returns false if it used all MaxSteps.
func (c *ConjugateGradient) Solve(x, b []float64) bool {
	n := len(b)
	if len(c.scratch) < 3*n {
		c.scratch = make([]float64, 3*n)
	}
	residual, direction, image := c.scratch[:n], c.scratch[n:2*n], c.scratch[2*n:3*n]
	clear(x)
	clear(direction)
	copy(residual, b)
	var first, previous float64
	for step := range c.MaxSteps {
		guide := residual
		if c.Precondition != nil {
			guide = image
			c.Precondition(guide, residual)
		}
		size := Dot(residual, guide)
		if step == 0 {
			first, previous = size, size
		}
		if !(size > c.Tolerance*c.Tolerance*first) {
			return true
		}
		Scale(size/previous, direction)
		Axpy(1, guide, direction)
		c.Apply(image, direction)
		curvature := Dot(direction, image)
		if !(curvature > 0) {
			return true
		}
		Axpy(size/curvature, direction, x)
		Axpy(-size/curvature, image, residual)
		previous = size
		if c.Enough != nil && c.Enough(step+1, size*size/curvature) {
			return true
		}
	}
	return false
}
