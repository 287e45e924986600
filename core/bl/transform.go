package bl

import (
	"math"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// The gradient of the function that gives the constant is Σ u_k·P_{g·S_k} − I, where H = gᵀ·g and S_k is the
// row space of B_k. So a minimum is a change of basis that makes the row spaces isotropic: the Forster transform.

const (
	// mostAnisotropy bounds the root mean square of the eigenvalues of Σ u_k·P_{g·S_k} − I, for a g that is returned.
	// It is about 1e-10 unless rounding g itself to floats does more harm.
	mostAnisotropy = 1e-6
	// largestIdentity is the dimension up to which the transform of coordinate projections is written out.
	largestIdentity = 1024
)

// transform returns the g at which an estimate attains the constant, or nil if floats cannot hold it.
func (d datum) transform(r *run.Run, u []float64, e estimate, complex bool) *core.Matrix {
	g := e.transform
	if complex {
		g = withTurned(g)
	}
	if g = symmetricRoot(r, g); !(d.anisotropy(r, g, u) < mostAnisotropy+e.blur) {
		return nil
	}
	if complex { // the rows of a real form span the real form of the conjugate of the row space
		g = nearestComplex(g, -1)
	}
	matrix := asMatrix(g)
	return &matrix
}

// symmetricRoot returns the positive definite g of determinant 1 for which g² is a multiple of aᵀ·a.
// a has at least as many rows as columns. Only orthogonal matrices act on it, and from the left,
// so each column keeps its relative accuracy, whatever the units of the coordinates.
func symmetricRoot(r *run.Run, a dense.Mat) dense.Mat {
	n := a.Cols
	a = a.Clone()
	a.Scale(1 / max(slices.Max(a.Data), -slices.Min(a.Data)))
	if a.Rows > n {
		span := a.T()
		dense.OrthonormalizeRows(span)
		a = dense.Product(r, span, a)
	}
	// The rows of a become those of D·Vᵀ, in its singular value decomposition. They come from short to long.
	logDet := 0.0
	for _, length := range dense.Jacobi(r, a, n, 4*roundoff) {
		logDet += math.Log(length)
	}
	for i := range n / 2 {
		a.SwapRows(i, n-1-i)
	}
	axes, g := a.Clone(), dense.New(n, n)
	dense.OrthonormalizeRows(axes)
	dense.MulT(r, g, math.Exp(-logDet/float64(n)), axes, a, 0)
	return g
}

// anisotropy returns the root mean square of the eigenvalues of Σ u_k·P_{g·S_k} − I, as floats find it.
func (d datum) anisotropy(r *run.Run, g dense.Mat, u []float64) float64 {
	moved, turn := dense.Mat{Cols: g.Rows, Stride: g.Rows}, g.T()
	for k, exponent := range u {
		if r.Check(); exponent > 0 {
			image := dense.Product(r, d.Vectors(k).Dense(), turn)
			logVolume(image)
			image.Scale(math.Sqrt(exponent))
			moved.Rows, moved.Data = moved.Rows+image.Rows, append(moved.Data, image.Data...)
		}
	}
	sum := dense.Gram(r, moved)
	sum.AddDiagonal(-1)
	return sum.Norm() / math.Sqrt(float64(g.Rows))
}
