// Package dense holds the matrix routines of the hot path. They work in doubles, and the products also in singles.
//
// Matrices are row-major, and throughout the solver a vector is a row. An output never overlaps
// an input unless the routine says so. Any dimension may be zero. The products have kernels in AVX2,
// AVX-512 and NEON; their results do not depend on the number of threads.
package dense

import (
	"math"
	"slices"
	"unsafe"
)

// MoveFlops is the time of one pass over an entry that is not in the nearest cache, in flops of a product.
const MoveFlops = 20

// Real is a precision.
type Real interface{ float32 | float64 }

// Matrix is a view of a row-major matrix.
type Matrix[T Real] struct {
	Rows, Cols, Stride int
	Data               []T
}

// Mat is a matrix of doubles.
type Mat = Matrix[float64]

// New returns a zero matrix.
func New(rows, cols int) Mat { return Mat{rows, cols, cols, make([]float64, rows*cols)} }

func zeros[T Real](rows, cols int) Matrix[T] {
	return Matrix[T]{rows, cols, cols, make([]T, rows*cols)}
}

// Within returns a matrix in the storage of another, which must be compact and of no fewer entries.
// Its entries are undefined.
func Within[T Real](storage Mat, rows, cols int) Matrix[T] {
	const line = 16 // singles in a cache line
	data, stride := storage.Data[:storage.Rows*storage.Cols], cols
	if isDouble[T]() {
		return Matrix[T]{rows, cols, stride, as[T](data[:rows*cols])}
	}
	if cols >= 2*line { // an odd number of lines spreads the rows over all the sets of a cache
		stride = ((cols+line-1)/line | 1) * line
	}
	return Matrix[T]{rows, cols, stride, unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), 2*len(data))[:rows*stride]}
}

// Identity returns the identity of order n.
func Identity(n int) Mat {
	a := New(n, n)
	a.AddDiagonal(1)
	return a
}

// Row returns row i, sharing its storage.
func (a Matrix[T]) Row(i int) []T { return a.Data[i*a.Stride:][:a.Cols] }

// At returns the entry in row i and column j.
func (a Matrix[T]) At(i, j int) T { return a.Data[i*a.Stride+j] }

// Slice returns a view of rows [top, bottom) and columns [left, right).
func (a Matrix[T]) Slice(top, bottom, left, right int) Matrix[T] {
	if top == bottom || left == right {
		return Matrix[T]{Rows: bottom - top, Cols: right - left}
	}
	return Matrix[T]{bottom - top, right - left, a.Stride, a.Data[top*a.Stride+left:]}
}

// Band returns a view of rows [top, bottom).
func (a Matrix[T]) Band(top, bottom int) Matrix[T] {
	return Matrix[T]{bottom - top, a.Cols, a.Stride, a.Data[min(top*a.Stride, len(a.Data)):]}
}

// Columns returns a view of columns [left, right).
func (a Matrix[T]) Columns(left, right int) Matrix[T] { return a.Slice(0, a.Rows, left, right) }

// Copy sets a to b.
func (a Matrix[T]) Copy(b Matrix[T]) {
	if a.Stride == a.Cols && b.Stride == b.Cols {
		copy(a.Data, b.Data[:a.Rows*a.Cols])
		return
	}
	for i := range a.Rows {
		copy(a.Row(i), b.Row(i))
	}
}

// Clone returns a compact copy.
func (a Matrix[T]) Clone() Matrix[T] {
	b := zeros[T](a.Rows, a.Cols)
	b.Copy(a)
	return b
}

// Scale multiplies every entry by alpha.
func (a Matrix[T]) Scale(alpha float64) {
	for i := range a.Rows {
		scaleAny(a.Row(i), alpha, a.Row(i))
	}
}

// AddDiagonal adds alpha times the identity.
func (a Matrix[T]) AddDiagonal(alpha float64) {
	for i := range a.Rows {
		a.Data[i*a.Stride+i] += T(alpha)
	}
}

// Trace returns the sum of the diagonal.
func (a Matrix[T]) Trace() (sum float64) {
	for i := range a.Rows {
		sum += float64(a.Data[i*a.Stride+i])
	}
	return sum
}

// Norm returns the Frobenius norm.
func (a Matrix[T]) Norm() float64 {
	sum := 0.0
	for i := range a.Rows {
		row := a.Row(i)
		sum += dotAny(row, row)
	}
	return math.Sqrt(sum)
}

// SwapRows exchanges rows i and j.
func (a Matrix[T]) SwapRows(i, j int) {
	if i == j {
		return
	}
	x, y := a.Row(i), a.Row(j)
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}

// ReverseRows puts the rows in the opposite order.
func (a Matrix[T]) ReverseRows() {
	for i := range a.Rows / 2 {
		a.SwapRows(i, a.Rows-1-i)
	}
}

// resize gives a the shape, and keeps its storage if that is large enough. The entries are then undefined.
func (a *Matrix[T]) resize(rows, cols int) {
	*a = Matrix[T]{rows, cols, cols, slices.Grow(a.Data[:0], rows*cols)[:rows*cols]}
}

// ScaleColumns multiplies each column by its factor.
func (a Matrix[T]) ScaleColumns(factors []T) {
	for i := range a.Rows {
		for j, row := 0, a.Row(i); j < len(row); j++ {
			row[j] *= factors[j]
		}
	}
}
