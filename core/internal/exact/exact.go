// Package exact solves the subspace packing LP over Q and GF(p), and proves both bounds exactly.
//
// Over GF(p) it uses the cutting planes of package cuts. Over Q it has two routes. One solves in floats
// and rounds the answer. The other solves modulo a prime, which proves the packing over Q too, and lifts
// the flag. Floats and randomness only ever suggest: nothing enters an Answer before it is checked in integers.
package exact

import (
	"math"
	"math/rand/v2"
	"time"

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
	Subgradient bool   // start from the paper's method, with its step rule
	Vertex      bool   // x must be a vertex of the polytope
	Claim       *Claim // if not nil, the run is interrupted once this is confirmed
}

type engine struct {
	Problem
	*integer.Ring
	rng      *rand.Rand
	best     Answer
	reduced  *Packing  // the best one with a Reduction, if any
	floating *floating // nil until the float solve
	modular  *modular  // nil until cutting planes begin
}

// Solve returns the best answer that it could prove.
func Solve(r *run.Run, p Problem, rng *rand.Rand) (Answer, run.Status) {
	e, began := &engine{Problem: p, Ring: &integer.Ring{Prime: p.Prime, Run: r}, rng: rng}, time.Now()
	e.offerPlain()
	if status := r.Ended(); status != run.Optimal && !e.closed() {
		return e.best, status // with no time at all, there is nothing to salvage
	}
	status := run.Guard(e.solve)
	if status != run.Optimal && !e.closed() && !e.best.Confirmed {
		e.salvage(status, time.Since(began))
	}
	if e.closed() && !p.Vertex {
		status = run.Optimal
	}
	return e.best, status
}

// fewSubspaces is the number up to which cutting planes beat floats, as their LP is small. They are also
// blind to bad conditioning.
const fewSubspaces = 32

func (e *engine) solve() run.Status {
	if e.Problem.Prime != 0 {
		e.startModulo(e.Problem.Prime)
		return e.cut()
	}
	if len(e.Spans) > fewSubspaces && !e.Subgradient && e.startFromFloats() {
		return run.Optimal
	}
	if e.cutModuloPrimes() == run.Optimal {
		e.simplify()
		return run.Optimal
	}
	// Where a blow-up would be too large, a scaling may serve, on the flag that the pool has found.
	e.salvagePool(math.MaxInt)
	if e.floating == nil {
		e.solveInFloats()
	}
	if e.round(e.Grade(e.Spans, e.best.Flag)) && !e.Vertex {
		return run.Optimal
	}
	return run.Stalled
}

// simplify moves the proof of a small packing to the flag of the hitting subspace, where that is cheap.
// Such a proof is easier to read, and fits the first version of the format.
func (e *engine) simplify() {
	const smallDimension, shortBits = 16, 64
	if e.N > smallDimension || e.best.Frame.BitLen() > shortBits || e.best.Reduction == nil {
		return
	}
	if proofs := e.prove(e.Grade(e.Spans, e.best.Flag), e.best.X, false); proofs != nil {
		e.best.Proofs, e.best.Reduction, e.best.Witnesses = proofs, nil, nil
	}
}
