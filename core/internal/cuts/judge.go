package cuts

import (
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/simplex"
)

const (
	// quickOrder is the order up to which a blow-up takes some milliseconds.
	quickOrder = 400
	// plainOrder is the order up to which one blow-up beats a mixture. The checker needs seconds for it.
	plainOrder = 1200
)

// block is the part of a packing that falls in one block of a flag.
type block struct {
	blowup.Family
	owners []int // the subspaces that have a piece here and a positive x
	shares []*big.Rat
	x      simplex.Point // the shares
}

func (s *Solver) block(g *Graded, b int, x []*big.Rat, order []int) block {
	out := block{Family: s.family(g.Cuts[b+1]-g.Cuts[b], nil)}
	for _, k := range order {
		if piece := g.piece(k, b); x[k].Sign() > 0 && len(piece) > 0 {
			out.Spans, out.owners, out.shares = append(out.Spans, piece), append(out.owners, k), append(out.shares, x[k])
		}
	}
	out.x = simplex.NewPoint(out.shares)
	return out
}

// counted reports whether the shares sum to at most 1, which no subspace can violate.
func (b block) counted() bool {
	return b.x.Excess(simplex.Inequality{Meets: slices.Repeat([]int{1}, len(b.owners)), Size: 1}) <= 0
}

// mixtureGrid returns the denominator beyond which a mixture is cheaper than one blow-up, to find and to check.
// Elimination takes the cube of the denominator, and a mixture has about one part for each subspace.
func (b block) mixtureGrid() int {
	const partGrid = 16 // about the finest that a part needs
	return int(partGrid * math.Cbrt(float64(len(b.owners))))
}

// decide returns a proof, or a subspace of the block that is violated or tight, or neither.
// It keeps to blow-ups of about the given order, unless that is plainOrder.
func (b block) decide(order int) (proof *Proof, critical field.Rows) {
	grid, finest := b.x.Grid(), max(1, min(order/b.N, b.mixtureGrid()))
	switch {
	case b.counted():
		return &Proof{}, nil
	case grid <= finest:
		found, violated := b.Decide(b.x.Floor(grid), grid)
		if found == nil {
			return nil, violated
		}
		return &Proof{BlowUp: found, Owners: b.owners}, nil
	case order < plainOrder: // what violates a smaller x violates x, and is cheaper to find
		_, violated := b.Decide(b.x.Floor(finest), finest)
		return nil, violated
	}
	parts, critical := b.Mixture(b.shares)
	if parts == nil {
		return nil, critical
	}
	return &Proof{Mixture: parts, Owners: b.owners}, nil
}

// Judge returns a proof of the x that Price found. Otherwise it says whether it added a subspace that
// cuts x off; if not, a blow-up would be too large.
func (s *Solver) Judge() (proved *Packing, cut bool) {
	for {
		g, x := s.Hitting.Graded, s.x.Fractions()
		proofs, critical := s.judgeBlocks(g, x)
		if proofs != nil {
			return &Packing{g.Flag, x, proofs}, false
		}
		if critical == nil {
			return nil, false
		}
		if s.split(critical); s.violatedFrom(s.priced) {
			return nil, true
		}
	}
}

// judgeBlocks returns the proofs of all the blocks, or else the critical subspaces of the cheapest kind.
func (s *Solver) judgeBlocks(g *Graded, x []*big.Rat) (proofs []Proof, critical []field.Rows) {
	all, open := field.Complement(nil, len(x)), map[int]block{}
	for b := range g.Blocks() {
		open[b] = s.block(g, b, x, all)
	}
	proofs = make([]Proof, g.Blocks())
	for _, order := range []int{quickOrder, plainOrder} {
		for b := range proofs {
			part, undecided := open[b]
			if !undecided {
				continue
			}
			proof, inside := part.decide(order)
			if proof != nil {
				proofs[b] = *proof
				delete(open, b)
			} else if inside != nil {
				lo, hi := g.Cuts[b], g.Cuts[b+1]
				critical = append(critical, slices.Concat(g.Basis[:lo], s.Prime.Product(s.run, inside, g.Basis[lo:hi])))
			}
		}
		if critical != nil {
			return nil, critical
		}
	}
	if len(open) > 0 {
		return nil, nil
	}
	return proofs, nil
}

// split makes subspaces, each between two steps of Hitting, steps of it.
func (s *Solver) split(spans []field.Rows) {
	h := s.Hitting
	var axes apartment
	for b, price := range h.Prices {
		for j := h.Cuts[b]; j < h.Cuts[b+1]; j++ {
			axes = append(axes, axis{h.Basis[j], h.Frame[j], price, -b})
		}
	}
	for _, span := range spans {
		s.insert(axes, span, new(big.Rat))
	}
	s.Hitting = s.hitting(axes)
}
