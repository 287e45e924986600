package cuts

import (
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

// fineGrid is the finest on which an unfinished run proves its packing. A finer one gains little, and is slow to check.
const fineGrid = 32

// Count returns the packing below the x that Price found in which each block's shares sum to at most 1.
// It takes next to no time.
func (s *Solver) Count() *Packing {
	g, x := s.Hitting.Graded, integer.Zeros(len(s.Spans))
	room, wanted := slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, g.Blocks()), s.x.Fractions()
	for _, k := range s.heavyFirst() {
		var blocks []int
		x[k] = wanted[k]
		for b := range room {
			if wanted[k].Sign() > 0 && len(g.piece(k, b)) > 0 {
				blocks, x[k] = append(blocks, b), slices.MinFunc([]*big.Rat{x[k], room[b]}, (*big.Rat).Cmp)
			}
		}
		for _, b := range blocks {
			room[b] = new(big.Rat).Sub(room[b], x[k])
		}
	}
	return &Packing{g.Flag, x, make([]Proof, g.Blocks())}
}

// heavyFirst lists the subspaces by falling weight per dimension.
func (s *Solver) heavyFirst() []int {
	density := make([]*big.Rat, len(s.Spans))
	for k, weight := range s.Weights {
		density[k] = new(big.Rat).Quo(weight, big.NewRat(int64(len(s.Spans[k])), 1))
	}
	list := field.Complement(nil, len(s.Spans))
	slices.SortStableFunc(list, func(j, k int) int { return density[k].Cmp(density[j]) })
	return list
}

// Settle returns a proved packing below the x that Price found, by blow-ups of about the given order.
func (s *Solver) Settle(order int) *Packing {
	g, x := s.Hitting.Graded, s.x.Fractions()
	heavyFirst := s.heavyFirst()
	proofs := make([]Proof, g.Blocks())
	for b := range proofs {
		part := s.block(g, b, x, heavyFirst)
		if part.counted() {
			continue
		}
		grid := max(1, min(order/part.N, fineGrid))
		if own := part.x.Grid(); own*part.N <= order {
			grid = max(own, grid-grid%own)
		}
		proofs[b] = Proof{BlowUp: part.Trim(part.x.Ceiling(grid), grid), Owners: part.owners}
		for i, k := range part.owners {
			if share := big.NewRat(int64(len(proofs[b].BlowUp.Mix[i])), int64(grid)); share.Cmp(x[k]) < 0 {
				x[k] = share
			}
		}
	}
	return &Packing{g.Flag, x, proofs}
}
