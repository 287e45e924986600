package scaling

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// roundoff is the spacing of floats at 1.
const roundoff = 0x1p-52

// checkerSlack is most of the overload that docs/format.md lets a checker put down to its own rounding.
const checkerSlack = 0.8e-10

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
		fragile.KeepLeast(weakest[b], tol)
		for _, k := range p.Owner {
			proved[k] = min(proved[k], lp.DivideDown(x[k], loads[b]))
		}
	}
	return proved, fragile
}

// scaledPieces returns orthonormal bases of the pieces times g, leaving those that wanted refuses as they come.
// Rounding turns each by about roundoff·|g| times the root of its entry in turns. That is large if a
// combination of the given rows is scaled to nearly nothing, whether or not any single row shows it.
func scaledPieces(r *run.Run, pieces flag.Pieces, g dense.Mat, wanted func(j int) bool) (scaled flag.Family, turns []float64) {
	n, widest := g.Cols, 0
	for j := range pieces.Len() {
		widest = max(widest, pieces.Dim(j))
	}
	// The columns after the first n record how each new row combines the given ones, at their lengths.
	work := flag.Family{Vectors: dense.New(pieces.Vectors.Rows, n+widest), Start: pieces.Start}
	scaled, turns = flag.Family{Vectors: work.Vectors.Columns(0, n), Start: pieces.Start}, make([]float64, pieces.Len())
	dense.Mul(r, scaled.Vectors, 1, pieces.Vectors, g, 0)
	work.Each(r, func(j int) {
		if !wanted(j) {
			return
		}
		span, given, diagonal, all := work.Span(j).Columns(0, n+pieces.Dim(j)), pieces.Span(j), 0.0, 0.0
		for i := range span.Rows {
			span.Row(i)[n+i] = dense.Norm(given.Row(i))
		}
		if !(dense.OrthonormalizeFully(r, span, n) > math.Inf(-1)) {
			diagonal = math.Inf(1)
		}
		for i := range span.Rows {
			combination := span.Row(i)[n:]
			diagonal += combination[i] * combination[i]
			all += dense.Dot(combination, combination)
		}
		turns[j] = max(diagonal, all/float64(span.Rows))
	})
	return scaled, turns
}

// weighTurns is scaledPieces for the pieces that x uses, with each turn times its x_k.
// The doubt bounds the relative error that rounding leaves in Σ x_k·P_k.
func weighTurns(r *run.Run, pieces flag.Pieces, g dense.Mat, x []float64) (scaled flag.Family, turns []float64, doubt float64) {
	scaled, turns = scaledPieces(r, pieces, g, func(j int) bool { return x[pieces.Owner[j]] > 0 })
	total := 0.0
	for j, k := range pieces.Owner {
		turns[j] *= x[k]
		total += turns[j]
	}
	return scaled, turns, roundoff / 2 * g.Norm() * math.Sqrt(total)
}

// load bounds the greatest eigenvalue of Σ x_k·P_k for the pieces scaled by g.
func load(r *run.Run, pieces flag.Pieces, g dense.Mat, x []float64) (float64, flag.Decision) {
	n := g.Rows
	if n == 1 {
		total := 0.0
		for _, k := range pieces.Owner {
			total = lp.AddUp(total, x[k])
		}
		return total, flag.Decision{}
	}
	scaled, turns, doubt := weighTurns(r, pieces, g, x)
	var weakest flag.Decision
	worst := 0.0
	for j, k := range pieces.Owner {
		scaled.Span(j).Scale(math.Sqrt(x[k]))
		if turns[j] > worst {
			worst, weakest.Subspace = turns[j], k
		}
	}
	if worst > 0 {
		weakest.Sine = 1 / (g.Norm() * math.Sqrt(worst))
	}
	// The doubt bounds the rounding here. Another check has errors of its own, so a large doubt counts several times.
	allow := func(doubt float64) float64 {
		return max(doubt, 4*doubt-checkerSlack) + roundoff*(float64(n)+math.Sqrt(float64(scaled.Vectors.Rows)))
	}
	if !(allow(doubt) < 0.01) {
		return math.Inf(1), weakest
	}
	if doubt > slightDoubt {
		doubt = min(doubt, doubtByAxis(r, pieces, g, x))
	}
	return dense.LargestEigenvalue(dense.Gram(r, scaled.Vectors)) * (1 + allow(doubt)), weakest
}

const (
	// slightDoubt is too small to be worth a second estimate.
	slightDoubt = 1e-13
	// unevenRows is the ratio between the lengths of the rows of a map from which that estimate can be much smaller.
	unevenRows = 64
)

// doubtByAxis is the doubt of load after a power of two has been moved from each row of g to the column of the pieces
// that it multiplies. That changes no bit of their product, so it bounds the same errors.
func doubtByAxis(r *run.Run, pieces flag.Pieces, g dense.Mat, x []float64) float64 {
	powers := make([]float64, g.Rows)
	for i := range powers {
		_, exponent := math.Frexp(dense.Norm(g.Row(i)))
		powers[i] = math.Ldexp(1, exponent)
	}
	if slices.Max(powers) < unevenRows*slices.Min(powers) {
		return math.Inf(1)
	}
	g, pieces.Vectors = g.Clone(), pieces.Vectors.Clone()
	pieces.Vectors.ScaleColumns(powers)
	for i, power := range powers {
		dense.Scale(1/power, g.Row(i))
	}
	_, _, doubt := weighTurns(r, pieces, g, x)
	return doubt
}
