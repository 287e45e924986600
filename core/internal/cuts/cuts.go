// Package cuts solves the subspace packing LP over GF(p) by cutting planes.
//
// It solves the LP of a growing pool of subspaces exactly, uncrosses the dual into a flag, and asks
// each block of that flag for a proof of x or for a violated subspace. It ends, since there are
// finitely many inequalities. The subgradient method supplies most of the pool.
package cuts

import (
	"encoding/binary"
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
	"hitsub/core/internal/subgradient"
)

// Problem is a packing LP in clean form.
type Problem struct {
	Prime         field.Prime
	N             int
	Spans         []field.Rows // nonzero subspaces, each with independent rows
	Weights, Caps []*big.Rat   // positive; a cap of 1 is no cap
}

// Hitting is a flag with falling prices for its blocks.
type Hitting struct {
	*Graded
	Prices []*big.Rat
}

// Packing is an x with a proof for each block of a flag.
type Packing struct {
	Flag
	X      []*big.Rat
	Proofs []Proof
}

// Proof shows that x packs the pieces in one block. With neither a blow-up nor a mixture, the x of the
// subspaces that have a piece there sum to at most 1.
type Proof struct {
	BlowUp  *blowup.Proof
	Mixture []blowup.Part
	Owners  []int // the subspace of each entry of a Mix
}

// Solver holds the pool, and what the latest round found. It stays usable after its run has halted.
type Solver struct {
	Problem
	Hitting Hitting // optimal for the pool

	run      *run.Run
	rng      *rand.Rand
	pool     []member
	priced   int             // the length of the pool when Price last ended
	known    map[string]bool // the inequalities of the pool
	method   *simplex.Method // nil if it must start afresh
	x        simplex.Point   // optimal for the pool
	pairs    pairs
	sweeping *subgradient.Modular
}

type member struct {
	simplex.Inequality
	span field.Rows
}

// New starts with the whole space in the pool.
func New(r *run.Run, p Problem, rng *rand.Rand) *Solver {
	s := &Solver{Problem: p, run: r, rng: rng, known: map[string]bool{}}
	s.Add(field.Identity(p.N))
	return s
}

// Resume goes on under another run, after a halt. It keeps the flag of any sweeps that were cut short,
// and reports whether the pool has grown since Price.
func (s *Solver) Resume(r *run.Run) (unpriced bool) {
	s.run, s.method = r, nil
	if s.sweeping != nil {
		s.addSweptFlag()
	}
	return s.priced < len(s.pool)
}

// Add puts the span of some vectors in the pool, and reports whether its inequality is new.
func (s *Solver) Add(span field.Rows) bool {
	span, _ = s.Prime.Echelon(s.run, span.Clone(), false)
	return len(span) > 0 && s.add(span, s.family(s.N, s.Spans).Inequality(span))
}

func (s *Solver) add(span field.Rows, q simplex.Inequality) bool {
	key := binary.AppendUvarint(nil, uint64(q.Size))
	for _, meet := range q.Meets {
		key = binary.AppendUvarint(key, uint64(meet))
	}
	if s.known[string(key)] {
		return false
	}
	s.known[string(key)], s.pool = true, append(s.pool, member{q, span})
	return true
}

func (s *Solver) addSteps(g *Graded) {
	for _, d := range g.Cuts[1:] {
		s.add(g.Basis[:d], g.Inequality(d))
	}
	s.addComponents(g)
}

func (s *Solver) family(n int, spans []field.Rows) blowup.Family {
	return blowup.Family{Prime: s.Prime, N: n, Spans: spans, Run: s.run, Rng: s.rng}
}

func (s *Solver) optimize(method *simplex.Method) {
	method.Solve(len(s.pool), func(i int) simplex.Inequality { return s.pool[i].Inequality })
}

// Price solves the LP of the pool, until no step of the flag that its dual gives is violated.
// It sets Hitting.
func (s *Solver) Price() {
	if s.method == nil {
		s.method = simplex.New(s.run, s.Weights, s.Caps, s.rng)
	}
	for violated := true; violated; {
		s.optimize(s.method)
		x := s.method.Point()
		axes, used := s.uncross(s.method)
		s.refine(axes, used, x)
		s.Hitting, s.x = s.hitting(axes), x
		violated = s.violatedFrom(len(used))
	}
	s.priced = len(s.pool)
}

// Value returns that of the pool's LP, as Price last found it. No packing has a greater one.
func (s *Solver) Value() *big.Rat { return integer.Dot(s.x.Fractions(), s.Weights) }

// X returns the point that Price last found.
func (s *Solver) X() simplex.Point { return s.x }

// violatedFrom reports whether x violates a member of the pool, from the given one on.
func (s *Solver) violatedFrom(first int) bool {
	return slices.ContainsFunc(s.pool[first:], func(m member) bool { return s.x.Excess(m.Inequality) > 0 })
}
