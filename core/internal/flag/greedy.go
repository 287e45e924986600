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
	basis, scratch, cuts, rank := dense.New(n, n), dense.New(n, n), []int{0}, 0
	for _, k := range order {
		if rank == n {
			return Flag{basis, cuts}
		}
		r.Check()
		rest := scratch.Band(0, family.Dim(k))
		rest.Copy(family.Span(k))
		for i := range rest.Rows {
			dense.Reject(rest.Row(i), basis.Band(0, rank), n)
		}
		fresh, _ := dense.Reveal(rest, 0, n, tol, n-rank)
		for i := range fresh {
			copy(basis.Row(rank), rest.Row(i))
			dense.Extend(basis, rank, n)
			rank++
		}
		if fresh > 0 {
			cuts = append(cuts, rank)
		}
	}
	return Flag{dense.Complete(r, basis.Band(0, rank)), slices.Compact(append(cuts, n))}
}

// Sum returns the flag whose only proper step, if any, is the sum of the family.
func Sum(r *run.Run, family Family, tol float64) Flag {
	n, rows := family.Vectors.Cols, family.Vectors.Rows
	// Most families plainly span everything, which their Gram matrix shows at little cost.
	gram := dense.Gram(r, family.Vectors)
	gram.AddDiagonal(-max(tol*tol, 1e-14) * float64(rows))
	if dense.Cholesky(r, gram, 0) {
		return Trivial(n)
	}
	vectors := family.Vectors.Clone()
	rank := 0
	for ; rank < min(n, rows); rank++ {
		r.Check()
		if fresh, _ := dense.Reveal(vectors.Band(rank, rows), 0, n, tol, 1); fresh == 0 {
			break
		}
	}
	return Flag{dense.Complete(r, vectors.Band(0, rank)), slices.Compact([]int{0, rank, n})}
}
