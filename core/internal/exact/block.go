package exact

import (
	"math/big"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/simplex"
)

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

// counted reports whether the x of a block sum to at most 1, which no subspace can violate.
func (b block) counted() bool {
	return simplex.NewPoint(b.x).Excess(simplex.Inequality{Meets: slices.Repeat([]int{1}, len(b.x)), Size: 1}) <= 0
}

// order returns that of the block's blow-up, or more than any limit.
func (b block) order() int { return simplex.NewPoint(b.x).Grid() * (b.hi - b.lo) }

// blowUp returns a proof by the blow-up of x, or nil. Independence modulo a prime proves it over Q.
func (e *engine) blowUp(b block) *blowup.Proof {
	family := blowup.Family{Prime: e.randomPrime(), N: b.hi - b.lo, Run: e.Run, Rng: e.rng}
	for _, piece := range e.pieces(b) {
		piece = e.Reduced(piece)
		span := piece.Modulo(family.Prime)
		for i, v := range piece {
			if span[i][v.Lead()] == 0 {
				return nil
			}
		}
		family.Spans = append(family.Spans, span)
	}
	x := simplex.NewPoint(b.x)
	proof, _ := family.Decide(x.Floor(x.Grid()), x.Grid())
	return proof
}
