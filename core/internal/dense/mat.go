// Package dense holds the float64 matrix routines of the hot path.
//
// Matrices are row-major, and throughout the solver a vector is a row. An output never overlaps
// an input unless the routine says so. Any dimension may be zero. The products have kernels in AVX2,
// AVX-512 and NEON; their results do not depend on the number of threads.
package dense

import "math"

// MoveFlops is the time of one pass over an entry that is not in the nearest cache, in flops of a product.
const MoveFlops = 20

// Mat is a view of a row-major matrix.
type Mat struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix.
func New(rows, cols int) Mat { return Mat{rows, cols, cols, make([]float64, rows*cols)} }

// Identity returns the identity of order n.
func Identity(n int) Mat {
	a := New(n, n)
	a.AddDiagonal(1)
	return a
}

// Row returns row i, sharing its storage.
func (a Mat) Row(i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// At returns the entry in row i and column j.
func (a Mat) At(i, j int) float64 { return a.Data[i*a.Stride+j] }

// Slice returns a view of rows [top, bottom) and columns [left, right).
func (a Mat) Slice(top, bottom, left, right int) Mat {
	if top == bottom || left == right {
		return Mat{Rows: bottom - top, Cols: right - left}
	}
	return Mat{bottom - top, right - left, a.Stride, a.Data[top*a.Stride+left:]}
}

// Band returns a view of rows [top, bottom).
func (a Mat) Band(top, bottom int) Mat {
	return Mat{bottom - top, a.Cols, a.Stride, a.Data[min(top*a.Stride, len(a.Data)):]}
}

// Columns returns a view of columns [left, right).
func (a Mat) Columns(left, right int) Mat { return a.Slice(0, a.Rows, left, right) }

// Copy sets a to b.
func (a Mat) Copy(b Mat) {
	if a.Stride == a.Cols && b.Stride == b.Cols {
		copy(a.Data, b.Data[:a.Rows*a.Cols])
		return
	}
	for i := range a.Rows {
		copy(a.Row(i), b.Row(i))
	}
}

// Clone returns a compact copy.
func (a Mat) Clone() Mat {
	b := New(a.Rows, a.Cols)
	b.Copy(a)
	return b
}

// Scale multiplies every entry by alpha.
func (a Mat) Scale(alpha float64) {
	for i := range a.Rows {
		Scale(alpha, a.Row(i))
	}
}

// AddDiagonal adds alpha times the identity.
func (a Mat) AddDiagonal(alpha float64) {
	for i := range a.Rows {
		a.Data[i*a.Stride+i] += alpha
	}
}

// Trace returns the sum of the diagonal.
func (a Mat) Trace() (sum float64) {
	for i := range a.Rows {
		sum += a.Data[i*a.Stride+i]
	}
	return sum
}

// Norm returns the Frobenius norm.
func (a Mat) Norm() float64 {
	sum := 0.0
	for i := range a.Rows {
		row := a.Row(i)
		sum += Dot(row, row)
	}
	return math.Sqrt(sum)
}

// SwapRows exchanges rows i and j.
func (a Mat) SwapRows(i, j int) {
	if i == j {
		return
	}
	x, y := a.Row(i), a.Row(j)
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}
