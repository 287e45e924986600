package confirm

import (
	"math"
	"math/rand/v2"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// equations are the coincidences that the steps between two exact ones claim, to first order.
//
// Tilt those steps by a matrix A, which takes each block to the later ones. A vector v of a subspace
// then leaves its step by the part of v·A beyond that step. The subspace still meets the step if its
// later vectors can make up for this, so the equations are the rest of that part. A coincidence that
// dimensions force leaves no rest.
type equations struct {
	cuts    []int
	vectors dense.Mat   // those that must lie in a step, in the coordinates between the exact steps
	ends    []int       // by vector, the dimension of its step
	later   []dense.Mat // by vector, an orthonormal basis of its subspace beyond that step
	count   int         // of the equations
	sine    float64     // the least that counted as no intersection
}

// newEquations returns those of the steps strictly between Cuts[first] and Cuts[last].
func newEquations(g *flag.Graded, first, last int) *equations {
	e, lo, hi := &equations{sine: 1}, g.Cuts[first], g.Cuts[last]
	if last == first+1 {
		return e
	}
	for _, cut := range g.Cuts[first : last+1] {
		e.cuts = append(e.cuts, cut-lo)
	}
	var entries []float64
	for k := range g.Moved.Len() {
		var later dense.Mat
		stop := g.Moved.Start[k+1]
		for i := stop - 1; i >= g.Moved.Start[k] && g.Jump[i] >= first; i-- {
			b := g.Jump[i]
			if b >= last {
				stop = i
				continue
			}
			if i+1 == stop || b != g.Jump[i+1] {
				later = g.Moved.Vectors.Slice(i+1, stop, g.Cuts[b+1], hi).Clone()
				for j := range later.Rows {
					e.sine = min(e.sine, dense.Extend(later, j, later.Cols))
				}
			}
			if rest := later.Cols - later.Rows; rest > 0 {
				entries = append(entries, g.Moved.Vectors.Row(i)[lo:hi]...)
				e.ends, e.later, e.count = append(e.ends, g.Cuts[b+1]-lo), append(e.later, later), e.count+rest
			}
		}
	}
	e.vectors = dense.Mat{Rows: len(e.ends), Cols: hi - lo, Stride: hi - lo, Data: entries}
	return e
}

const (
	// A dependence would leave a residual as large as a normal random number, so it passes for
	// independence with about this chance.
	leastResidual = 1e-8
	mostSteps     = 2000 // of conjugate gradients
	// safety is the margin in the condition of Newton and Kantorovich, for sizes that are only estimated.
	safety = 1e-3
)

// solvable reports whether the equations are so far from dependent that they keep a solution when the
// subspaces move by noise. It also returns how far that solution may then move.
func (e *equations) solvable(r *run.Run, noise float64) (move float64, ok bool) {
	if e.cuts == nil {
		return 0, true
	}
	gain := 1.0
	if e.count > 0 {
		if gain = e.gain(r); !(noise*gain*gain < safety*e.sine) {
			return 0, false
		}
	}
	// The sines that are not zero must stay so.
	return noise * gain, noise*gain < safety*e.sine
}

// gain estimates the norm of the pseudo-inverse of the equations, by solving them for a random right side.
// It is infinite if they are dependent.
func (e *equations) gain(r *run.Run) float64 {
	size, unknowns := e.vectors.Cols, 0
	for b, cut := range e.cuts[1:] {
		unknowns += (cut - e.cuts[b]) * (size - cut)
	}
	if e.count > unknowns {
		return math.Inf(1)
	}
	shaped := func(data []float64) dense.Mat {
		return dense.Mat{Rows: e.vectors.Rows, Cols: size, Stride: size, Data: data}
	}
	tilt := dense.New(size, size)
	normal := func(out, in []float64) {
		r.Check()
		dense.MulT(r, tilt, 1, e.vectors, shaped(in), 0)
		for b, cut := range e.cuts[1:] {
			tilt.Slice(e.cuts[b], cut, 0, cut).Scale(0)
		}
		dense.Mul(r, shaped(out), 1, e.vectors, tilt, 0)
		e.project(shaped(out))
	}

	rng, target := rand.New(rand.NewPCG(1, 1)), dense.New(e.vectors.Rows, size)
	for i := range target.Data {
		target.Data[i] = rng.NormFloat64()
	}
	e.project(target)
	solution, reached := make([]float64, len(target.Data)), make([]float64, len(target.Data))
	solver := dense.ConjugateGradient{Apply: normal, Tolerance: leastResidual / 2 / target.Norm(), MaxSteps: min(mostSteps, 20+4*e.count)}
	solver.Solve(solution, target.Data)
	normal(reached, solution)
	dense.Axpy(-1, target.Data, reached)
	if !(dense.Norm(reached) < leastResidual) {
		return math.Inf(1)
	}
	return max(1, math.Sqrt(dense.Norm(solution)))
}

// project keeps, of the move of each vector, the part that its subspace cannot make up for.
func (e *equations) project(moves dense.Mat) {
	for i, end := range e.ends {
		row := moves.Row(i)
		clear(row[:end])
		dense.Reject(row[end:], e.later[i], len(row)-end)
	}
}
