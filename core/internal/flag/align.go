package flag

import (
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// worthAligning is the condition of a map from which its rounding errors can matter.
const worthAligning = 300

// Align returns the same grading in a basis in which each ill conditioned map of a block only stretches the axes,
// up to a rotation afterwards. It also returns those stretches, or nil for a block that it leaves as it is.
// The rows of a piece are turned until they are nearly orthogonal when stretched, so that none cancels another.
func (g *Graded) Align(r *run.Run, maps []dense.Mat) (aligned *Graded, stretches [][]float64) {
	out := *g
	out.Basis, out.Moved.Vectors = g.Basis.Clone(), g.Moved.Vectors.Clone()
	out.Residual += 0x1p-52 * float64(g.Basis.Rows)
	stretches = make([][]float64, g.Blocks())
	for b, scale := range maps {
		r.Check()
		n, lo, hi := g.Size(b), g.Cuts[b], g.Cuts[b+1]
		work := dense.New(n, 2*n)
		work.Columns(0, n).Copy(scale)
		work.Columns(n, 2*n).AddDiagonal(1)
		sizes := dense.Jacobi(r, work, n, 1e-14)
		if !(sizes[0] > 0 && sizes[n-1] > worthAligning*sizes[0]) {
			continue
		}
		turn := work.Columns(n, 2*n)
		out.Basis.Band(lo, hi).Copy(dense.Product(r, turn, g.Basis.Band(lo, hi)))
		out.Moved.Vectors.Columns(lo, hi).Copy(dense.Product(r, out.Moved.Vectors.Columns(lo, hi), turn.T()))
		for k := range g.Moved.Len() {
			out.alignPiece(r, k, b, sizes)
		}
		stretches[b] = sizes
	}
	return &out, stretches
}

// alignPiece turns the rows of subspace k that jump in block b.
func (g *Graded) alignPiece(r *run.Run, k, b int, stretches []float64) {
	jumps := g.Jump[g.Moved.Start[k]:g.Moved.Start[k+1]]
	first, _ := slices.BinarySearch(jumps, b)
	end, _ := slices.BinarySearch(jumps, b+1)
	if end-first < 2 {
		return
	}
	r.Check()
	rows, n := g.Moved.Span(k).Band(first, end), g.Size(b)
	work := dense.New(rows.Rows, n+rows.Cols)
	work.Columns(0, n).Copy(rows.Columns(g.Cuts[b], g.Cuts[b+1]))
	work.Columns(0, n).ScaleColumns(stretches)
	work.Columns(n, work.Cols).Copy(rows)
	dense.Jacobi(r, work, n, 1e-3)
	rows.Copy(work.Columns(n, work.Cols))
}
