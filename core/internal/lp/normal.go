package lp

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// dependent is the relative pivot below which an equation repeats the others and is skipped.
// That happens near every degenerate optimum.
const dependent = 1e-13

// normalEquations solves systems in A·D·Aᵀ for a positive diagonal D, by Cholesky's method.
// The equations with few neighbours are eliminated one by one, and the rest form a dense core.
type normalEquations struct {
	a        *Sparse // with its rows in the order of elimination
	place    []int   // of each equation in that order; nil if all are in the core
	sparse   Sparse  // the columns of the factor before the core, each starting with its pivot
	core     dense.Mat
	original []float64 // the diagonal before elimination
	scratch  []float64
	work     float64 // of one factoring
}

// newNormalEquations returns nil if a large factor would take more work than the budget.
func newNormalEquations(r *run.Run, a *Sparse, budget float64) *normalEquations {
	n := &normalEquations{a: a, sparse: NewSparse(a.Rows, 0, 0)}
	if a.Rows > smallestCore {
		n.place, n.sparse, n.work = eliminationOrder(r, a, budget)
		if n.place == nil {
			return nil
		}
		n.a, n.scratch = a.permuted(n.place), make([]float64, a.Rows)
	}
	size := a.Rows - n.sparse.Cols()
	memory.Require(8 * (float64(size)*float64(size) + float64(len(n.sparse.Index))))
	n.core, n.original = dense.New(size, size), make([]float64, a.Rows)
	n.sparse.Value = make([]float64, len(n.sparse.Index))
	return n
}

func (a *Sparse) permuted(place []int) *Sparse {
	renamed := Sparse{a.Rows, a.Start, slices.Clone(a.Index), a.Value}
	for i, row := range a.Index {
		renamed.Index[i] = place[row]
	}
	transposed := renamed.Transpose() // twice, which sorts each column
	sorted := transposed.Transpose()
	return &sorted
}

func (n *normalEquations) factor(r *run.Run, diagonal []float64) {
	clear(n.core.Data)
	first := n.sparse.Cols()
	if first == 0 {
		n.a.AddOuter(r, n.core, diagonal)
		dense.Cholesky(r, n.core, dependent)
		return
	}
	clear(n.sparse.Value)
	for k, d := range diagonal {
		rows, values := n.a.Column(k)
		n.addOuter(r, d, rows, values)
	}
	for j := range first {
		n.original[j] = n.sparse.Value[n.sparse.Start[j]]
	}
	for i := range n.core.Rows {
		n.original[first+i] = n.core.At(i, i)
	}
	for j := range first {
		rows, values := n.sparse.Column(j)
		pivot := math.Inf(1)
		if values[0] > dependent*n.original[j] {
			pivot = math.Sqrt(values[0])
		}
		dense.Scale(1/pivot, values[1:])
		values[0] = pivot
		n.addOuter(r, -1, rows[1:], values[1:])
	}
	dense.CholeskyAgainst(r, n.core, dependent, n.original[first:])
}

// addOuter adds alpha times the square of a sparse vector, whose pattern the factor holds.
func (n *normalEquations) addOuter(r *run.Run, alpha float64, rows []int, values []float64) {
	if len(rows) > 16 {
		r.Check()
	}
	first := n.sparse.Cols()
	inCore, _ := slices.BinarySearch(rows, first)
	for i, col := range rows[:inCore] {
		pattern, out := n.sparse.Column(col)
		at := 0
		for j := i; j < len(rows); j++ {
			for pattern[at] != rows[j] {
				at++
			}
			out[at] += alpha * values[i] * values[j]
		}
	}
	for i := inCore; i < len(rows); i++ {
		out, scale := n.core.Row(rows[i]-first), alpha*values[i]
		for j := i; j < len(rows); j++ {
			out[rows[j]-first] += scale * values[j]
		}
	}
}

func (n *normalEquations) solve(b []float64) {
	if n.place == nil {
		dense.Solve(n.core, b)
		return
	}
	x, first := n.scratch, n.sparse.Cols()
	for i, at := range n.place {
		x[at] = b[i]
	}
	for j := range first {
		solved := x[j] / n.sparse.Value[n.sparse.Start[j]]
		if solved != 0 {
			n.sparse.Axpy(j, -solved, x)
		}
		x[j] = solved
	}
	dense.Solve(n.core, x[first:])
	for j := first - 1; j >= 0; j-- {
		rows, values := n.sparse.Column(j)
		for i, row := range rows[1:] {
			x[j] -= values[i+1] * x[row]
		}
		x[j] /= values[0]
	}
	for i, at := range n.place {
		b[i] = x[at]
	}
}

// AddOuter adds A·D·Aᵀ to the upper triangle of sum.
func (a *Sparse) AddOuter(r *run.Run, sum dense.Mat, diagonal []float64) {
	for k, d := range diagonal {
		rows, values := a.Column(k)
		if len(rows) > 64 {
			r.Check()
		}
		for i, row := range rows {
			out, scale := sum.Data[row*sum.Stride:], d*values[i]
			for j, col := range rows[i:] {
				out[col] += scale * values[i+j]
			}
		}
	}
}
