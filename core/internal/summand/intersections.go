package summand

import (
	"cmp"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

const (
	// batchRows is the number of vectors whose inner products with the family one matrix product finds.
	batchRows = 16
	// The search ends when the subspaces that it has tried exceed twice the lines that it has found by this many.
	patience = 2
	// leastShare is the share of the dimension that the lines must span.
	leastShare = 0.25
	// In fewer dimensions than this, the search pays only for a set system. So it ends at the first dependent line.
	smallSpace = 16
	// widerPerDim limits the memory for intersections of more than one dimension.
	widerPerDim = 4
	// distinct is the least sine between a vector of the basis and those before it. A smaller one may be due to noise.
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
			if both.Rows > 1 {
				if len(wider) < widerPerDim*n {
					wider = append(wider, both)
				}
			} else if chosen.Add(both); n < smallSpace && !chosen.Took(both.Row(0)) {
				return basis, inverse, false
			}
		}
		tried += len(batch)
	}
	if float64(chosen.Rank()) < leastShare*float64(n) {
		return basis, inverse, false
	}
	slices.SortStableFunc(wider, func(a, b dense.Mat) int { return cmp.Compare(a.Rows, b.Rows) })
	for _, both := range wider {
		r.Check()
		chosen.Add(both)
	}
	for k := range family.Len() {
		r.Check()
		chosen.Add(family.Span(k))
	}
	basis, inverse = chosen.Basis(r)
	return basis, inverse, true
}
