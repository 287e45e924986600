// Package exact solves the subspace packing LP over Q and GF(p), and proves both bounds exactly.
//
// Over Q it first solves in floats and lifts the answer. If that fails, and over GF(p), it solves the
// LP of a growing pool of subspaces, uncrosses the dual into a flag, and asks each block of that flag
// for a proof of x or for a violated subspace. Floats and randomness only ever suggest: nothing
// enters an Answer before it is checked in integers.
package exact

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// Problem is a packing LP in clean form.
type Problem struct {
	N     int
	Prime field.Prime    // 0 for Q
	Spans []integer.Rows // nonzero subspaces, each with independent rows
	Objective
	Subgradient bool // start from the paper's method, with its step rule
	Vertex      bool // x must be a vertex of the polytope
}

// Answer proves two bounds.
type Answer struct {
	integer.Flag
	Multipliers  []*big.Rat // by step
	X, Y         []*big.Rat
	Proofs       []Proof // by block
	Lower, Upper *big.Rat
	Meets        [][]int // by step, the dimension of its intersection with each subspace
}

// Proof shows that x packs the graded pieces in one block. With neither of its parts,
// the x of the subspaces that have a piece there sum to at most 1.
type Proof struct {
	Scaling integer.Rows // a matrix g with Σ x_k·P_{g·piece} < (1 + 1/(d·n))·I, where d·x is integral
	BlowUp  *blowup.Proof
	Owners  []int // the subspace of each entry of BlowUp.Mix
}

type engine struct {
	Problem
	*integer.Ring
	rng  *rand.Rand
	pool pool
	best Answer
}

// Solve returns the best answer that it could prove.
func Solve(r *run.Run, p Problem, rng *rand.Rand) (Answer, run.Status) {
	e := &engine{Problem: p, Ring: &integer.Ring{Prime: p.Prime, Run: r}, rng: rng}
	e.offerPlain()
	status := run.Guard(func() run.Status {
		switch {
		case p.Subgradient || p.Prime != 0:
			e.startFromSubgradient()
		case e.startFromFloats():
			return run.Optimal
		}
		return e.cut()
	})
	if e.closed() && !p.Vertex {
		status = run.Optimal
	}
	return e.best, status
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
	e.offer(g, []*big.Rat{price}, e.program(g).shrunk(e.Caps), make([]Proof, 1))
}

// offer keeps the answer made of falling prices and a proved x, if its gap is the least so far.
func (e *engine) offer(g *integer.Graded, prices, x []*big.Rat, proofs []Proof) {
	y, cost, ok := e.program(g).cover(prices)
	a := Answer{Flag: g.Flag, Multipliers: Differences(prices), X: x, Y: y, Proofs: proofs, Lower: integer.Dot(x, e.Weights), Upper: cost}
	if !ok || slices.ContainsFunc(a.Multipliers, func(q *big.Rat) bool { return q.Sign() < 0 }) {
		return
	}
	gap := func(a Answer) *big.Rat { return new(big.Rat).Sub(a.Upper, a.Lower) }
	if e.best.Upper == nil || gap(a).Cmp(gap(e.best)) <= 0 {
		for _, d := range g.Cuts[1:] {
			a.Meets = append(a.Meets, g.Meets(d))
		}
		e.best = a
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
