package exact

import (
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/scaling"
)

// onBound is the distance within which a float x, solved to 1e-9, lies on a bound or an equation.
const onBound = 1e-7

// faceOfX returns the exact face of the polytope in which the float x lies. It reads the equations off the
// summands of the blocks, which need no lifting.
func (e *engine) faceOfX() *face {
	answer, caps := e.floating.Answer, e.floating.caps
	x := answer.X
	fixed, room := integer.Zeros(len(x)), make([]float64, len(x))
	for k, u := range caps {
		if u-x[k] < onBound*u {
			fixed[k] = e.Caps[k]
		} else if x[k] > onBound*u {
			room[k] = min(x[k], u-x[k])
		}
	}
	equations := lp.NewSparse(len(x), 0, 0)
	var sizes []*big.Rat
	for b, pieces := range answer.Pieces(func(k int) bool { return x[k] > onBound*caps[k] }) {
		for _, s := range scaling.Summands(e.Run, pieces, answer.Maps[b], e.rng) {
			load := 0.0
			for j, k := range pieces.Owner {
				if load += x[k] * float64(s.Dims[j]); s.Dims[j] > 0 {
					equations.Add(k, float64(s.Dims[j]))
				}
			}
			equations.Finish()
			if sizes = append(sizes, nil); math.Abs(load-float64(s.Size)) < onBound*float64(s.Size) {
				sizes[len(sizes)-1] = big.NewRat(int64(s.Size), 1)
			}
		}
	}
	return newFace(e.Ring, equations, sizes, fixed, x, room, unity)
}

// near reports whether x is so close to the float one, for its distance from the bounds, as to be likely feasible too.
func (f *floating) near(x []*big.Rat) bool {
	for k, q := range x {
		if v, _ := q.Float64(); math.Abs(v-f.X[k]) > 0.1*min(f.X[k], f.caps[k]-f.X[k])+1e-4 {
			return false
		}
	}
	return true
}

// round looks for exact prices on a flag and an exact x on the face of the float one. It says whether they
// close the gap.
func (e *engine) round(g *integer.Graded) (closed bool) {
	p, f := e.program(g), e.floating
	nested := p.approximate(e.Ring, true)
	if dense.Dot(nested.X, f.weights) > f.Lower*(1+1e-8)+1e-8 {
		return false
	}
	var prices []*big.Rat
	face, attempts := e.faceOfX(), 0
	for _, grid := range grids {
		x := face.round(e.Ring, grid)
		if !p.feasible(x) {
			continue
		}
		if prices == nil {
			if prices = e.roundFlagPrices(g, nested, integer.Dot(x, e.Weights)); prices == nil {
				break
			}
		}
		promising := f.near(x)
		if proofs := e.prove(g, x, promising); proofs != nil {
			e.offerGraded(g, prices, x, proofs)
			return e.closed()
		}
		if promising {
			if attempts++; attempts == 2 {
				break
			}
		}
	}
	return false
}

// offerRough offers the float solution of a flag's LP, rounded to the safe side.
func (e *engine) offerRough(g *integer.Graded, s lp.Solution) {
	e.offerGraded(g, e.roughPrices(s), e.program(g).shrunk(e.roughShares(s.X)), make([]Proof, g.Blocks()))
	e.report()
}

// roughGrid is about the inverse of the accuracy of a float LP.
const roughGrid = 1 << 30

func (e *engine) roughPrices(s lp.Solution) []*big.Rat {
	_, _, unit := e.floats()
	prices := integer.Zeros(len(s.Prices))
	for b, price := range prices {
		price.Mul(unit, big.NewRat(int64(s.Prices[b]*roughGrid)+2, roughGrid))
	}
	return prices
}

func (e *engine) roughShares(x []float64) []*big.Rat {
	out := make([]*big.Rat, len(x))
	for k, share := range x {
		out[k] = slices.MinFunc([]*big.Rat{e.Caps[k], big.NewRat(int64(share*roughGrid), roughGrid)}, (*big.Rat).Cmp)
	}
	return out
}

// prove returns the proofs of all the blocks, or nil. Unless x is promising, it tries only cheap ones.
func (e *engine) prove(g *integer.Graded, x []*big.Rat, promising bool) []Proof {
	const tinyBlowUp = 48
	pending := map[int]block{}
	for b := range g.Blocks() {
		if part := newBlock(g, b, x); !part.counted() {
			if pending[b] = part; !promising && part.order() > tinyBlowUp {
				return nil
			}
		}
	}
	proofs := make([]Proof, g.Blocks())
	for b := range proofs {
		part, open := pending[b]
		if open && part.order() <= tinyBlowUp {
			proofs[b] = Proof{BlowUp: e.blowUp(part), Owners: part.owners}
			open = proofs[b].BlowUp == nil
		} else if open {
			proofs[b].Scaling = e.scale(part, e.pieces(part))
			open = proofs[b].Scaling == nil
		}
		if open {
			return nil
		}
	}
	return proofs
}

// roundFlagPrices returns falling prices for the blocks, near those of s and of the given cost, or nil.
func (e *engine) roundFlagPrices(g *integer.Graded, s lp.Solution, value *big.Rat) []*big.Rat {
	essential := g.Coarsen(func(b int) bool { return s.Multipliers[b] > 0 })
	merged := lp.Solution{Reduced: s.Reduced}
	for _, d := range essential.Cuts[1:] {
		merged.Prices = append(merged.Prices, s.Prices[slices.Index(g.Cuts, d)-1])
	}
	p := e.program(essential)
	prices := p.roundPrices(e.Ring, merged, func(prices []*big.Rat) bool {
		_, cost, ok := p.cover(prices)
		return ok && cost.Cmp(value) == 0 && slices.IsSortedFunc(prices, func(a, b *big.Rat) int { return b.Cmp(a) })
	})
	if prices == nil {
		return nil
	}
	spread := make([]*big.Rat, g.Blocks())
	for b := range spread {
		step, _ := slices.BinarySearch(essential.Cuts, g.Cuts[b+1])
		spread[b] = prices[step-1]
	}
	return spread
}
