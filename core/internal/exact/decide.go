package exact

import (
	"math/big"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/simplex"
)

// quickBlowUp is the order up to which a blow-up takes some milliseconds.
const quickBlowUp = 256

// counted reports whether the x of a block sum to at most 1, which no subspace can violate.
func (b block) counted() bool {
	counts, denominator := integer.Integers(b.x)
	for i := range counts {
		denominator.Sub(denominator, &counts[i])
	}
	return denominator.Sign() >= 0
}

// order returns that of the block's blow-up, or more than any limit.
func (b block) order() int {
	if _, denominator := integer.Integers(b.x); denominator.BitLen() < 30 {
		return int(denominator.Int64()) * (b.hi - b.lo)
	}
	return 1 << 30
}

// decide returns a proof for the block, or a violated subspace of the whole space, or neither.
// The step before the block must be tight.
func (e *engine) decide(b block) (proof Proof, violated integer.Rows, ok bool) {
	if b.counted() {
		return Proof{}, nil, true
	}
	pieces := e.reducedPieces(b)
	// What violates a smaller x violates x, and is cheaper to find.
	for order := quickBlowUp / 2; 3*order < b.order() && order <= blowup.MaxOrder/2; order *= 2 {
		if grid := order / (b.hi - b.lo); grid > 0 {
			if _, violated = e.blowUp(b, pieces, floor(b.x, grid), grid, true); violated != nil {
				return Proof{}, violated, false
			}
		}
		if order == quickBlowUp && e.Problem.Prime == 0 {
			if g := e.scale(b, pieces); g != nil {
				return Proof{Scaling: g}, nil, true
			}
		}
	}
	if b.order() > blowup.MaxOrder {
		return Proof{}, nil, false
	}
	return e.decideByBlowUp(b, pieces, true)
}

func (e *engine) reducedPieces(b block) []integer.Rows {
	pieces := e.pieces(b)
	for i, piece := range pieces {
		pieces[i] = e.Reduced(piece)
	}
	return pieces
}

// decideByBlowUp is decide by the blow-up of x itself. It looks for a violated subspace only if separate.
func (e *engine) decideByBlowUp(b block, pieces []integer.Rows, separate bool) (proof Proof, violated integer.Rows, ok bool) {
	counts, denominator := integer.Integers(b.x)
	blowUp, violated := e.blowUp(b, pieces, counts, int(denominator.Int64()), separate)
	return Proof{BlowUp: blowUp, Owners: b.owners}, violated, blowUp != nil
}

// blowUp decides the shares counts/denominator on pieces in reduced echelon form.
// Over Q it works modulo primes: independence there proves it over Q, and a violated subspace is lifted.
func (e *engine) blowUp(b block, pieces []integer.Rows, counts integer.Vector, denominator int, separate bool) (proof *blowup.Proof, violated integer.Rows) {
	packing := blowup.Packing{N: b.hi - b.lo, Spans: make([]field.Rows, len(pieces)), Denominator: denominator}
	for i := range counts {
		packing.Counts = append(packing.Counts, int(counts[i].Int64()))
	}
	modulo := func(p field.Prime) (subspace field.Rows, more bool) {
		packing.Prime = p
		for i, piece := range pieces {
			packing.Spans[i] = piece.Modulo(p)
			for j, v := range piece {
				if packing.Spans[i][j][v.Lead()] == 0 {
					return nil, true
				}
			}
		}
		var inside field.Rows
		if proof, inside = packing.Decide(e.Run, e.rng); inside == nil || !separate {
			return nil, false
		}
		// The subspace is where the later covectors vanish, and those of the block that vanish on inside.
		covectors, frame := b.Frame[b.hi:].Modulo(p), b.Frame[b.lo:b.hi].Modulo(p)
		for _, combination := range p.Annihilator(e.Run, inside, packing.N) {
			sum := make([]uint64, e.N)
			for j, a := range combination {
				p.Axpy(a, frame[j], sum)
			}
			covectors = append(covectors, sum)
		}
		return p.Annihilator(e.Run, covectors, e.N), true
	}
	if p := e.Problem.Prime; p != 0 {
		if subspace, _ := modulo(p); subspace != nil {
			violated = integer.FromField(subspace)
		}
		return proof, violated
	}
	violated = lift(e.Ring, modulo, maxPrimes, func(span integer.Rows) bool {
		meets := e.meetsOf(span)
		within := simplex.Inequality{Meets: make([]int, len(counts)), Size: len(span) - b.lo}
		for i, k := range b.owners {
			within.Meets[i] = meets[k] - len(b.Between(k, 0, b.lo))
		}
		return within.Excess(counts, big.NewInt(int64(denominator))).Sign() > 0
	})
	return proof, violated
}
