package bl

import (
	"math"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

const roundoff = 0x1p-52

// graded minimises in floats. Along a flag of tight subspaces the infimum is the sum of those for the
// graded pieces. With doubtGaussians, Gaussians that may be due to rounding void the whole estimate.
func graded(r *run.Run, d datum, u []float64, result *core.Result, doubtGaussians bool) (e estimate) {
	n, proof := d.Dimension(), result.Float
	units := slices.Repeat([]float64{1}, n)
	if proof != nil {
		units = proof.Units
	}
	// Changing a map's basis, or the coordinates, changes the constant by a determinant.
	for _, unit := range units {
		e.logValue -= math.Log(unit)
	}
	rows := func(k int) dense.Mat {
		b := d.Vectors(k).Dense().Clone()
		for i := range b.Rows {
			for j, unit := range units {
				b.Row(i)[j] /= unit
			}
		}
		return b
	}
	skew := 1.0
	for k, exponent := range u {
		r.Check()
		if proof != nil && exponent > 0 {
			skew = max(skew, dependence(rows(k)))
		}
		e.logValue -= exponent * logVolume(rows(k))
	}
	if proof == nil { // coordinate projections, for which H = I is optimal
		for k := range u {
			e.gaussians = append(e.gaussians, inverseGram(rows(k)))
		}
		if n <= largestIdentity {
			e.transform = dense.Identity(n)
		}
		e.found, e.attained = !math.IsNaN(e.logValue) && !math.IsInf(e.logValue, 0), true
		return e
	}

	whole, _ := result.Graded()
	exponents := core.Numbers{Floats: u}.Values()
	tight := whole.Coarsen(func(step int) bool {
		return exceeds(excess(result.Meets(step), exponents, result.Dims[step]), -boundary*float64(n))
	})
	least := minimize(r, tight, u, proof.Tol)
	e.found, e.logValue, e.magnified = least.state != failed, e.logValue-least.value/2, skew*least.magnified
	if e.split = tight.Blocks() > 1; e.found && e.split {
		least = minimize(r, whole.Coarsen(func(int) bool { return false }), u, proof.Tol)
		if least.state == attained && roundoff*least.magnified > accuracy {
			least.state, e.found = approached, !doubtGaussians
		}
	}
	if e.attained = least.state == attained; e.attained {
		root := dense.Product(r, whole.Basis.T(), least.root)
		for k := range u {
			e.gaussians = append(e.gaussians, inverseGram(dense.Product(r, rows(k), root)))
		}
		for j, unit := range units {
			dense.Scale(1/unit, root.Row(j))
		}
		e.transform = root.T()
	}
	return e
}

type convergence int

const (
	failed convergence = iota
	approached
	attained
)

type infimum struct {
	value     float64
	root      dense.Mat // a square root of H in the first block
	state     convergence
	magnified float64 // the greatest derivative of a piece's log volume by its rows
}

// minimize returns the infimum for the graded pieces.
// Newton's method converges quadratically to a minimum, but only linearly to a limit at infinity.
func minimize(r *run.Run, g *flag.Graded, u []float64, tol float64) (least infimum) {
	const maxSteps = 200
	pieces := g.Pieces(func(k int) bool { return u[k] > 0 })
	s := scaling.Tight(r, pieces, u, tol, scaling.Cold)
	n := float64(g.Basis.Rows)
	idle := 0 // steps since the gradient last fell by a tenth
	// Exponents just outside the polytope leave a gradient that no H removes.
	outside := func(d scaling.Descent) bool { return d.Gradient < 4*boundary*n }
	d := s.Minimize(scaling.Rule{Done: func(d scaling.Descent) bool {
		idle++
		if d.Gradient < 0.9*d.Before {
			idle = 0
		}
		lost := d.Steps > maxSteps || d.Travelled > -4*math.Log(tol)
		return settled(d.Gradient, n, d.Travelled) || lost || outside(d) && idle > 3
	}})
	if !settled(d.Gradient, n, d.Travelled) && !outside(d) {
		return least
	}
	state := approached
	if d.Gradient < d.Before/20 || d.Shear < 0.01 || d.Stuck {
		state = attained
	}
	for b, block := range slices.Backward(s.Blocks) {
		root := block.Map(r)
		root.Scale(math.Exp(-logVolume(root.Clone()) / float64(root.Rows)))
		stretch := root.Norm()
		for j, k := range pieces[b].Owner {
			image := dense.Product(r, pieces[b].Span(j), root)
			least.magnified = max(least.magnified, stretch*inverseNorm(image))
			least.value += 2 * u[k] * logVolume(image)
		}
		least.root, least.state = root, state
	}
	return least
}

// settled says whether Newton's method may stop. By convexity, the error is at most the gradient times
// the distance still to go, and that to a good enough point is no more than about the distance covered.
func settled(gradient, n, travelled float64) bool { return gradient*n*(2+travelled) < accuracy/2 }

// asMatrix shares the storage of a matrix without gaps between its rows.
func asMatrix(a dense.Mat) core.Matrix {
	return core.Matrix{Rows: a.Rows, Cols: a.Cols, Numbers: core.Numbers{Floats: a.Data}}
}

// logVolume returns the logarithm of the volume that the rows span, and overwrites them.
func logVolume(a dense.Mat) (sum float64) {
	for i := range a.Rows {
		size := max(slices.Max(a.Row(i)), -slices.Min(a.Row(i)))
		dense.Scale(1/size, a.Row(i))
		sum += math.Log(size)
	}
	return sum + dense.Orthonormalize(a, a.Cols)
}

// inverseGram returns (a·aᵀ)⁻¹, without forming the product.
func inverseGram(a dense.Mat) dense.Mat {
	work := dense.New(a.Rows, a.Cols+a.Rows)
	work.Columns(0, a.Cols).Copy(a)
	work.Columns(a.Cols, work.Cols).AddDiagonal(1)
	dense.Orthonormalize(work, a.Cols)
	return dense.Gram(nil, work.Columns(a.Cols, work.Cols))
}

// inverseNorm is the Frobenius norm of the pseudo-inverse.
func inverseNorm(a dense.Mat) float64 { return math.Sqrt(inverseGram(a).Trace()) }

// condition is at least the condition number of a square matrix, and about that if it is large.
func condition(a dense.Mat) float64 { return a.Norm() * inverseNorm(a) }

// dependence is the inverse of the least singular value of the rows at length 1, roughly. It overwrites them.
func dependence(a dense.Mat) float64 {
	for i := range a.Rows {
		logVolume(a.Band(i, i+1))
	}
	return inverseNorm(a) / math.Sqrt(float64(a.Rows))
}
