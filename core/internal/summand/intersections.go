package summand

import (
	"cmp"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

const (
	// Only subspaces of at most this dimension are intersected. For larger ones the quick test for a meeting
	// passes too often, and the full one is dear.
	smallDim = 8
	// batchRows is the number of vectors whose inner products with the family one matrix product finds.
	batchRows = 16
	// The search ends when the subspaces that it has tried exceed twice the lines that it has found by this many.
	patience = 2
	// leastShare is the share of the dimension that the lines must span.
	leastShare = 0.25
	// distinct is the least sine between a vector of the basis and those before it. It keeps the basis well conditioned.
	distinct = 1e-4
)

// intersections returns a basis that starts with lines in which two subspaces meet, and its inverse.
// It fails if there are few such lines.
func intersections(r *run.Run, family flag.Family, zero float64) (basis, inverse dense.Mat, ok bool) {
	n := family.Vectors.Cols
	chosen := flag.NewSpan(n, distinct)
	var wider []dense.Mat // intersections of more than one dimension
	for next, tried := 0, 0; next < family.Len() && chosen.Rank() < n && tried <= 2*chosen.Rank()+patience; {
		var batch []int
		for rows := 0; next < family.Len() && rows < min(batchRows, (n+1)/2); next++ {
			if family.Dim(next) <= smallDim && !chosen.Holds(family.Span(next)) {
				batch, rows = append(batch, next), rows+family.Dim(next)
			}
		}
		for _, both := range meetings(r, family, batch, zero) {
			if both.Rows == 1 {
				chosen.Add(both)
			} else {
				wider = append(wider, both)
			}
		}
		tried += len(batch)
	}
	if float64(chosen.Rank()) < leastShare*float64(n) {
		return basis, inverse, false
	}
	slices.SortStableFunc(wider, func(a, b dense.Mat) int { return cmp.Compare(a.Rows, b.Rows) })
	for _, both := range wider {
		chosen.Add(both)
	}
	for k := range family.Len() {
		r.Check()
		chosen.Add(family.Span(k))
	}
	basis, inverse = chosen.Basis(r)
	return basis, inverse, true
}

// meetings returns the nonzero intersections of the listed subspaces with the small ones. A line counts as one too.
func meetings(r *run.Run, family flag.Family, list []int, zero float64) (found []dense.Mat) {
	n, batch := family.Vectors.Cols, family.Select(list)
	overlaps := dense.Product(r, family.Vectors, batch.Vectors.T())
	work, squares := dense.New(smallDim, 2*n), make([]float64, batch.Vectors.Rows)
	for other := range family.Len() {
		if family.Dim(other) > smallDim {
			continue
		}
		cosines := overlaps.Band(family.Start[other], family.Start[other+1])
		clear(squares)
		for i := range cosines.Rows {
			for j, cosine := range cosines.Row(i) {
				squares[j] += cosine * cosine
			}
		}
		for i, k := range list {
			lo, hi, sum := batch.Start[i], batch.Start[i+1], 0.0
			for _, square := range squares[lo:hi] {
				sum += square
			}
			// A common line gives a cosine of 1, and a sine of 0.
			if sum < 0.99 || k == other && hi-lo > 1 || sineSquares(cosines.Columns(lo, hi)) > max(zero*zero, 1e-12) {
				continue
			}
			// Each row is a vector of the subspace, after its distance from the other one.
			rows := work.Band(0, hi-lo)
			rows.Columns(0, n).Copy(batch.Span(i))
			rows.Columns(n, 2*n).Copy(batch.Span(i))
			dense.MulT(nil, rows.Columns(0, n), -1, cosines.Columns(lo, hi), family.Span(other), 1)
			if rank, _ := dense.Reveal(rows, 0, n, zero, rows.Rows); rank < rows.Rows {
				found = append(found, rows.Slice(rank, rows.Rows, n, 2*n).Clone())
			}
		}
	}
	return found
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
