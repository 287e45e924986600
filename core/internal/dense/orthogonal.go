package dense

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"hitsub/core/internal/run"
)

// cancellation is the loss of squared length after which Gram-Schmidt takes a second pass.
const cancellation = 1e-2

// Reject removes from v its projection on the rows of q, which are orthonormal in their first
// width columns, and returns the length of what is left in those columns.
func Reject(v []float64, q Mat, width int) float64 {
	head := v[:width]
	for range 3 {
		removed := 0.0
		for j := range q.Rows {
			row := q.Data[j*q.Stride:][:len(v)]
			overlap := Dot(head, row)
			Axpy(-overlap, row, v)
			removed += overlap * overlap
		}
		if left := Dot(head, head); !(left < cancellation*removed) {
			return math.Sqrt(left)
		}
	}
	return Norm(head)
}

// Orthonormalize applies Gram-Schmidt to the rows of a, judging by the first width columns and
// carrying the others along. It returns the logarithm of the volume that the rows spanned.
func Orthonormalize(a Mat, width int) float64 {
	var volume LogProduct
	for i := range a.Rows {
		volume.Times(Extend(a, i, width))
	}
	return volume.Log()
}

// OrthonormalizeRows is Orthonormalize on all columns, without the volume.
func OrthonormalizeRows(a Mat) {
	for i := range a.Rows {
		Extend(a, i, a.Cols)
	}
}

// Extend is the step of Orthonormalize for row i. It returns the distance of that row from the
// earlier ones.
func Extend(a Mat, i, width int) float64 {
	row := a.Row(i)
	length := Reject(row, Mat{i, a.Cols, a.Stride, a.Data}, width)
	if length > 0 {
		Scale(1/length, row)
	}
	return length
}

// Complete returns an orthogonal matrix whose first rows span what those of a span, prefix by prefix.
func Complete(r *run.Run, a Mat) Mat {
	n := a.Cols
	q := New(n, n)
	q.Band(0, a.Rows).Copy(a)
	covered := make([]float64, n) // the squared length of each axis inside the span so far
	for i := range n {
		r.Check()
		row := q.Row(i)
		if i >= a.Rows || !(Extend(q, i, n) > 0) {
			axis := 0
			for j, c := range covered {
				if c < covered[axis] {
					axis = j
				}
			}
			clear(row)
			row[axis] = 1
			Extend(q, i, n)
		}
		for j, v := range row {
			covered[j] += v * v
		}
	}
	return q
}

// Reveal is Gram-Schmidt with pivoting on the columns [left, right) of a. It combines whole rows
// until those after the first rank are shorter than tol in these columns, or rank reaches most.
// It also returns the shortest pivot.
func Reveal(a Mat, left, right int, tol float64, most int) (rank int, shortest float64) {
	shortest = math.Inf(1)
	for ; rank < min(a.Rows, most, right-left); rank++ {
		best, longest := rank, 0.0
		for i := rank; i < a.Rows; i++ {
			part := a.Row(i)[left:right]
			if length := Dot(part, part); length > longest {
				best, longest = i, length
			}
		}
		if longest <= tol*tol {
			break
		}
		a.SwapRows(rank, best)
		pivot := a.Row(rank)
		for i := rank + 1; i < a.Rows; i++ {
			row := a.Row(i)
			Axpy(-Dot(row[left:right], pivot[left:])/longest, pivot, row)
		}
		shortest = min(shortest, longest)
	}
	return rank, math.Sqrt(shortest)
}

// maxSweeps bounds Jacobi's method, which converges quadratically after about log n sweeps.
const maxSweeps = 40

// Jacobi rotates the rows of a until the cosine between any two, in the first width columns, is
// below tol, and sorts them from short to long. Their lengths there, which it returns, are then
// the singular values, accurate relative to their own size.
func Jacobi(r *run.Run, a Mat, width int, tol float64) []float64 {
	squares := make([]float64, a.Rows)
	measure := func() {
		for i := range squares {
			squares[i] = Dot(a.Row(i)[:width], a.Row(i))
		}
	}
	for sweep, turned := 0, true; turned && sweep < maxSweeps; sweep++ {
		measure()
		turned = false
		for i := range a.Rows {
			// Taking the longest row first saves several sweeps.
			moveExtreme(a, squares, i, 1)
			x := a.Row(i)
			for j := i + 1; j < a.Rows; j++ {
				y := a.Row(j)
				overlap := Dot(x[:width], y)
				if !(overlap*overlap > tol*tol*squares[i]*squares[j]) {
					continue
				}
				half := (squares[i] - squares[j]) / 2
				tan := overlap / (half + math.Copysign(math.Sqrt(half*half+overlap*overlap), half))
				cos := 1 / math.Sqrt(1+tan*tan)
				Rotate(x, y, cos, cos*tan)
				before := squares[j]
				squares[i], squares[j], turned = squares[i]+tan*overlap, before-tan*overlap, true
				if squares[j] < cancellation*before {
					squares[j] = Dot(y[:width], y)
				}
			}
			if a.Rows > panel {
				r.Check()
			}
		}
	}
	measure()
	for i := range squares {
		moveExtreme(a, squares, i, -1)
		squares[i] = math.Sqrt(squares[i])
	}
	return squares
}

// moveExtreme brings to place i the row, from i on, with the greatest sign·key.
func moveExtreme(a Mat, keys []float64, i int, sign float64) {
	best := i
	for j := i + 1; j < len(keys); j++ {
		if sign*keys[j] > sign*keys[best] {
			best = j
		}
	}
	a.SwapRows(i, best)
	keys[i], keys[best] = keys[best], keys[i]
}

// LargestEigenvalue returns that of a symmetric matrix, which it destroys. It returns +Inf if the
// matrix is not finite.
func LargestEigenvalue(a Mat) float64 {
	n := a.Rows
	if norm := a.Norm(); math.IsNaN(norm) || math.IsInf(norm, 0) {
		return math.Inf(1)
	}
	if n == 1 {
		return a.Data[0]
	}
	work := make([]float64, 4*n)
	if !(gonum.Implementation{}).Dsyev(lapack.EVNone, blas.Lower, n, a.Data, a.Stride, work[:n], work[n:], 3*n) {
		return math.Inf(1)
	}
	return work[n-1]
}

// RejectAll removes from each row of y its projection on the orthonormal rows of q, which has the
// same shape, and returns the trace of y·qᵀ as it was.
func RejectAll(y, q Mat) (trace float64) {
	if q.Rows > 2*tileRows {
		overlaps := Product(nil, y, q.T())
		Mul(nil, y, -1, overlaps, q, 1)
		return overlaps.Trace()
	}
	var overlaps [2 * tileRows]float64
	for i := range y.Rows {
		row := y.Row(i)
		for j := range q.Rows {
			overlaps[j] = dot(row, q.Data[j*q.Stride:])
		}
		for j := range q.Rows {
			axpy(-overlaps[j], q.Data[j*q.Stride:][:len(row)], row)
		}
		trace += overlaps[i]
	}
	return trace
}
