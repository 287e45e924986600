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
	volume := orthonormalize(nil, a, width)
	return volume.Log()
}

// OrthonormalizeIn is Orthonormalize without the volume.
func OrthonormalizeIn(a Mat, width int) { orthonormalize(nil, a, width) }

// OrthonormalizeRows is OrthonormalizeIn on all columns.
func OrthonormalizeRows(a Mat) { orthonormalize(nil, a, a.Cols) }

// OrthonormalizeFully is Orthonormalize with a second pass for many rows. Those can be ill conditioned although none
// lies near the ones before it, and one pass then leaves them skew.
func OrthonormalizeFully(r *run.Run, a Mat, width int) float64 {
	volume := orthonormalize(r, a, width)
	if a.Rows > orthoPanel {
		orthonormalize(r, a, width)
	}
	return volume.Log()
}

// orthoPanel is the number of rows from which one product removes all the earlier ones.
const orthoPanel = 16

func orthonormalize(r *run.Run, a Mat, width int) (volume LogProduct) {
	first := a.Rows
	if first > 2*orthoPanel {
		first = orthoPanel
	}
	for i := range first {
		volume.Times(extend(a.Data, a.Cols, a.Stride, i, width))
	}
	if first == a.Rows {
		return volume
	}
	scratch := New(width+a.Rows, orthoPanel)
	for lo := first; lo < a.Rows; lo += orthoPanel {
		r.Check()
		done, rows := a.Band(0, lo), a.Band(lo, min(lo+orthoPanel, a.Rows))
		across, overlaps := scratch.Slice(0, width, 0, rows.Rows), scratch.Slice(width, width+lo, 0, rows.Rows)
		for pass, again := 0, true; again && pass < 3; pass++ {
			var before [orthoPanel]float64
			for i := range rows.Rows {
				before[i] = Norm(rows.Row(i)[:width])
			}
			across.CopyT(nil, rows.Columns(0, width))
			Mul(nil, overlaps, 1, done.Columns(0, width), across, 0)
			MulT(nil, rows, -1, overlaps, done, 1)
			again = false
			for i := range rows.Rows {
				length := extend(rows.Data, rows.Cols, rows.Stride, i, width)
				volume.Times(length)
				again = again || length*length < cancellation*before[i]*before[i]
			}
		}
	}
	return volume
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
	OrthonormalizeFully(r, q.Band(0, a.Rows), n)
	covered := make([]float64, n) // the squared length of each axis inside the span so far
	sound := true                 // no row has needed a substitute, to which the later ones would not be orthogonal
	for i := range n {
		r.Check()
		row := q.Row(i)
		if sound = sound && i < a.Rows && Norm(row) > 0; !sound && (i >= a.Rows || !(Extend(q, i, n) > 0)) {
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
