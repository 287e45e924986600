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

// view shows the pieces of a block twice. The left half of each row is a vector in the scaled frame,
// on the axes of the scaling's spectrum; there the rows of a piece are orthonormal. The right half
// is the same vector in the block's own coordinates.
type view struct {
	flag.Family
	spectrum []float64 // the logarithms of the eigenvalues of H, rising: a high price comes first
}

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
	v := view{flag.Family{Vectors: dense.New(given.Vectors.Rows, 2*n), Start: given.Start}, spectrum}
	v.Vectors.Columns(n, 2*n).Copy(given.Vectors)
	dense.Mul(r, v.Vectors.Columns(0, n), 1, given.Vectors, dense.Product(r, b.Map(r), axes.T()), 0)
	v.Orthonormalize(r, n)
	return v
}
