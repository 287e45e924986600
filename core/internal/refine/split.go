package refine

import (
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// split refines the flag of a pass by the subspaces that its scaling reveals. The state that it
// returns is graded, but not yet priced.
func (e *Engine) split(p pass) state {
	g, r := p.graded, e.run
	f := flag.Flag{Basis: g.Basis.Clone()}
	next := state{smoothed: make([]float64, e.n), trusted: p.converged, factor: dense.New(e.n, e.n), group: make([]int, e.n)}
	found, kept := make([][]int, g.Blocks()), make([]dense.Mat, g.Blocks())
	p.scaling.EachBlock(scaling.MostProducts, func(b int, block *scaling.Block) {
		lo, hi := g.Cuts[b], g.Cuts[b+1]
		next.smoothed[lo] = -block.Level() / p.temperature
		if hi-lo == 1 {
			next.factor.Row(lo)[lo], next.group[lo] = 1, b+1
			return
		}
		logs, axes := spectrum(r, block)
		for i, l := range logs {
			next.smoothed[lo+i] = -(block.Level() + l) / p.temperature
		}
		scale := block.Map(r)
		if logs[len(logs)-1]-logs[0] > e.minGap {
			var turn dense.Mat
			if turn, found[b] = look(r, block, p.scaling.X, logs, axes).split(r, e.limits); len(found[b]) > 0 {
				dense.Mul(r, f.Basis.Band(lo, hi), 1, turn, g.Basis.Band(lo, hi), 0)
				scale = dense.Product(r, turn, scale)
			}
		}
		if logs[len(logs)-1]-logs[0] < e.maxRange || len(found[b]) > 0 {
			kept[b] = scale
		}
	})
	for b, cuts := range found {
		f.Cuts = append(f.Cuts, g.Cuts[b])
		for _, cut := range cuts {
			f.Cuts = append(f.Cuts, g.Cuts[b]+cut)
		}
	}
	f.Cuts, next.Graded = append(f.Cuts, e.n), g
	r.Both(e.flops(), func() {
		if !slices.Equal(f.Cuts, g.Cuts) {
			next.Graded = e.snap(e.grade(f))
		}
	}, func() {
		for b, scale := range kept {
			if scale.Rows > 0 {
				next.keep(r, scale, g.Cuts[b], b)
			}
		}
	})
	return next
}

// keep stores the scaling of block b, which starts at dimension lo, as a warm start.
func (s *state) keep(r *run.Run, scale dense.Mat, lo, b int) {
	hi, axes := lo+scale.Rows, scale.Clone()
	dense.OrthonormalizeRows(axes)
	s.factor.Slice(lo, hi, lo, hi).Copy(dense.Lower(dense.Product(r, scale, axes.T())))
	for i := lo; i < hi; i++ {
		s.group[i] = b + 1
	}
}

// split returns a basis of the block and the dimensions of the true subspaces that the view reveals.
// The basis is empty if there are none.
func (v view) split(r *run.Run, l limits) (basis dense.Mat, cuts []int) {
	n := len(v.spectrum)
	if n == 1 || v.Len() == 0 {
		return basis, nil
	}
	r.Check()
	for _, d := range v.candidates(r, l.minGap) {
		if basis, ok := v.cutAt(r, d, l.tol); ok {
			return basis, v.descend(r, basis, d, l)
		}
	}
	if v.spectrum[n-1]-v.spectrum[0] > wide*l.maxRange+2*l.minGap {
		for _, share := range []float64{0.5, 0.25, 0.75} {
			if basis, d := v.cutNear(r, int(share*float64(n)), l.tol); d > 0 {
				return basis, []int{d}
			}
		}
	}
	return basis, nil
}

// descend splits X, the span of the first d rows of basis, and the quotient by X. It refines basis
// and returns all the cuts.
func (v view) descend(r *run.Run, basis dense.Mat, d int, l limits) []int {
	n := len(v.spectrum)
	if n == 2 {
		return []int{1}
	}
	turned := flag.Family{Vectors: dense.New(v.Vectors.Rows, 2*n), Start: v.Start}
	turned.Vectors.Columns(0, n).Copy(v.Vectors.Columns(0, n))
	dense.Mul(r, turned.Vectors.Columns(n, 2*n), 1, v.Vectors.Columns(n, 2*n), basis.T(), 0)
	tails := make([]int, v.Len())
	turned.Each(r, func(j int) {
		span := turned.Span(j)
		for i := range span.Rows {
			dense.Scale(1/dense.Norm(span.Row(i)[n:]), span.Row(i))
		}
		tails[j], _ = dense.Reveal(span, n+d, 2*n, l.tol, n)
		tails[j] = max(tails[j], span.Rows-d)
	})
	inside, outside := divide(r, turned, tails, [][2]int{{0, d}, {n, n + d}}, [][2]int{{d, n}, {n + d, 2 * n}})

	var early, late []int
	r.Both(20*float64(n*n*v.Vectors.Rows),
		func() { early = view{inside, v.spectrum[:d]}.splitWithin(r, basis.Band(0, d), l) },
		func() { late = view{outside, v.spectrum[d:]}.splitWithin(r, basis.Band(d, n), l) })
	cuts := append(early, d)
	for _, cut := range late {
		cuts = append(cuts, d+cut)
	}
	return cuts
}

// splitWithin is split for a view, not yet orthonormal, of the span of rows. It refines rows.
func (v view) splitWithin(r *run.Run, rows dense.Mat, l limits) []int {
	if rows.Rows == 1 {
		return nil
	}
	v.Orthonormalize(r, rows.Rows)
	finer, cuts := v.split(r, l)
	if len(cuts) > 0 {
		rows.Copy(dense.Product(r, finer, rows))
	}
	return cuts
}
