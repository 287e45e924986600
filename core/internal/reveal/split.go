package reveal

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// split returns the true subspaces that the view reveals.
func (v view) split(r *run.Run, l Limits) (found Chain) {
	n := len(v.spectrum)
	if n == 1 || v.Len() == 0 {
		return found
	}
	r.Check()
	for _, d := range v.candidates(r, l.MinGap) {
		basis, failure := v.cutAt(r, d, l.Tol, l.Rigid && v.gap(d) < wideGap)
		if failure == none {
			deeper := v.descend(r, basis, d, l)
			deeper.Rejected.Add(found.Rejected)
			return deeper
		}
		found.Rejected[failure]++
	}
	if v.spectrum[n-1]-v.spectrum[0] <= Wide*l.MaxRange+2*l.MinGap {
		return found
	}
	for _, share := range []float64{0.5, 0.25, 0.75} {
		basis, d, failure := v.cutNear(r, int(share*float64(n)), l.Tol)
		if failure == none {
			found.Basis, found.Cuts = basis, []int{d}
			return found
		}
		found.Rejected[failure]++
	}
	return found
}

// descend splits X, the span of the first d rows of basis, and the quotient by X. It refines basis.
func (v view) descend(r *run.Run, basis dense.Mat, d int, l Limits) Chain {
	n := len(v.spectrum)
	if n == 2 {
		return Chain{Basis: basis, Cuts: []int{1}}
	}
	turned := flag.Family{Vectors: dense.New(v.Vectors.Rows, 2*n), Start: v.Start}
	turned.Vectors.Columns(n, 2*n).Copy(v.Vectors.Columns(n, 2*n))
	dense.Mul(r, turned.Vectors.Columns(0, n), 1, v.Vectors.Columns(0, n), basis.T(), 0)
	tails := make([]int, v.Len())
	turned.Each(r, func(j int) {
		tails[j], _ = dense.Reveal(turned.Span(j), d, n, l.Tol, n)
		tails[j] = max(tails[j], v.Dim(j)-d)
	})
	inside, outside := divide(r, turned, tails, [][2]int{{0, d}, {n, n + d}}, [][2]int{{d, n}, {n + d, 2 * n}})

	var early, late Chain
	r.Both(20*float64(n*n*v.Vectors.Rows),
		func() { early = splitWithin(r, inside, v.spectrum[:d], basis.Band(0, d), l) },
		func() { late = splitWithin(r, outside, v.spectrum[d:], basis.Band(d, n), l) })
	found := Chain{Basis: basis, Cuts: append(early.Cuts, d), Rejected: early.Rejected}
	found.Rejected.Add(late.Rejected)
	for _, cut := range late.Cuts {
		found.Cuts = append(found.Cuts, d+cut)
	}
	return found
}

// splitWithin is split for the pieces in the span of rows. It refines rows.
func splitWithin(r *run.Run, pieces flag.Family, spectrum []float64, rows dense.Mat, l Limits) Chain {
	if spectrum[rows.Rows-1]-spectrum[0] <= l.MinGap {
		return Chain{}
	}
	found := newView(r, pieces, spectrum).split(r, l)
	if len(found.Cuts) > 0 {
		rows.Copy(dense.Product(r, found.Basis, rows))
	}
	return found
}
