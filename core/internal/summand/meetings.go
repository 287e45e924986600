package summand

import (
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

const (
	// Only subspaces of at most this dimension are intersected. For larger ones the test for a meeting is dear.
	smallDim = 8
	// mostMeetings is the number of different intersections after which a subspace is left alone.
	mostMeetings = 64
)

// meetings returns the different nonzero intersections of each listed subspace with the small ones. A line counts as one too.
func meetings(r *run.Run, family flag.Family, list []int, zero float64) (found []dense.Mat) {
	n, batch := family.Vectors.Cols, family.Select(list)
	overlaps := dense.Product(r, family.Vectors, batch.Vectors.T())
	work, squares := dense.New(smallDim, n+smallDim), make([]float64, batch.Vectors.Rows)
	known := make([][]dense.Mat, len(list)) // by subspace, the coefficients of the intersections that were found in it
	nearZero := max(zero*zero, 1e-12)
	for other := range family.Len() {
		if family.Dim(other) > smallDim {
			continue
		}
		r.Check()
		all := overlaps.Band(family.Start[other], family.Start[other+1])
		clear(squares)
		for i := range all.Rows {
			for j, cosine := range all.Row(i) {
				squares[j] += cosine * cosine
			}
		}
		for i, k := range list {
			lo, hi, sum := batch.Start[i], batch.Start[i+1], 0.0
			for _, square := range squares[lo:hi] {
				sum += square
			}
			if sum < 0.99 || k == other && hi-lo > 1 || len(known[i]) == mostMeetings { // each common line gives a cosine of 1
				continue
			}
			cosines := all.Columns(lo, hi)
			same := func(old dense.Mat) bool { return sum < float64(old.Rows)+0.99 && sineSquare(cosines, old) < nearZero }
			if slices.ContainsFunc(known[i], same) || sineSquares(cosines) > nearZero {
				continue
			}
			if both := common(batch.Span(i), family.Span(other), cosines, work, zero); both.Rows > 0 {
				found = append(found, dense.Product(nil, both, batch.Span(i)))
				known[i] = append(known[i], both.Clone())
			}
		}
	}
	return found
}

// common returns the combinations of the rows of span that lie in other, given the inner products of the rows of
// other with them. The result lies in work.
func common(span, other, cosines, work dense.Mat, zero float64) dense.Mat {
	// Each row is the distance of a vector from the other subspace, and then its coefficients.
	d, n := span.Rows, span.Cols
	rows := work.Slice(0, d, 0, n+d)
	rows.Columns(0, n).Copy(span)
	dense.MulT(nil, rows.Columns(0, n), -1, cosines, other, 1)
	for i := range d {
		clear(rows.Row(i)[n:])
		rows.Row(i)[n+i] = 1
	}
	rank, _ := dense.Reveal(rows, 0, n, zero, d)
	return rows.Slice(rank, d, n, n+d)
}

// sineSquare returns the greatest squared sine between a subspace and some combinations of the rows of another.
func sineSquare(cosines, combinations dense.Mat) (greatest float64) {
	for j := range combinations.Rows {
		coefficients, inside := combinations.Row(j), 0.0
		for i := range cosines.Rows {
			cosine := dense.Dot(cosines.Row(i), coefficients)
			inside += cosine * cosine
		}
		greatest = max(greatest, 1-inside/dense.Dot(coefficients, coefficients))
	}
	return greatest
}

// sineSquares returns the product of the squared sines of the principal angles between two small subspaces,
// given the inner products of their orthonormal bases. That is the determinant of I − C·Cᵀ.
func sineSquares(cosines dense.Mat) float64 {
	var factor [smallDim][smallDim]float64 // L of L·D·Lᵀ, with D on the diagonal
	product := 1.0
	for i := range cosines.Rows {
		for j := range i + 1 {
			entry := 0.0
			for c, a := range cosines.Row(i) {
				entry -= a * cosines.At(j, c)
			}
			for c := range j {
				entry -= factor[i][c] * factor[j][c] * factor[c][c]
			}
			if j < i {
				factor[i][j] = entry / factor[j][j]
			} else if factor[i][i] = 1 + entry; factor[i][i] < 1e-12 {
				return 0
			}
		}
		product *= factor[i][i]
	}
	return product
}
