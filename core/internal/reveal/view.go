package reveal

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// active is the x below which a subspace has too little say in the scaling for its place in the
// scaled frame to mean anything.
const active = 1e-6

// view shows the pieces of a block twice. The left half of each row is a vector in the block's own
// coordinates, and there the rows of a piece are orthonormal. The right half is the same vector in the
// scaled frame, on the axes of the scaling's spectrum.
//
// Guesses come from the scaled frame, but polishing sees only the left half and orthogonal combinations of its rows.
// Rows that were made orthonormal in the scaled frame would leave their piece by the rounding error times the condition of the scaling.
type view struct {
	flag.Family
	spectrum []float64 // the logarithms of the eigenvalues of H, rising: a high price comes first
	// upright has an orthonormal basis of each piece in the scaled frame. Each of its rows goes on with
	// the coefficients that make it from the piece's rows in the family.
	upright flag.Family
}

// newView takes the rows of a view, which need not be orthonormal yet.
func newView(r *run.Run, family flag.Family, spectrum []float64) view {
	n, widest := len(spectrum), 0
	for j := range family.Len() {
		widest = max(widest, family.Dim(j))
	}
	upright := flag.Family{Vectors: dense.New(family.Vectors.Rows, n+widest), Start: family.Start}
	family.Each(r, func(j int) {
		dense.OrthonormalizeIn(family.Span(j), n)
		span := upright.Span(j).Columns(0, n+family.Dim(j))
		for i := range span.Rows {
			copy(span.Row(i), family.Vectors.Row(family.Start[j] + i)[n:])
			span.Row(i)[n+i] = 1
		}
		dense.OrthonormalizeIn(span, n)
	})
	return view{family, spectrum, upright}
}

// gap returns that of the spectrum before the axis d.
func (v view) gap(d int) float64 { return v.spectrum[d] - v.spectrum[d-1] }

// spectrum returns the logarithms of the eigenvalues of the block's move, rising, and its axes.
func spectrum(r *run.Run, b *scaling.Block) (logs []float64, axes dense.Mat) {
	axes = b.Move.Clone()
	logs = dense.SingularRows(r, axes, 1e-4)
	for i, s := range logs {
		dense.Scale(1/s, axes.Row(i))
		logs[i] = 2 * math.Log(s)
	}
	return logs, axes
}

// look returns the view of the pieces of b that carry some x.
func look(r *run.Run, b *scaling.Block, x, spectrum []float64, axes dense.Mat) view {
	n := b.Size()
	var list []int
	for j, k := range b.Given.Owner {
		if x[k] > active*min(1, 10*float64(n)/float64(b.Given.Vectors.Rows)) {
			list = append(list, j)
		}
	}
	given := b.Given.Select(list)
	both := dense.New(given.Vectors.Rows, 2*n)
	both.Columns(0, n).Copy(given.Vectors)
	dense.Mul(r, both.Columns(n, 2*n), 1, given.Vectors, dense.Product(r, b.Map(r), axes.T()), 0)
	return newView(r, flag.Family{Vectors: both, Start: given.Start}, spectrum)
}
