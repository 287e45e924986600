package refine

import (
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/prove"
	"hitsub/core/internal/reveal"
	"hitsub/core/internal/scaling"
)

// split refines the flag of a pass by the subspaces that its scaling reveals. The state that it
// returns is graded, but not yet priced.
func (e *engine) split(p prove.Pass) state {
	r := e.Run
	f := flag.Flag{Basis: p.Basis.Clone()}
	next := state{smoothed: make([]float64, e.N), warm: prove.NewWarm(e.N)}
	found, kept := make([]reveal.Chain, p.Blocks()), make([]dense.Mat, p.Blocks())
	p.Scaling.EachBlock(scaling.MostProducts, func(b int, block *scaling.Block) {
		lo, hi := p.Cuts[b], p.Cuts[b+1]
		if hi-lo == 1 {
			next.smoothed[lo] = -block.Level() / p.Coldness
			next.warm.Factor.Row(lo)[lo], next.warm.Group[lo] = 1, b+1
			return
		}
		chain, logs := reveal.Block(r, block, p.Scaling.X, e.limits)
		found[b] = chain
		for i, l := range logs {
			next.smoothed[lo+i] = -(block.Level() + l) / p.Coldness
		}
		if len(chain.Cuts) > 0 {
			dense.Mul(r, f.Basis.Band(lo, hi), 1, chain.Basis, p.Basis.Band(lo, hi), 0)
			kept[b] = dense.Product(r, chain.Basis, block.Map(r))
		} else if logs[len(logs)-1]-logs[0] < e.MaxRange {
			kept[b] = block.Map(r)
		}
	})
	for b, chain := range found {
		f.Cuts = append(f.Cuts, p.Cuts[b])
		for _, cut := range chain.Cuts {
			f.Cuts = append(f.Cuts, p.Cuts[b]+cut)
		}
		next.rejected.Add(chain.Rejected)
	}
	f.Cuts, next.Graded = append(f.Cuts, e.N), p.Graded
	r.Both(e.flops(), func() {
		if !slices.Equal(f.Cuts, p.Cuts) {
			next.Graded = e.Snap(e.Grade(f))
		}
	}, func() {
		for b, scale := range kept {
			if scale.Rows > 0 {
				next.warm.Keep(r, scale, p.Cuts[b], b)
			}
		}
	})
	next.doubtful = f.Blocks() - next.Blocks()
	e.limits.Rigid = e.limits.Rigid || next.doubtful > 0 || next.LeastSine < reveal.NearMiss
	return next
}
