package confirm

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// Packing is the x of a float answer, with its proof.
type Packing struct {
	X    []float64
	Maps []dense.Mat // by block
	// Fragility is the least move of a piece that could upset the proof, or zero if the proof only counts.
	Fragility float64
}

// mostLoss is the share of x that a changed map may fail to prove: about the usual effect of mostTurn.
const mostLoss = 1e-9

// withstands reports whether x stays proved when the pieces of g move by drift.
//
// If the pieces do not span their block, its map may stretch the spare directions enormously. That looks
// fragile, but a map need only be one-to-one on each piece, so this sends those directions to zero instead.
func (p Packing) withstands(r *run.Run, g *flag.Graded, drift float64) bool {
	if p.Fragility == 0 || drift < mostTurn*p.Fragility {
		return true
	}
	blocks, maps := g.Pieces(func(k int) bool { return p.X[k] > 0 }), make([]dense.Mat, g.Blocks())
	for b, pieces := range blocks {
		if maps[b] = p.Maps[b]; pieces.Len() > 0 {
			maps[b] = dense.Product(r, projector(r, pieces.Vectors), maps[b])
		}
	}
	proved, fragile := scaling.Prove(r, blocks, maps, p.X, 1)
	for k, share := range p.X {
		if !(proved[k] >= share*(1-mostLoss)) {
			return false
		}
	}
	return drift < mostTurn*fragile.Sine
}

// projector returns the orthogonal one on the span of some nonzero rows.
func projector(r *run.Run, rows dense.Mat) dense.Mat {
	work := rows.Clone()
	for i := range work.Rows {
		dense.Scale(1/dense.Norm(work.Row(i)), work.Row(i))
	}
	chosen := pivot(r, work, work.Cols, work.Cols)
	for at, i := range chosen {
		copy(work.Row(at), work.Row(i))
	}
	return dense.Gram(r, work.Band(0, len(chosen)))
}
