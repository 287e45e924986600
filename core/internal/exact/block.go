package exact

import (
	"math/big"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
)

// dims returns the dimensions of the graded pieces: a row for each block, a column for each subspace.
func dims(g *integer.Graded) lp.Sparse {
	dims := lp.NewSparse(g.Blocks(), len(g.Jumps), 0)
	for k := range g.Jumps {
		for b := range g.Blocks() {
			if count := len(g.Between(k, g.Cuts[b], g.Cuts[b+1])); count > 0 {
				dims.Add(b, float64(count))
			}
		}
		dims.Finish()
	}
	return dims
}

// block is the part of a packing that falls in one block of a flag.
type block struct {
	*integer.Graded
	lo, hi int
	owners []int // the subspaces that have a piece here and a positive x
	x      []*big.Rat
}

func newBlock(g *integer.Graded, b int, x []*big.Rat) block {
	out := block{Graded: g, lo: g.Cuts[b], hi: g.Cuts[b+1]}
	for k, share := range x {
		if share.Sign() > 0 && len(g.Between(k, out.lo, out.hi)) > 0 {
			out.owners, out.x = append(out.owners, k), append(out.x, share)
		}
	}
	return out
}

// pieces returns the owners' pieces, in the coordinates that the block's covectors give.
func (e *engine) pieces(b block) []integer.Rows {
	out := make([]integer.Rows, len(b.owners))
	for i, k := range b.owners {
		for _, v := range b.Between(k, b.lo, b.hi) {
			out[i] = append(out[i], e.Apply(b.Frame[b.lo:b.hi], v))
		}
	}
	return out
}
