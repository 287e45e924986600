package exact

import (
	"math/big"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lifting"
	"hitsub/core/internal/refine"
)

// Answer proves two bounds.
type Answer struct {
	Hitting
	Packing
	Confirmed bool // the Claim of the problem holds
}

// Hitting proves the upper bound.
type Hitting struct {
	integer.Flag
	Multipliers []*big.Rat // by step
	Y           []*big.Rat
	Upper       *big.Rat
	Meets       [][]int             // by step, the dimension of its intersection with each subspace
	Witnesses   [][]lifting.Witness // by subspace, if the flag was lifted from a prime
}

// Packing proves the lower bound.
type Packing struct {
	X         []*big.Rat
	Lower     *big.Rat
	Proofs    []Proof    // by block
	Reduction *Reduction // if not nil, the blocks are its own, and otherwise those of the Hitting
}

// Reduction is a flag modulo a prime at which every subspace keeps its dimension. Reducing can only
// enlarge intersections, so a packing there is one over Q.
type Reduction struct {
	Prime field.Prime
	Frame field.Rows // step i is where the rows from Cuts[i] on vanish
	Cuts  []int
}

// Proof shows that x packs the graded pieces in one block. With none of its parts,
// the x of the subspaces that have a piece there sum to at most 1.
type Proof struct {
	Scaling integer.Rows // a matrix g with Σ x_k·P_{g·piece} < (1 + 1/(d·n))·I, where d·x is integral
	BlowUp  *blowup.Proof
	Mixture []blowup.Part
	Owners  []int // the subspace of each entry of a Mix
}

func (e *engine) closed() bool { return e.best.Lower.Cmp(e.best.Upper) == 0 }

// offerPlain offers the answer on the trivial flag, so that there always is one.
func (e *engine) offerPlain() {
	price := new(big.Rat)
	for k, c := range e.Weights {
		if share := new(big.Rat).Quo(c, big.NewRat(int64(len(e.Spans[k])), 1)); share.Cmp(price) > 0 {
			price = share
		}
	}
	g := new(integer.Ring).Grade(e.Spans, integer.TrivialFlag(e.N))
	h, _ := e.hitting(g.Flag, meetsOf(g), []*big.Rat{price})
	e.best = Answer{Hitting: h, Packing: e.packing(e.program(g).shrunk(e.Caps), make([]Proof, 1), nil)}
}

func meetsOf(g *integer.Graded) (meets [][]int) {
	for _, d := range g.Cuts[1:] {
		meets = append(meets, g.Meets(d))
	}
	return meets
}

// hitting completes the prices of the blocks of a flag. It fails if they rise, or leave uncovered a
// subspace that has no cap.
func (e *engine) hitting(f integer.Flag, meets [][]int, prices []*big.Rat) (h Hitting, ok bool) {
	h = Hitting{Flag: f, Multipliers: Differences(prices), Meets: meets}
	h.Y, h.Upper, ok = e.programOf(f.Cuts, meets).cover(prices)
	return h, ok && !slices.ContainsFunc(h.Multipliers, func(q *big.Rat) bool { return q.Sign() < 0 })
}

func (e *engine) packing(x []*big.Rat, proofs []Proof, reduction *Reduction) Packing {
	return Packing{x, integer.Dot(x, e.Weights), proofs, reduction}
}

// offer keeps a hitting and a packing on its flag, if their gap is the least so far. A packing with a
// Reduction fits any flag, so the best of those stands in for a worse one.
func (e *engine) offer(h Hitting, p Packing) {
	if e.reduced != nil && e.reduced.Lower.Cmp(p.Lower) > 0 {
		p = *e.reduced
	} else if p.Reduction != nil {
		e.reduced = &p
	}
	gap := func(a Answer) *big.Rat { return new(big.Rat).Sub(a.Upper, a.Lower) }
	if a := (Answer{Hitting: h, Packing: p}); gap(a).Cmp(gap(e.best)) <= 0 {
		e.best = a
	}
}

// offerGraded offers falling prices and a proved x on one flag.
func (e *engine) offerGraded(g *integer.Graded, prices, x []*big.Rat, proofs []Proof) {
	if h, ok := e.hitting(g.Flag, meetsOf(g), prices); ok {
		e.offer(h, e.packing(x, proofs, nil))
	}
}

// Differences turns the prices of blocks into the multipliers of steps.
func Differences(prices []*big.Rat) []*big.Rat {
	out := integer.Zeros(len(prices))
	for b, price := range prices {
		if out[b].Set(price); b+1 < len(prices) {
			out[b].Sub(price, prices[b+1])
		}
	}
	return out
}

func (e *engine) report() {
	lower, _ := e.best.Lower.Float64()
	upper, _ := e.best.Upper.Float64()
	e.Run.Report(lower, upper)
}

// Renumber makes the proofs speak of a family of count subspaces, of which the listed ones were solved.
func (a *Answer) Renumber(list []int, count int) {
	for b, proof := range a.Proofs {
		a.Proofs[b].Owners = refine.Pick(list, proof.Owners)
	}
	if solved := a.Witnesses; solved != nil {
		a.Witnesses = make([][]lifting.Witness, count)
		for i, k := range list {
			a.Witnesses[k] = solved[i]
		}
	}
}

// FitsVersion1 reports whether the first version of the proof format can hold the answer.
func (a *Answer) FitsVersion1() bool {
	for b, proof := range a.Proofs {
		if a.Reduction != nil || proof.Mixture != nil || proof.BlowUp != nil && proof.BlowUp.Size*a.Size(b) > blowup.MaxOrder {
			return false
		}
	}
	return true
}
