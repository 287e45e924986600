package bl

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
)

// A complex vector has each real part followed by its imaginary part. The real form of a complex matrix
// has each row v followed by i·v.

// complexBasis returns a basis over C of a complex subspace, from one over R, which it overwrites.
func complexBasis(a dense.Mat) dense.Mat {
	out, pair := dense.New(a.Rows/2, a.Cols), dense.New(2, a.Cols)
	for i := range out.Rows {
		dense.Reveal(a, 0, a.Cols, 0, 1)
		dense.ScaleTo(pair.Row(0), 1/dense.Norm(a.Row(0)), a.Row(0))
		flag.TimesI(pair.Row(1), pair.Row(0))
		copy(out.Row(i), pair.Row(0))
		for row := range a.Rows {
			dense.Reject(a.Row(row), pair, a.Cols)
		}
	}
	return out
}
