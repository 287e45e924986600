package core

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/input"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/refine"
	"hitsub/core/internal/run"
	"hitsub/core/internal/subgradient"
)

// floatFamily is a family of real or complex subspaces in floats.
type floatFamily struct {
	*input.Clean
	width int // real dimensions in one dimension
}

func (p *Problem) readFloats(r *run.Run, o Options) floatFamily {
	return floatFamily{input.Prepare(r, p.floatVectors(), p.complex, o.noise()), p.stride() / p.n}
}

// floatVectors returns the vectors as they were given, sharing their storage.
func (p *Problem) floatVectors() flag.Family {
	stride := p.stride()
	return flag.Family{Vectors: dense.Mat{Rows: p.start[p.Len()], Cols: stride, Stride: stride, Data: p.values.Floats}, Start: p.start}
}

func (f floatFamily) dim(k int) int { return f.Dim(k) / f.width }

// floatObjective is the part of a problem that an engine needs to see.
type floatObjective struct {
	live          []int // the nonzero subspaces whose weight and capacity matter
	weights, caps []float64
}

func newFloatObjective(p *Problem, f family) (o floatObjective) {
	const negligible = 1e-100
	top := 0.0
	for k, c := range p.Weights.Floats {
		if f.dim(k) > 0 && p.Capacities.Floats[k] > negligible {
			top = max(top, c)
		}
	}
	for k, c := range p.Weights.Floats {
		if f.dim(k) > 0 && p.Capacities.Floats[k] > negligible && c > max(negligible*top, 1e-280) {
			o.live = append(o.live, k)
		}
	}
	o.weights, o.caps = refine.Pick(p.Weights.Floats, o.live), refine.Pick(p.Capacities.Floats, o.live)
	return o
}

// setBounds completes a result whose pieces and Dims are set, from prices for the blocks and the x of the live subspaces.
func (r *Result) setBounds(o floatObjective, prices, liveX []float64) {
	p, width := r.problem, r.problem.stride()/r.problem.n
	if r.Float == nil {
		width = 1
	}
	packing := lp.Packing{A: r.pieces, Weights: p.Weights.Floats, Caps: lp.Uncapped(p.Capacities.Floats), Nested: true}
	x, before := make([]float64, p.Len()), 0
	for _, d := range r.Dims {
		packing.Sizes, before = append(packing.Sizes, float64(width*(d-before))), d
	}
	for k, u := range p.Capacities.Floats {
		if blocks, _ := r.pieces.Column(k); len(blocks) == 0 { // nothing else limits a zero subspace
			x[k], packing.Caps[k] = u, u
		}
	}
	for i, k := range o.live {
		x[k] = min(liveX[i], o.caps[i])
	}
	prices, y, upper := packing.Cover(prices)
	multipliers := lp.Multipliers(prices)
	dense.Scale(float64(width), multipliers)
	r.X, r.Y, r.Multipliers = Numbers{Floats: x}, Numbers{Floats: y}, Numbers{Floats: multipliers}
	r.Bounds = Numbers{Floats: []float64{packing.Value(x), upper}}
}

func (f floatFamily) solve(r *run.Run, into *Result) {
	asked := *into
	a := f.propose(r, into, false)
	ofInput, recheck := f.warnings(into.problem, a.problem.Tol), refine.NewRecheck(r, a.problem, a.Answer, input.Close)
	doubts := func() []string {
		if list := a.closeCall(recheck); list != nil || ofInput != nil || into.Status != Optimal {
			return list
		}
		return a.blur(r, f.Shortest, into.Residual)
	}
	ofAnswer := doubts()
	if (ofAnswer != nil || recheck.StalledNearTol()) && ofInput == nil && into.options.Method != Subgradient {
		if other, found := recheck.Improve(); found {
			*into = asked
			into.Status = Optimal
			a = f.record(r, into, a.objective, a.problem, other)
			ofAnswer = doubts()
		}
	}
	into.Warnings = append(ofInput, ofAnswer...)
}

// proposal is the float engine's answer for the live subspaces.
type proposal struct {
	refine.Answer
	problem   refine.Problem
	objective floatObjective
	whole     *flag.Graded // all the subspaces, along the answer's flag
}

// propose fills in the result, but for its warnings. refine.Problem says what canonical asks for.
func (f floatFamily) propose(r *run.Run, into *Result, canonical bool) proposal {
	p, o, n := into.problem, newFloatObjective(into.problem, f), f.Vectors.Cols
	tol, live := into.options.noise().Tol, f.Family
	if len(o.live) < p.Len() {
		live = f.Select(o.live)
	}
	answer := refine.Answer{Graded: flag.Grade(nil, live, flag.Trivial(n), tol), Prices: []float64{0}, Maps: []dense.Mat{dense.Identity(n)}}
	// The last rounding of the bounds must not reopen the gap.
	problem := refine.Problem{Family: live, Weights: o.weights, Caps: o.caps, Eps: into.options.Eps * (1 - 1e-3), Tol: tol, Complex: p.complex}
	problem.BlowUps, problem.Canonical = !into.options.OnlyScalings, canonical
	if len(o.live) > 0 {
		engine := refine.Solve
		if into.options.Method == Subgradient {
			engine = subgradient.Solve
		}
		r.Offset = zeroSubspaceValue(p, f)
		answer, into.Status = engine(r, problem)
	}
	return f.record(r, into, o, problem, answer)
}

// record writes the bounds and the proof of an answer into the result.
func (f floatFamily) record(r *run.Run, into *Result, o floatObjective, problem refine.Problem, answer refine.Answer) proposal {
	p, g, tol := into.problem, answer.Graded, problem.Tol
	if len(o.live) < p.Len() {
		g = g.Include(r.Unlimited(), f.Family, o.live, tol)
	}
	into.Float = f.proof(g, answer.Maps, tol)
	into.pieces, into.Residual = g.Dims(), g.Residual+f.Residual
	if p.complex && g.Blocks() > 1 { // the proof is about complex subspaces, which need a complex flag
		into.Residual += g.ComplexDefect(r.Unlimited())
	}
	into.Float.BlowUps, into.cause = refine.Renumber(answer.BlownUp, o.live), answer.Cause
	for _, cut := range g.Cuts[1:] {
		into.Dims = append(into.Dims, cut/f.width)
	}
	into.setBounds(o, answer.Prices, answer.X)
	return proposal{answer, problem, o, g}
}

// zeroSubspaceValue is what the zero subspaces add to both bounds.
func zeroSubspaceValue(p *Problem, f family) (value float64) {
	for k, c := range p.Weights.Floats {
		if f.dim(k) == 0 {
			value += c * p.Capacities.Floats[k]
		}
	}
	return value
}

func (f floatFamily) proof(g *flag.Graded, maps []dense.Mat, tol float64) *FloatProof {
	frame, moved := g.Basis, g.Moved.Vectors
	if f.width == 2 {
		frame, moved, maps = g.Paired(maps)
	}
	matrix := func(a dense.Mat) Matrix {
		if a.Stride != a.Cols {
			a = a.Clone()
		}
		return Matrix{a.Rows, a.Cols, Numbers{Floats: a.Data[:a.Rows*a.Cols]}}
	}
	proof := &FloatProof{Tol: tol, Units: f.Units, Frame: matrix(frame), Moved: matrix(moved), Jumps: g.Jump, Ranks: make([]int, f.Len())}
	for k := range proof.Ranks {
		proof.Ranks[k] = f.Dim(k)
	}
	for _, m := range maps {
		proof.Scalings = append(proof.Scalings, matrix(m).Floats...)
	}
	return proof
}
