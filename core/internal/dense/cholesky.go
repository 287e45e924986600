package dense

import (
	"math"

	"hitsub/core/internal/run"
)

// panel is the number of rows that Cholesky brings up to date with one product.
const panel = 8 * tileRows

// Cholesky overwrites the upper triangle of a, which is positive semidefinite, with U such that
// a = Uᵀ·U. The lower triangle is scratch. A pivot below floor times its diagonal entry becomes
// +Inf, which makes Solve set that unknown to zero. It reports whether every pivot stood.
func Cholesky(r *run.Run, a Mat, floor float64) bool { return CholeskyAgainst(r, a, floor, nil) }

// CholeskyAgainst is Cholesky for a Schur complement: it judges the pivots by the given diagonal.
func CholeskyAgainst(r *run.Run, a Mat, floor float64, original []float64) bool {
	n := a.Rows
	if n <= 5*panel { // moving the rows between cores would cost more than it saves
		r = nil
	}
	var floors [panel]float64
	definite := true
	for lo := 0; lo < n; lo += panel {
		hi := min(lo+panel, n)
		for i := lo; i < hi; i++ {
			if floors[i-lo] = floor * a.At(i, i); original != nil {
				floors[i-lo] = floor * original[i]
			}
		}
		eliminate(r, a, 0, lo, hi)
		definite = factorRows(r, a, lo, floors[:hi-lo]) && definite
	}
	return definite
}

// eliminate subtracts from the rows [mid, hi) what the finished rows [lo, mid) contribute to them.
func eliminate(r *run.Run, a Mat, lo, mid, hi int) {
	if lo < mid {
		MulT(r, a.Slice(mid, hi, mid, a.Cols), -1, a.Slice(lo, mid, mid, hi), a.Slice(lo, mid, mid, a.Cols), 1)
	}
}

// factorRows finishes the rows from lo on, one for each floor, from which all earlier ones are eliminated.
func factorRows(r *run.Run, a Mat, lo int, floors []float64) bool {
	if len(floors) > tileRows {
		half := (len(floors)/tileRows + 1) / 2 * tileRows
		definite := factorRows(r, a, lo, floors[:half])
		eliminate(r, a, lo, lo+half, lo+len(floors))
		return factorRows(r, a, lo+half, floors[half:]) && definite
	}
	definite := true
	for i, floor := range floors {
		j := lo + i
		row := a.Row(j)[j:]
		for k := lo; k < j; k++ {
			if above := a.Row(k)[j:]; above[0] != 0 {
				axpy(-above[0], above, row)
			}
		}
		pivot := math.Sqrt(row[0])
		if !(row[0] > floor && row[0] > 0) {
			pivot, definite = math.Inf(1), false
		}
		Scale(1/pivot, row)
		row[0] = pivot
	}
	return definite
}

// Solve overwrites x with (Uᵀ·U)⁻¹·x, for the factor that Cholesky left in u.
func Solve(u Mat, x []float64) {
	n := u.Rows
	for i := range n {
		row := u.Data[i*u.Stride:][i:n]
		x[i] /= row[0]
		axpy(-x[i], row[1:], x[i+1:n])
	}
	for i := n - 1; i >= 0; i-- {
		row := u.Data[i*u.Stride:][i:n]
		x[i] = (x[i] - dot(row[1:], x[i+1:n])) / row[0]
	}
}

// Upper clears the scratch below the diagonal and returns u.
func Upper(u Mat) Mat {
	for i := range u.Rows {
		clear(u.Row(i)[:i])
	}
	return u
}

// Lower clears the entries above the diagonal and returns l.
func Lower[T Real](l Matrix[T]) Matrix[T] {
	for i := range l.Rows {
		clear(l.Row(i)[i+1:])
	}
	return l
}

// Inverse returns that of the upper triangle of u.
func Inverse(r *run.Run, u Mat) Mat {
	n := u.Rows
	inverse := Identity(n)
	for hi := n; hi > 0; hi -= tileRows {
		r.Check()
		lo := max(hi-tileRows, 0)
		for left := hi; left < n; left += panel { // what lies below a panel is zero
			right := min(left+panel, n)
			Mul(nil, inverse.Slice(lo, hi, left, right), -1, u.Slice(lo, hi, hi, right), inverse.Slice(hi, right, left, right), 0)
		}
		for i := hi - 1; i >= lo; i-- {
			row := inverse.Row(i)
			for k := i + 1; k < hi; k++ {
				axpy(-u.At(i, k), inverse.Row(k)[k:], row[k:])
			}
			Scale(1/u.At(i, i), row[i:])
		}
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
