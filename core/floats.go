package core

import (
	"fmt"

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
	stride := p.stride()
	given := flag.Family{Vectors: dense.Mat{Rows: p.start[p.Len()], Cols: stride, Stride: stride, Data: p.values.Floats}, Start: p.start}
	return floatFamily{input.Prepare(r, given, p.complex, o.noise()), stride / p.n}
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
	p, o, n := into.problem, newFloatObjective(into.problem, f), f.Vectors.Cols
	tol, live := into.options.noise().Tol, f.Family
	if len(o.live) < p.Len() {
		live = f.Select(o.live)
	}
	answer := refine.Answer{Graded: flag.Grade(nil, live, flag.Trivial(n), tol), Prices: []float64{0}, Maps: []dense.Mat{dense.Identity(n)}}
	// The last rounding of the bounds must not reopen the gap.
	problem := refine.Problem{Family: live, Weights: o.weights, Caps: o.caps, Eps: into.options.Eps * (1 - 1e-3), Tol: tol, Complex: p.complex}
	if len(o.live) > 0 {
		engine := refine.Solve
		if into.options.Method == Subgradient {
			engine = subgradient.Solve
		}
		r.Offset = zeroSubspaceValue(p, f)
		answer, into.Status = engine(r, problem)
	}
	g := answer.Graded
	if len(o.live) < p.Len() {
		g = g.Include(r.Unlimited(), f.Family, o.live, tol)
	}
	into.Float = f.proof(g, answer.Maps, tol)
	into.pieces, into.Residual = g.Dims(), g.Residual+f.Residual
	for _, cut := range g.Cuts[1:] {
		into.Dims = append(into.Dims, cut/f.width)
	}
	into.setBounds(o, answer.Prices, answer.X)
	into.Warnings = f.warnings(p, tol)
	if decision, matters := refine.CloseCall(r, problem, answer, input.Close); matters {
		into.Warnings = append(into.Warnings, fmt.Sprintf(
			"%s comes within a sine of %.1e of meeting a subspace that decides the answer, close to tol = %g; %s",
			subspaceName(o.live[decision.Subspace]), decision.Sine, tol, tolAdvice))
	}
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

const tolAdvice = "set tol a little above the noise in the data, or use exact=True"

func (f floatFamily) warnings(p *Problem, tol float64) (list []string) {
	for _, d := range f.Doubts {
		var text string
		switch d.Kind {
		case input.CloseRank:
			text = fmt.Sprintf("the vectors of %s are within a sine of %.1e of being dependent, too close to tol = %g for its dimension and direction to be sure", subspaceName(d.Index), d.Size, tol)
		case input.TinyVector:
			text = fmt.Sprintf("a vector of %s is %.1e times as long as another; it was read as a direction, not as noise", subspaceName(d.Index), d.Size)
		case input.DroppedVector:
			text = fmt.Sprintf("a vector of %s is shorter than tol = %g; it was read as zero, so scale it up if it is a direction", subspaceName(d.Index), tol)
		case input.TinyCoordinate:
			text = fmt.Sprintf("coordinate %d is about %.1e times the size of the others, in %s and wherever else it is not zero; it was read as a change of units, not as noise", d.Index, d.Size, subspaceName(p.firstUser(d.Index)))
		case input.NoiseCoordinate:
			text = fmt.Sprintf("coordinate %d is at most %.1e times the size of the others, in %s and wherever else it is not zero; it was read as noise, so scale it up if it is a change of units", d.Index, d.Size, subspaceName(p.firstUser(d.Index)))
		}
		list = append(list, text+"; "+tolAdvice)
	}
	return list
}

// firstUser returns the first subspace with a vector that is not zero at the coordinate.
func (p *Problem) firstUser(coordinate int) int {
	p = p.byVectors()
	width := p.stride() / p.n
	for k := range p.Len() {
		for i := p.start[k]; i < p.start[k+1]; i++ {
			if at := i*p.stride() + coordinate*width; p.values.Floats[at] != 0 || p.values.Floats[at+width-1] != 0 {
				return k
			}
		}
	}
	return 0
}
