package dense

import (
	"math"

	"hitsub/core/internal/run"
)

// cancellation is the loss of squared length after which Gram-Schmidt takes a second pass.
const cancellation = 1e-2

// Reject removes from v its projection on the rows of q, which are orthonormal in their first
// width columns, and returns the length of what is left in those columns.
func Reject(v []float64, q Mat, width int) float64 { return reject(v, q.Data, q.Rows, q.Stride, width) }

// reject and extend take their matrix in registers. On short rows, the copies of a Mat cost more than the arithmetic.
func reject(v, q []float64, rows, stride, width int) float64 {
	head := v[:width]
	for range 3 {
		removed := 0.0
		for j := range rows {
			row := q[j*stride:][:len(v)]
			overlap := dot(head, row)
			axpy(-overlap, row, v)
			removed += overlap * overlap
		}
		if left := dot(head, head); !(left < cancellation*removed) {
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
		volume.Times(extend(a.Data, a.Cols, a.Stride, i, width))
	}
	return volume.Log()
}

// OrthonormalizeRows is Orthonormalize on all columns, without the volume.
func OrthonormalizeRows(a Mat) {
	for i := range a.Rows {
		extend(a.Data, a.Cols, a.Stride, i, a.Cols)
	}
}

// Extend is the step of Orthonormalize for row i. It returns the distance of that row from the
// earlier ones.
func Extend(a Mat, i, width int) float64 { return extend(a.Data, a.Cols, a.Stride, i, width) }

func extend(a []float64, cols, stride, i, width int) float64 {
	row := a[i*stride:][:cols]
	length := reject(row, a, i, stride, width)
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

// RejectAll removes from each row of y its projection on the orthonormal rows of q, and returns the
// trace of y·qᵀ as it was. Both are compact matrices of the given shape.
func RejectAll(y, q []float64, rows, cols int) (trace float64) {
	if rows > 2*tileRows {
		y, q := Mat{rows, cols, cols, y}, Mat{rows, cols, cols, q}
		overlaps := Product(nil, y, q.T())
		Mul(nil, y, -1, overlaps, q, 1)
		return overlaps.Trace()
	}
	var overlaps [2 * tileRows]float64
	for i := range rows {
		row := y[i*cols:][:cols]
		for j := range rows {
			overlaps[j] = dot(row, q[j*cols:][:cols])
		}
		for j := range rows {
			axpy(-overlaps[j], q[j*cols:][:cols], row)
		}
		trace += overlaps[i]
	}
	return trace
}
