package flag

import (
	"cmp"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// Greedy returns the flag of the partial sums of the subspaces, taken by falling weight per
// dimension. It is optimal for lines without capacities.
func Greedy(r *run.Run, family Family, weights []float64, tol float64) Flag {
	n := family.Vectors.Cols
	order := make([]int, family.Len())
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(weights[b]/float64(family.Dim(b)), weights[a]/float64(family.Dim(a))), a-b)
	})
	span, cuts := NewSpan(n, tol), []int{0}
	for _, k := range order {
		r.Check()
		span.Add(family.Span(k))
		cuts = append(cuts, span.Rank())
	}
	return Flag{span.Axes(r), slices.Compact(append(cuts, n))}
}

// Sum returns the flag whose only proper step, if any, is the span of some rows of about length 1.
func Sum(r *run.Run, given dense.Mat, tol float64) Flag {
	n, rows := given.Cols, given.Rows
	// Most families plainly span everything, which their Gram matrix shows at little cost.
	gram := dense.Gram(r, given)
	gram.AddDiagonal(-max(tol*tol, 1e-14) * float64(rows))
	if dense.Cholesky(r, gram, 0) {
		return Trivial(n)
	}
	vectors := given.Clone()
	rank := 0
	for ; rank < min(n, rows); rank++ {
		r.Check()
		if fresh, _ := dense.Reveal(vectors.Band(rank, rows), 0, n, tol, 1); fresh == 0 {
			break
		}
	}
	return Flag{dense.Complete(r, vectors.Band(0, rank)), slices.Compact([]int{0, rank, n})}
}
