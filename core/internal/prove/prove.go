// Package prove turns flags and scalings into proved bounds, and keeps the best answer of a run.
//
// A priced flag gives the upper bound, and a scaling of its graded pieces the lower. Both engines
// for floats only suggest flags; whatever they return has been computed afresh here.
package prove

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/reveal"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// Problem is a packing LP in clean form.
type Problem struct {
	Family        flag.Family // nonzero subspaces, each with orthonormal rows
	Weights, Caps []float64   // positive; a cap of 1 is no cap
	Eps, Tol      float64
	// Complex says that coordinates 2i and 2i+1 are a real and an imaginary part.
	// The steps of the flag are then complex subspaces too.
	Complex bool
	// Canonical asks, at some cost in time, for steps only where the prices truly differ. Such steps
	// cannot move, and are rational if the family is.
	Canonical bool
	// BlowUps lets a blow-up prove a block that has no scaling.
	BlowUps bool
}

// Answer proves two bounds on the family as Graded moved it.
type Answer struct {
	*flag.Graded
	Prices []float64   // by block
	X, Y   []float64   // by subspace
	Maps   []dense.Mat // by block: they prove X feasible
	// BlownUp has the blocks in which a blow-up of the mapped pieces proves X.
	BlownUp      map[int]scaling.BlowUp
	Lower, Upper float64
	// Fragile names the subspace whose scaled piece would turn the most if it were moved.
	// Its sine is the move that would upset the proof of X.
	Fragile flag.Decision
	// Cause says why a run that stalled could get no further, if that is known.
	Cause string
}

// Prover holds a problem and the best answer so far.
type Prover struct {
	Problem
	*reveal.Cleaner
	Run      *run.Run
	N        int       // the dimension
	SoftCaps []float64 // Caps with looseCap for 1
	TopPrice float64   // the greatest weight per dimension
	MaxRange float64   // the greatest log cond H at which structure still outweighs noise

	best   Answer
	latest flag.Priced
	floor  int // how often a proof has come as close as rounding allows
}

// looseCap replaces a cap of 1, which the subspace itself implies. Without a cap, one heavy
// subspace would fix the prices of a coarse flag; with a binding one, the optimum would need a y.
const looseCap = 2

// New prepares to prove bounds for p.
func New(r *run.Run, p Problem) *Prover {
	e := &Prover{Problem: p, Run: r, N: p.Family.Vectors.Cols, SoftCaps: slices.Clone(p.Caps)}
	e.Cleaner = reveal.NewCleaner(r, p.Family, p.Tol, p.Complex)
	e.MaxRange = min(2.6-2*math.Log(p.Tol), 46)
	e.best.Upper = math.Inf(1)
	for k, u := range p.Caps {
		if u >= 1 {
			e.SoftCaps[k] = looseCap
		}
		e.TopPrice = max(e.TopPrice, p.Weights[k]/float64(p.Family.Dim(k)))
	}
	return e
}

// Price solves the LP of a flag.
func (e *Prover) Price(g *flag.Graded) flag.Priced {
	priced := g.Price(e.Run, e.Weights, e.SoftCaps, e.Eps/10)
	if e.latest.Graded == nil || priced.Cost < e.latest.Cost {
		e.latest = priced
	}
	return priced
}

// Gap returns the distance between the best bounds.
func (e *Prover) Gap() float64 { return e.best.Upper - e.best.Lower }

// Report tells the run the best bounds so far.
func (e *Prover) Report() { e.Run.Report(e.best.Lower, min(e.best.Upper, e.latest.Cost)) }

// Offer proves what a pass along some steps of a priced flag shows, keeps it if it is the best so far, and says whether
// the gap has closed. Both bounds come from one flag, since they must be about the same moved family.
func (e *Prover) Offer(at flag.Priced, p Pass) bool {
	pieces := make([]flag.Pieces, p.Blocks())
	for b, block := range p.Scaling.Blocks {
		pieces[b] = block.Given
	}
	a := Answer{Graded: p.Graded, X: p.Scaling.X, Maps: p.maps(e.Run), BlownUp: p.fixed.proofs, Fragile: p.fixed.fragile}
	for b, frame := range p.fixed.frames {
		a.Maps[b] = frame
	}
	return e.offer(at, a, pieces)
}

// offer completes an answer whose maps are yet to prove its X for the pieces.
func (e *Prover) offer(at flag.Priced, a Answer, pieces []flag.Pieces) bool {
	ofBlowUps := a.Fragile
	a.X, a.Fragile = scaling.Prove(e.Run, pieces, a.Maps, a.X, e.Tol)
	a.Fragile.KeepLeast(ofBlowUps, e.Tol)
	a.Prices = at.PricesOn(a.Graded)
	e.bound(&a, e.SoftCaps)
	if a.Upper-a.Lower <= e.Eps {
		e.dropY(&a)
	}
	// Where a move of about tol, or of about the noise that the flag shows, upsets the proof, it is about that noise.
	if a.Upper-a.Lower < e.Gap() && (a.Fragile.Margin == 0 || a.Fragile.Sine > max(e.Tol/fragility, unseenNoise*a.Residual)) {
		e.best = a
	}
	return e.Gap() <= e.Eps
}

const (
	// fragility allows for Prove's estimate being a worst case.
	fragility = 30
	// unseenNoise allows for the residual of a flag showing only part of the noise, since its steps are fitted to that.
	unseenNoise = 10
)

func (e *Prover) bound(a *Answer, caps []float64) {
	packing := a.Packing(e.Weights, caps)
	a.Prices, a.Y, a.Upper = packing.Cover(a.Prices)
	a.Lower = packing.Value(a.X)
}

// dropY prices the flag again, if need be, so that no subspace without a cap has a y.
func (e *Prover) dropY(a *Answer) {
	caps, excess := lp.Uncapped(e.Caps), 0.0
	for k, u := range caps {
		if math.IsInf(u, 1) {
			excess = max(excess, a.Y[k]/e.Weights[k])
		}
	}
	if excess > 1e-12 {
		a.Prices = a.Price(e.Run.Unlimited(), e.Weights, caps, e.Eps/10).Prices
	}
	e.bound(a, caps)
}

// Exhausted reports that the bounds are as close as floats can bring them. How close that is
// depends on the flag, so a few flags get a try.
func (e *Prover) Exhausted() bool { return e.floor > 5 }

// Conclude returns the best answer, and how the run ended in view of it.
func (e *Prover) Conclude(status run.Status) (Answer, run.Status) {
	if status == run.Optimal {
		return e.best, status
	}
	e.Run = e.Run.Unlimited()
	if e.latest.Graded == nil {
		e.Price(flag.Grade(nil, e.Family, flag.Trivial(e.N), e.Tol))
	}
	// This answer needs no scaling: projectors with weights that sum to 1 are at most I.
	plain := Answer{Graded: e.latest.Graded, Prices: e.latest.Prices, X: slices.Clone(e.latest.X)}
	for b := range plain.Blocks() {
		plain.Maps = append(plain.Maps, dense.Identity(plain.Size(b)))
	}
	dims := plain.Dims()
	for i := range dims.Value {
		dims.Value[i] = 1
	}
	dims.Shrink(plain.X, e.Caps)
	e.bound(&plain, e.SoftCaps)
	e.dropY(&plain)
	if e.best.Graded != nil {
		e.dropY(&e.best)
	}
	if plain.Upper-plain.Lower < e.Gap() {
		e.best = plain
	}
	if e.Gap() <= e.Eps {
		status = run.Optimal
	}
	return e.best, status
}
