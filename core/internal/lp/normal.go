package lp

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// dependent is the relative pivot below which an equation repeats the others and is skipped.
// That happens near every degenerate optimum.
const dependent = 1e-13

// normalEquations solves systems in A·D·Aᵀ for a positive diagonal D.
type normalEquations struct {
	a      *Sparse
	matrix dense.Mat
}

func newNormalEquations(r *run.Run, a *Sparse) *normalEquations {
	return &normalEquations{a, dense.New(a.Rows, a.Rows)}
}

func (n *normalEquations) factor(r *run.Run, diagonal []float64) {
	clear(n.matrix.Data)
	n.a.AddOuter(n.matrix, diagonal)
	dense.Cholesky(r, n.matrix, dependent)
}

func (n *normalEquations) solve(x []float64) { dense.Solve(n.matrix, x) }

// AddOuter adds A·D·Aᵀ to the lower triangle of sum.
func (a *Sparse) AddOuter(sum dense.Mat, diagonal []float64) {
	for k, d := range diagonal {
		rows, values := a.Column(k)
		for i, row := range rows {
			out, scale := sum.Data[row*sum.Stride:], d*values[i]
			for j, col := range rows[:i+1] {
				out[col] += scale * values[j]
			}
		}
	}
}
