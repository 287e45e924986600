package refine

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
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
}

// Answer proves two bounds on the family as Graded moved it.
type Answer struct {
	*flag.Graded
	Prices       []float64   // by block
	X, Y         []float64   // by subspace
	Maps         []dense.Mat // by block: they prove X feasible
	Lower, Upper float64
	// Fragile names the subspace whose scaled piece would turn the most if it were moved.
	// Its sine is the move that would upset the proof of X.
	Fragile flag.Decision
}

// Engine holds a problem and the best answer so far.
type Engine struct {
	Problem
	run      *run.Run
	n        int
	softCaps []float64 // Caps with looseCap for 1
	topPrice float64   // the greatest weight per dimension
	limits
	best         Answer
	latest       flag.Priced
	trueResidual float64 // the last residual that polishing could not lower
	trueMiss     float64 // the least sine that snap could not close
	effort       effort
	floor        int // how often a proof has come as close as rounding allows
}

// looseCap replaces a cap of 1, which the subspace itself implies. Without a cap, one heavy
// subspace would fix the prices of a coarse flag; with a binding one, the optimum would need a y.
const looseCap = 2

// NewEngine prepares to solve p.
func NewEngine(r *run.Run, p Problem) *Engine {
	e := &Engine{Problem: p, run: r, n: p.Family.Vectors.Cols, softCaps: slices.Clone(p.Caps)}
	e.limits = limits{p.Tol, minGap, min(2.6-2*math.Log(p.Tol), 46)}
	if p.Canonical {
		e.minGap = canonicalGap
	}
	e.best.Upper, e.trueMiss = math.Inf(1), math.Inf(1)
	for k, u := range p.Caps {
		if u >= 1 {
			e.softCaps[k] = looseCap
		}
		e.topPrice = max(e.topPrice, p.Weights[k]/float64(p.Family.Dim(k)))
	}
	return e
}

func (e *Engine) price(g *flag.Graded) flag.Priced {
	priced := g.Price(e.run, e.Weights, e.softCaps)
	if e.latest.Graded == nil || priced.Cost < e.latest.Cost {
		e.latest = priced
	}
	return priced
}

// flops is the cost of one change of coordinates, which is the unit of most work on a flag.
func (e *Engine) flops() float64 { return 2 * float64(e.n*e.n) * float64(e.Family.Vectors.Rows) }

// Gap returns the distance between the best bounds.
func (e *Engine) Gap() float64 { return e.best.Upper - e.best.Lower }

func (e *Engine) report() { e.run.Report(e.best.Lower, min(e.best.Upper, e.latest.Cost)) }

// offer proves what a scaling along g shows, keeps it if it is the best so far, and says whether
// the gap has closed. Both bounds come from one flag, since they must be about the same moved family.
func (e *Engine) offer(g *flag.Graded, prices []float64, s *scaling.Scaling) bool {
	a := Answer{Graded: g, Prices: prices, Maps: make([]dense.Mat, len(s.Blocks))}
	pieces := make([]flag.Pieces, len(s.Blocks))
	for b, block := range s.Blocks {
		pieces[b], a.Maps[b] = block.Given, block.Map(e.run)
	}
	a.X, a.Fragile = scaling.Prove(e.run, pieces, a.Maps, s.X, e.Tol)
	if e.bound(&a, e.softCaps); a.Upper-a.Lower <= e.Eps {
		e.dropY(&a)
	}
	// Where a move of tol upsets the proof, it is about the noise, not about the family.
	if a.Upper-a.Lower < e.Gap() && (a.Fragile.Margin == 0 || a.Fragile.Sine > max(e.Tol/fragility, g.Residual)) {
		e.best = a
	}
	return e.Gap() <= e.Eps
}

// fragility allows for Prove's estimate being a worst case.
const fragility = 30

func (e *Engine) bound(a *Answer, caps []float64) {
	packing := a.Packing(e.Weights, caps)
	a.Prices, a.Y, a.Upper = packing.Cover(a.Prices)
	a.Lower = packing.Value(a.X)
}

// dropY prices the flag again, if need be, so that no subspace without a cap has a y.
func (e *Engine) dropY(a *Answer) {
	caps, excess := lp.Uncapped(e.Caps), 0.0
	for k, u := range caps {
		if math.IsInf(u, 1) {
			excess = max(excess, a.Y[k]/e.Weights[k])
		}
	}
	if excess > 1e-12 {
		a.Prices = a.Packing(e.Weights, caps).Solve(e.run.Unlimited(), nil).Prices
	}
	e.bound(a, caps)
}

// exhausted reports that the bounds are as close as floats can bring them. How close that is
// depends on the flag, so a few flags get a try.
func (e *Engine) exhausted() bool { return e.floor > 5 }

// Conclude returns the best answer, and how the run ended in view of it.
func (e *Engine) Conclude(status run.Status) (Answer, run.Status) {
	if status == run.Optimal {
		return e.best, status
	}
	e.run = e.run.Unlimited()
	if e.latest.Graded == nil {
		e.price(flag.Grade(nil, e.Family, flag.Trivial(e.n), e.Tol))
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
	e.bound(&plain, e.softCaps)
	if e.dropY(&plain); e.best.Graded != nil {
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
