package input

import (
	"math"
	"math/rand/v2"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// Blurred reports whether the sines that decide an answer fail to fall into two groups far apart: the
// least that counted as nonzero lies nearer, in ratio, to the greatest that counted as zero than to 1.
// That is how the singular values of a badly conditioned matrix look, wherever the tolerance cuts them.
func Blurred(least, zero float64) bool {
	const rounding = 2e-14 // what a sine of zero usually comes to, at most
	return least*least < max(zero, rounding)
}

// LeastSpanning estimates the least singular value of the vectors that span any of the first steps of a
// flag. It can lie far below every single sine, since each step hands its errors on to the next.
//
// It moves the vectors out of their steps at random, and finds block by block how far the steps must
// tilt to follow them.
func LeastSpanning(r *run.Run, g *flag.Graded, steps int) float64 {
	rng, tilt := rand.New(rand.NewPCG(1, 1)), make([]float64, g.Cuts[steps])
	rows := make([][]int, g.Blocks())
	for i, b := range g.Jump {
		rows[b] = append(rows[b], i)
	}
	for b := range steps {
		lo, hi := g.Cuts[b], g.Cuts[b+1]
		pieces := dense.New(len(rows[b]), hi-lo)
		for at, i := range rows[b] {
			v := g.Moved.Vectors.Row(i)
			copy(pieces.Row(at), v[lo:hi])
			dense.Axpy(rng.NormFloat64()-dense.Dot(v[:lo], tilt), v[lo:hi], tilt[lo:hi])
		}
		gram := dense.Gram(r, pieces)
		if !dense.Cholesky(r, gram, singularGram) {
			return 0
		}
		dense.Solve(gram, tilt[lo:hi])
	}
	return math.Min(1, 1/dense.Norm(tilt))
}

// singularGram is the relative size of a pivot at which a Gram matrix has lost it to rounding.
const singularGram = 1e-14

// Shaken returns a family in general position near the given one. If complex, it is complex too.
func Shaken(r *run.Run, f flag.Family, complex bool) flag.Family {
	const size = 1e-2 // far above any tolerance for doubles
	n, rng := f.Vectors.Cols, rand.New(rand.NewPCG(2, 2))
	out, move := flag.Family{Vectors: f.Vectors.Clone(), Start: f.Start}, dense.New(n, n)
	for k := range f.Len() {
		r.Check()
		for i := range n {
			if complex && i%2 == 1 {
				flag.TimesI(move.Row(i), move.Row(i-1))
				continue
			}
			for j := range n {
				move.Row(i)[j] = rng.Float64() - 0.5
			}
		}
		dense.Mul(r, out.Span(k), size, f.Span(k), move, 1)
	}
	out.Orthonormalize(r, n)
	return out
}
