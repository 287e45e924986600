package scaling

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// roundoff is the spacing of floats at 1.
const roundoff = 0x1p-52

// Prove returns x, shrunk as far as needed for the maps of the blocks to prove it feasible.
// It starts again from the given pieces, and allows for its own rounding errors. It also returns
// the least move of a piece that could turn its scaled image right round, compared with tol.
func Prove(r *run.Run, pieces []flag.Pieces, maps []dense.Mat, x []float64, tol float64) ([]float64, flag.Decision) {
	loads, weakest, flops := make([]float64, len(pieces)), make([]flag.Decision, len(pieces)), 0.0
	for _, p := range pieces {
		flops += 4 * float64(p.Vectors.Cols*p.Vectors.Cols) * float64(p.Vectors.Rows+10*p.Vectors.Cols)
	}
	r.Each(len(pieces), flops, func(b int) { loads[b], weakest[b] = load(r, pieces[b], maps[b], x) })
	proved := append([]float64(nil), x...)
	var fragile flag.Decision
	for b, p := range pieces {
		if w := weakest[b]; w.Sine > 0 && (fragile.Margin == 0 || w.Sine < fragile.Sine) {
			fragile = flag.Decision{Subspace: w.Subspace, Sine: w.Sine, Margin: max(1, w.Sine/tol)}
		}
		for _, k := range p.Owner {
			proved[k] = min(proved[k], lp.DivideDown(x[k], loads[b]))
		}
	}
	return proved, fragile
}

// load bounds the greatest eigenvalue of Σ x_k·P_k for the pieces scaled by g.
func load(r *run.Run, pieces flag.Pieces, g dense.Mat, x []float64) (float64, flag.Decision) {
	n, total := g.Rows, 0.0
	if n == 1 {
		for _, k := range pieces.Owner {
			total = lp.AddUp(total, x[k])
		}
		return total, flag.Decision{}
	}
	scaled := flag.Family{Vectors: dense.Product(r, pieces.Vectors, g), Start: pieces.Start}
	// Rounding turns a scaled row by about roundoff·|row|·|g| over its distance from the earlier rows.
	turns := make([]float64, pieces.Len())
	scaled.Each(r, func(j int) {
		span, weight := scaled.Span(j), x[pieces.Owner[j]]
		if weight > 0 {
			for i := range span.Rows {
				turn := dense.Norm(pieces.Span(j).Row(i)) / dense.Extend(span, i, n)
				turns[j] += weight * turn * turn
			}
		}
		span.Scale(math.Sqrt(weight))
	})
	var weakest flag.Decision
	worst := 0.0
	for j, turn := range turns {
		if total += turn; turn > worst {
			worst, weakest.Subspace = turn, pieces.Owner[j]
		}
	}
	if worst > 0 {
		weakest.Sine = 1 / (g.Norm() * math.Sqrt(worst))
	}
	allowance := roundoff * (2*g.Norm()*math.Sqrt(total) + float64(n) + math.Sqrt(float64(scaled.Vectors.Rows)))
	if bound := dense.LargestEigenvalue(dense.Gram(r, scaled.Vectors)) * (1 + allowance); allowance < 0.01 {
		return bound, weakest
	}
	return math.Inf(1), weakest
}
