package lp

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// These were measured on random graphs, grids and random sets of 3 and of 20 elements.
const (
	// A factor that costs fewer products with A·D·Aᵀ than this is faster than conjugate gradients.
	cheapFactor = 50
	firstKept   = 0.3 // columns for each equation; the factor of so few has almost no fill
	growth      = 1.2 // of their number, which can triple the cost of the factor
	// Conjugate gradients may take this many steps, and the work of so many factors, before the
	// preconditioner must grow.
	patientSteps, patientFactors = 50, 4
)

// newtonSystem solves the systems in A·D·Aᵀ of one run of the interior-point method.
//
// It factors the whole matrix where that is cheap. But the factor of a random family fills in, however
// sparse A is. It then uses conjugate gradients, preconditioned by the factor of the columns that
// weigh most. Their number grows whenever the steps cost more than the factor.
type newtonSystem struct {
	a        *Sparse
	diagonal []float64
	whole    *normalEquations // nil while conjugate gradients are in use
	refused  float64          // a budget that the whole factor is known to exceed

	part  *normalEquations // the preconditioner
	kept  float64          // about how many columns it has
	spent float64          // the work of the steps since it was made

	residual, direction, image []float64
}

func newNewtonSystem(r *run.Run, a *Sparse, mayIterate bool) *newtonSystem {
	n := &newtonSystem{a: a}
	budget := math.Inf(1)
	if mayIterate {
		budget = cheapFactor * n.productWork()
	}
	n.tryWhole(r, budget)
	if n.whole == nil {
		n.residual, n.direction, n.image = make([]float64, a.Rows), make([]float64, a.Rows), make([]float64, a.Rows)
		n.kept = firstKept * float64(a.Rows)
	}
	return n
}

func (n *newtonSystem) tryWhole(r *run.Run, budget float64) {
	n.whole, n.refused = newNormalEquations(r, n.a, budget), budget
}

// productWork is that of one product with A·D·Aᵀ.
func (n *newtonSystem) productWork() float64 { return float64(2*len(n.a.Index) + 4*n.a.Cols()) }

// stepWork is that of one step of conjugate gradients: a product, a solve and five passes over vectors.
func (n *newtonSystem) stepWork() float64 {
	return n.productWork() + float64(2*len(n.part.sparse.Index)+len(n.part.core.Data)/2+10*n.a.Rows)
}

// partWork is that of making the preconditioner: choosing its columns, ordering and factoring.
func (n *newtonSystem) partWork() float64 { return 10*n.productWork() + 2*n.part.work }

// factor prepares for systems with this diagonal D.
func (n *newtonSystem) factor(r *run.Run, diagonal []float64) {
	n.diagonal = diagonal
	if n.part != nil {
		n.adapt(r)
	}
	n.part, n.spent = nil, 0
	if n.whole != nil {
		n.whole.factor(r, diagonal)
		return
	}
	columns, weights := n.a.heaviest(diagonal, int(n.kept))
	n.part = newNormalEquations(r, &columns, math.Inf(1))
	n.part.factor(r, weights)
}

// adapt keeps more columns if the latest steps cost much more than their preconditioner. It moves
// to the whole factor if that would cost little more than the preconditioner.
func (n *newtonSystem) adapt(r *run.Run) {
	if n.spent > 2*n.partWork() {
		n.kept *= growth
	}
	budget := growth*n.part.work + n.spent/patientFactors
	if n.kept >= float64(n.a.Cols()) {
		budget = math.Inf(1)
	}
	if budget > growth*n.refused {
		n.tryWhole(r, budget)
	}
}

// solve sets x to a solution for the right-hand side b. Conjugate gradients start from the given x,
// and end when the sizes of the residuals add up to at most allowed.
func (n *newtonSystem) solve(r *run.Run, x, b []float64, allowed float64) {
	for n.whole == nil {
		if n.iterate(r, x, b, allowed) {
			return
		}
		n.factor(r, n.diagonal)
	}
	copy(x, b)
	n.whole.solve(x)
}

// iterate improves x by conjugate gradients. It returns false if they take too long.
//
// It judges by the plain residual, which is what the step will add to the violation of A·x = b.
// The preconditioned one hides the directions in which a degenerate LP is nearly singular.
func (n *newtonSystem) iterate(r *run.Run, x, b []float64, allowed float64) bool {
	n.apply(n.image, x)
	copy(n.residual, b)
	dense.Axpy(-1, n.image, n.residual)
	clear(n.direction)
	previous := 1.0
	for range patientSteps + int(patientFactors*n.partWork()/n.stepWork()) {
		r.Check()
		if sumOfSizes(n.residual) <= allowed {
			return true
		}
		n.spent += n.stepWork()
		copy(n.image, n.residual)
		n.part.solve(n.image)
		size := dense.Dot(n.residual, n.image)
		dense.Scale(size/previous, n.direction)
		dense.Axpy(1, n.image, n.direction)
		n.apply(n.image, n.direction)
		curvature := dense.Dot(n.direction, n.image)
		if !(size > 0 && curvature > 0) {
			return true
		}
		dense.Axpy(size/curvature, n.direction, x)
		dense.Axpy(-size/curvature, n.image, n.residual)
		if n.onlySkippedRemain(size, x, b) {
			return true
		}
		previous = size
	}
	return false
}

// onlySkippedRemain reports whether the preconditioned residual, of the given squared size, is down
// to rounding. What is left of the plain one is then in equations whose pivots the factor skipped.
func (n *newtonSystem) onlySkippedRemain(size float64, x, b []float64) bool {
	return size < rounding*rounding*dense.Dot(x, b)
}

// apply sets out to A·D·Aᵀ·in.
func (n *newtonSystem) apply(out, in []float64) {
	clear(out)
	for k, d := range n.diagonal {
		n.a.Axpy(k, d*n.a.Dot(k, in), out)
	}
}

func sumOfSizes(v []float64) (sum float64) {
	for _, entry := range v {
		sum += math.Abs(entry)
	}
	return sum
}
