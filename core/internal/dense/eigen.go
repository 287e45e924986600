package dense

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"hitsub/core/internal/run"
)

// These routines follow LAPACK, but work on whole rows with this package's kernels.
// That makes them several times as fast as gonum's Dsyev.

// LargestEigenvalue returns that of a symmetric matrix, which it destroys. It returns +Inf if the
// matrix is not finite.
func LargestEigenvalue(a Mat) float64 {
	if norm := a.Norm(); math.IsNaN(norm) || math.IsInf(norm, 0) {
		return math.Inf(1)
	}
	diagonal, beside := tridiagonalize(nil, a)
	if !(gonum.Implementation{}).Dsterf(a.Rows, diagonal, beside) {
		return math.Inf(1)
	}
	return diagonal[a.Rows-1]
}

// Eigenvectors returns orthonormal rows that diagonalise a symmetric matrix, which it destroys.
// Their errors are relative to the norm of the matrix, and they come in no order.
func Eigenvectors(r *run.Run, a Mat) Mat {
	n, negligible := a.Rows, 0x1p-54*a.Norm()
	diagonal, beside := tridiagonalize(r, a)
	vectors := Identity(n)
	for i := n - 3; i >= 0; i-- {
		r.Check()
		mirror := a.Row(i)[i+1:]
		for j := i + 1; j < n; j++ {
			row := vectors.Row(j)[i+1:]
			axpy(-dot(row, mirror), mirror, row)
		}
	}
	for top, sweeps := 0, 0; top < n-1; sweeps++ {
		end := top
		for end < n-1 && math.Abs(beside[end]) > negligible {
			end++
		}
		if end == top || sweeps > maxSweeps {
			top, sweeps = top+1, 0
			continue
		}
		r.Check()
		sweep(diagonal[top:end+1], beside[top:end], vectors.Band(top, end+1))
	}
	return vectors
}

// tridiagonalize reflects a symmetric matrix into a tridiagonal one, and returns its two diagonals.
// After the diagonal of row i it leaves the vector v of the i-th reflection I − v·vᵀ.
func tridiagonalize(r *run.Run, a Mat) (diagonal, beside []float64) {
	n := a.Rows
	room := make([]float64, 3*n)
	diagonal, beside = room[:n], room[n:2*n-1]
	for i := range n - 1 {
		r.Check()
		v, w, rest := a.Row(i)[i+1:], room[2*n+i+1:], a.Slice(i+1, n, i+1, n)
		diagonal[i], beside[i] = a.At(i, i), v[0]
		length := math.Copysign(Norm(v), v[0])
		if len(v) == 1 || math.Abs(length) < 1e-150 { // its square would lose digits
			clear(v)
			continue
		}
		beside[i] = -length
		v[0] += length
		Scale(1/math.Sqrt(length*v[0]), v)
		for j := range w {
			w[j] = dot(rest.Row(j), v)
		}
		axpy(-dot(w, v)/2, v, w)
		for j := range w {
			axpy(-v[j], w, rest.Row(j))
			axpy(-w[j], v, rest.Row(j))
		}
	}
	diagonal[n-1] = a.At(n-1, n-1)
	return diagonal, beside
}

// sweep is one step of the implicit QL method with Wilkinson's shift. It makes beside[0] smaller.
func sweep(diagonal, beside []float64, vectors Mat) {
	half := (diagonal[1] - diagonal[0]) / 2
	shift := diagonal[0] - beside[0]*beside[0]/(half+math.Copysign(math.Hypot(half, beside[0]), half))
	last := len(beside) - 1
	// Each rotation moves the bulge, an entry outside the three diagonals, one row up.
	pivot, bulge := diagonal[last+1]-shift, beside[last]
	for i := last; i >= 0; i-- {
		cos, sin, length := 1.0, 0.0, math.Hypot(pivot, bulge)
		if length > 0 {
			cos, sin = pivot/length, bulge/length
		}
		if i < last {
			beside[i+1] = length
		}
		low, high, link := diagonal[i+1], diagonal[i], beside[i]
		moved := sin * (sin*(high-low) + 2*cos*link)
		diagonal[i+1], diagonal[i] = low+moved, high-moved
		beside[i] = cos*sin*(high-low) + (cos*cos-sin*sin)*link
		rotate(vectors.Row(i+1), vectors.Row(i), cos, sin)
		if i > 0 {
			pivot, bulge = beside[i], sin*beside[i-1]
			beside[i-1] *= cos
		}
	}
}
