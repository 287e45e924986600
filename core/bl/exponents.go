package bl

import (
	"fmt"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// Exponents is a point of the polytope, or the news that there is none.
type Exponents struct {
	core.Outcome
	Exists Verdict
	Point  core.Numbers
	// Result has, to within its gap, the point as its X. If there is none, its hitting subspace costs less than n.
	Result *core.Result
}

// FindExponents looks for a point of the polytope. In floats the point lies on the polytope's
// equations up to rounding, so that the constant is finite there.
func FindExponents(maps *core.Problem, o core.Options) (*Exponents, error) {
	o.Exact = o.IsExact()
	return core.Run(o, func(r *run.Run) (*Exponents, error) {
		d, err := newDatum(r, maps, o)
		if err != nil {
			return nil, err
		}
		inner := o
		inner.Eps, inner.OnlyScalings = min(o.Eps/10, searchEps), true
		result, err := d.rowSpaces.Solve(r, core.Whole(d.ranks...), core.Numbers{}, inner)
		if err != nil {
			return nil, err
		}
		short := func(bound int) *big.Rat {
			return new(big.Rat).Sub(big.NewRat(int64(d.Dimension()), 1), result.Bounds.Value(bound))
		}
		e := &Exponents{Outcome: result.Outcome, Exists: Undecided, Result: result}
		switch {
		case exceeds(short(1), d.rounding(o)):
			e.Exists, e.Status = No, core.Optimal
			e.Message = fmt.Sprintf("the polytope is empty: exponents that meet its inequalities, times the ranks, sum to at most %s, not %d",
				show(result.Bounds.Value(1), d.Dimension(), o), d.Dimension())
		case short(0).Sign() <= 0 || !o.Exact && !exceeds(short(0), o.Eps/2):
			e.Exists, e.Status, e.Message = Yes, core.Optimal, "the exponents lie in the polytope"
			if e.Point = result.X; !o.Exact {
				e.Point = core.Numbers{Floats: d.onEquations(r.Unlimited(), result, o)}
			}
		}
		return e, nil
	})
}

// nearBound is the distance from 0 or 1 within which an exponent of a solve to searchEps lies on that bound.
const nearBound = 10 * searchEps

// onEquations returns the x of a result that fills the space, moved as little as can be to meet the
// equations of the polytope. A proved x falls short of them by up to the gap.
func (d datum) onEquations(r *run.Run, result *core.Result, o core.Options) []float64 {
	u := slices.Clone(result.X.Floats)
	if result.Rounded {
		return u
	}
	for k, exponent := range u {
		if exponent < nearBound {
			u[k] = 0
		} else if exponent > 1-nearBound {
			u[k] = 1
		}
	}
	equations, sizes := d.equations(r, result, u, o)
	// The least change, with each exponent weighted by its distance from the bounds, is room·Aᵀ·y.
	change := make([]float64, len(u))
	spread := func(y []float64) {
		clear(change)
		for i, factor := range y {
			equations.Axpy(i, factor, change)
		}
		for k, exponent := range u {
			change[k] *= min(exponent, 1-exponent)
		}
	}
	solver := dense.ConjugateGradient{MaxSteps: 100 + 4*len(sizes), Apply: func(out, y []float64) {
		spread(y)
		for i := range out {
			out[i] = equations.Dot(i, change)
		}
	}}
	lack, y := make([]float64, len(sizes)), make([]float64, len(sizes))
	// Dependent equations are consistent only up to rounding, and the solver must not chase that.
	floor := 4 * roundoff * dense.Norm(sizes)
	for i, size := range sizes {
		lack[i] = size - equations.Dot(i, u)
	}
	if dense.Norm(lack) > floor {
		solver.Tolerance = floor / dense.Norm(lack)
		solver.Solve(y, lack)
		spread(y)
		dense.Axpy(1, change, u)
	}
	return u
}

// equations returns those that hold at u, with a column of coefficients for each, and their right sides.
// There is one for each direct summand of each block of the flag, or for each axis if the maps are coordinate ones.
func (d datum) equations(r *run.Run, result *core.Result, u []float64, o core.Options) (a lp.Sparse, sizes []float64) {
	if result.Float == nil {
		return d.Incidence(), slices.Repeat([]float64{1}, d.Dimension())
	}
	a, rng := lp.NewSparse(len(u), 0, 0), o.Random()
	g, maps := result.Graded()
	width := float64(g.Basis.Rows / d.Dimension())
	for b, pieces := range g.Pieces(func(k int) bool { return u[k] > 0 }) {
		for _, summand := range scaling.Summands(r, pieces, maps[b], rng) {
			for j, k := range pieces.Owner {
				a.Add(k, float64(summand.Dims[j])/width)
			}
			a.Finish()
			sizes = append(sizes, float64(summand.Size)/width)
		}
	}
	return a, sizes
}
