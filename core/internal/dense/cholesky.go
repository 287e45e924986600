package dense

import (
	"math"

	"hitsub/core/internal/run"
)

// panel is the number of columns that Cholesky takes at a time. A large matrix takes four times as
// many, so that it passes through the cache less often.
const panel = 2 * tileCols

// Cholesky overwrites the lower triangle of a, which is positive semidefinite, with L such that
// a = L·Lᵀ. The upper triangle is scratch. A pivot below floor times its diagonal entry becomes
// +Inf, which makes Solve set that unknown to zero. It reports whether every pivot stood.
func Cholesky(r *run.Run, a Mat, floor float64) bool { return CholeskyAgainst(r, a, floor, nil) }

// CholeskyAgainst is Cholesky for a Schur complement: it judges the pivots by the given diagonal.
func CholeskyAgainst(r *run.Run, a Mat, floor float64, original []float64) bool {
	definite, width := true, panel
	if a.Rows > 32*panel {
		width *= 4
	}
	var diagonal [4 * panel]float64
	for lo := 0; lo < a.Rows; lo += width {
		hi := min(lo+width, a.Rows)
		for i := lo; i < hi; i++ {
			diagonal[i-lo] = a.At(i, i)
		}
		if original != nil {
			copy(diagonal[:], original[lo:])
		}
		if lo > 0 {
			Mul(r, a.Slice(lo, a.Rows, lo, hi), -1, a.Slice(lo, a.Rows, 0, lo), a.Slice(lo, hi, 0, lo).T(), 1)
		}
		// Column by column, so that successive inner products do not wait for each other.
		for j := lo; j < hi; j++ {
			head := a.Data[j*a.Stride+lo : j*a.Stride+j]
			pivot := a.At(j, j) - Dot(head, head)
			if !(pivot > floor*diagonal[j-lo] && pivot > 0) {
				pivot, definite = math.Inf(1), false
			}
			pivot = math.Sqrt(pivot)
			a.Data[j*a.Stride+j] = pivot
			inverse := 1 / pivot
			for i := j + 1; i < hi; i++ {
				row := a.Data[i*a.Stride+lo:]
				row[j-lo] = (row[j-lo] - Dot(head, row)) * inverse
			}
		}
		if hi < a.Rows {
			divide(a.Slice(hi, a.Rows, lo, hi), a.Slice(lo, hi, lo, hi))
		}
	}
	return definite
}

// divide sets b to b·L⁻ᵀ. It works on the transpose, whose rows are long.
func divide(b, l Mat) {
	columns := b.T()
	for j := range columns.Rows {
		column := columns.Row(j)
		for k, v := range l.Row(j)[:j] {
			if v != 0 {
				Axpy(-v, columns.Row(k), column)
			}
		}
		Scale(1/l.At(j, j), column)
	}
	b.CopyT(columns)
}

// Solve overwrites x with (L·Lᵀ)⁻¹·x, for the factor that Cholesky left in l.
func Solve(l Mat, x []float64) {
	for i := range l.Rows {
		row := l.Row(i)
		x[i] = (x[i] - Dot(row[:i], x)) / row[i]
	}
	for i := l.Rows - 1; i >= 0; i-- {
		row := l.Row(i)
		x[i] /= row[i]
		Axpy(-x[i], row[:i], x)
	}
}

// Lower clears the scratch above the diagonal and returns l.
func Lower(l Mat) Mat {
	for i := range l.Rows {
		clear(l.Row(i)[i+1:])
	}
	return l
}

// InverseT returns L⁻ᵀ for the lower triangle L of l.
func InverseT(l Mat) Mat {
	inverse := New(l.Rows, l.Rows)
	for i := range l.Rows {
		row := l.Row(i)
		scale := 1 / row[i]
		for j := range i {
			column := inverse.Row(j)
			column[i] = -scale * Dot(row[j:i], column[j:])
		}
		inverse.Row(i)[i] = scale
	}
	return inverse
}

// LogDiagonal returns the sum of the logarithms of the absolute values on the diagonal.
func LogDiagonal(l Mat) float64 {
	var product LogProduct
	for i := range l.Rows {
		product.Times(math.Abs(l.At(i, i)))
	}
	return product.Log()
}

// LogProduct multiplies positive numbers without overflow, taking as few logarithms as it can.
// The zero value is the empty product.
type LogProduct struct{ log, pending float64 }

// Times includes a factor between 1e-200 and 1e200.
func (p *LogProduct) Times(factor float64) {
	if p.pending != 0 {
		factor *= p.pending
	}
	if p.pending = factor; !(1e-100 < factor && factor < 1e100) {
		p.log, p.pending = p.log+math.Log(factor), 0
	}
}

// Log returns the logarithm of the product.
func (p *LogProduct) Log() float64 {
	if p.pending == 0 {
		return p.log
	}
	return p.log + math.Log(p.pending)
}
