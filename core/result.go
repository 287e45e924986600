package core

import (
	"fmt"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/scaling"
)

// Outcome is how a call ended.
type Outcome struct {
	Status   Status
	Message  string
	Warnings []string // about ambiguous input
	History  []Progress
}

// Result is an answer with the proof of both its bounds, whatever the status.
//
// The hitting subspace lives on a flag. Step i is spanned by the first Dims[i] vectors of Basis,
// or, if the subspaces were coordinate ones, by the first Dims[i] axes of Order.
type Result struct {
	Outcome
	Bounds      Numbers // the lower and the upper
	X, Y        Numbers
	Multipliers Numbers // by step; some may be zero
	Dims        []int
	Order       []int
	Residual    float64     // how far the subspaces were moved
	Float       *FloatProof // nil for exact arithmetic and for coordinate subspaces
	// Rounded says that floats were asked for, but the exact engine had to answer. The proof and the
	// numbers are then exact, the floats of Bounds are rounded outwards, and bases come as floats.
	Rounded bool

	problem *Problem
	options Options
	cause   string        // why the float engine stalled, if it knows
	exact   *exact.Answer // with Owners numbered as in the problem
	closed  *closedFlag   // over an extension, the flag; exact is then about the prime field, and proves only x
	claim   *exact.Claim  // if not nil, the exact engine need only confirm it
	pieces  lp.Sparse     // the dimension of each subspace's piece in each block
}

// FloatProof is about the family in balanced real coordinates: coordinate j divided by Units[j].
type FloatProof struct {
	Tol      float64
	Units    []float64
	Frame    Matrix                 // an orthonormal basis of the flag
	Moved    Matrix                 // orthonormal bases of the moved subspaces, in the coordinates of Frame
	Ranks    []int                  // by subspace, its number of rows in Moved
	Jumps    []int                  // by row of Moved, the block after which it is zero
	Scalings []float64              // a square matrix for each block
	BlowUps  map[int]scaling.BlowUp // by block, for those that the matrix alone does not prove
}

// Lower returns c·x.
func (r *Result) Lower() float64 { return r.Bounds.Floats[0] }

// Upper returns the cost of the hitting subspace.
func (r *Result) Upper() float64 { return r.Bounds.Floats[1] }

// Problem returns what was solved, with its defaults filled in.
func (r *Result) Problem() *Problem { return r.problem }

// Meets returns the dimension of each subspace's intersection with step i.
func (r *Result) Meets(i int) []int {
	meets := make([]int, r.pieces.Cols())
	for k := range meets {
		blocks, dims := r.pieces.Column(k)
		for at, b := range blocks {
			if b <= i {
				meets[k] += int(dims[at])
			}
		}
		if r.Float != nil && r.problem.complex {
			meets[k] /= 2
		}
	}
	return meets
}

// Graded returns the family along the flag, and the map of each block, from a proof in floats.
func (r *Result) Graded() (g *flag.Graded, maps []dense.Mat) {
	proof, width := r.Float, r.problem.stride()/r.problem.n
	g = &flag.Graded{Flag: flag.Flag{Basis: proof.Frame.Dense(), Cuts: []int{0}}, Jump: proof.Jumps}
	g.Moved = flag.Family{Vectors: proof.Moved.Dense(), Start: []int{0}}
	for k, rank := range proof.Ranks {
		g.Moved.Start = append(g.Moved.Start, g.Moved.Start[k]+rank)
	}
	entries := proof.Scalings
	for b, d := range r.Dims {
		g.Cuts = append(g.Cuts, width*d)
		size := g.Size(b)
		maps = append(maps, Matrix{size, size, Numbers{Floats: entries[:size*size]}}.Dense())
		entries = entries[size*size:]
	}
	return g, maps
}

// Basis returns the first count vectors of the flag.
func (r *Result) Basis(count int) Matrix {
	switch {
	case r.closed != nil:
		return r.matrix(r.closed.field.Written(r.closed.Basis[:count]))
	case r.exact != nil:
		return r.matrix(r.exact.Basis[:count])
	case r.Float == nil:
		return r.problem.alongAxes(r.Order[:count])
	}
	return r.frame(0, count, func(j int) float64 { return r.Float.Units[j] })
}

// ShortBasis is Basis for the whole flag, but in exact arithmetic with entries as short as can be.
func (r *Result) ShortBasis() Matrix {
	if r.exact == nil || r.closed != nil {
		return r.Basis(r.problem.n)
	}
	return r.matrix(r.ring().Canonical(r.exact.Flag))
}

// Annihilator returns a basis of the vectors v with Σ v_j·w_j = 0 for the first count vectors w of the flag.
func (r *Result) Annihilator(count int) Matrix {
	switch {
	case r.closed != nil:
		k := r.closed.field
		return r.matrix(k.Written(k.Leading(r.ring().Reduced(k.Restrict(r.closed.Frame[count:]...)))))
	case r.exact != nil:
		return r.matrix(r.ring().Reduced(r.exact.Frame[count:].Clone()))
	case r.Float == nil:
		return r.problem.alongAxes(slices.Sorted(slices.Values(r.Order[count:])))
	}
	return r.frame(count, r.problem.n, func(j int) float64 {
		if r.problem.complex && j%2 == 1 {
			return -1 / r.Float.Units[j]
		}
		return 1 / r.Float.Units[j]
	})
}

// matrix returns exact vectors in the arithmetic that was asked for.
func (r *Result) matrix(rows integer.Rows) Matrix {
	if r.Rounded {
		return unitMatrix(rows, r.problem.stride())
	}
	return integerMatrix(rows, r.problem.stride())
}

func (r *Result) ring() *integer.Ring { return &integer.Ring{Prime: r.options.prime()} }

// frame returns the vectors [lo, hi) of a float flag, with coordinate j times scale(j).
func (r *Result) frame(lo, hi int, scale func(j int) float64) Matrix {
	stride := r.problem.stride()
	out := Matrix{hi - lo, stride, Numbers{Floats: make([]float64, 0, (hi-lo)*stride)}}
	for i := lo; i < hi; i++ {
		for j, v := range r.Float.Frame.Floats[i*stride/r.problem.n*stride:][:stride] {
			out.Floats = append(out.Floats, v*scale(j))
		}
	}
	return out
}

// Explain returns the reason for a status other than Optimal, to begin a sentence.
func Explain(status Status) string {
	return map[Status]string{
		TimeLimit:      "the time limit passed",
		IterationLimit: "the iteration limit was reached",
		Interrupted:    "the run was interrupted",
		Stalled:        "the method could get no further",
	}[status]
}

func (r *Result) describe() string {
	exact := r.options.IsExact() && !r.Rounded
	if r.Status == Optimal && exact {
		return "the bounds are equal"
	} else if r.Status == Optimal {
		return "the bounds are within eps"
	}
	message := fmt.Sprintf("%s; the optimum lies between %.15g and %.15g", Explain(r.Status), r.Lower(), r.Upper())
	switch gap := r.Upper() - r.Lower(); {
	case r.Status != Stalled:
	case exact:
		message += fmt.Sprintf("; a proof of the rest needs a blow-up of order above %d", blowup.MaxOrder)
	case gap < 1e-9*r.Upper():
		message += "; eps is beyond the reach of floats, so raise it or use exact arithmetic"
	case r.Rounded:
		message += "; floats cannot decide this input, and exact arithmetic did not finish within its budget, so use exact=True"
	case r.options.Method == Subgradient:
		message += "; the default method usually closes the gap"
	case r.cause != "":
		message += "; " + r.cause
	default:
		message += "; if the data carry noise, set tol above it, and if they are exact, use exact arithmetic"
	}
	return message
}
