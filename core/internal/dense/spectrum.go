package dense

import (
	"math"
	"sync/atomic"

	"hitsub/core/internal/run"
)

// maxSweeps bounds Jacobi's method, which converges quadratically after about log n sweeps.
const maxSweeps = 40

// SingularRows is Jacobi on all the columns of a square matrix whose condition is far below 1e16.
// It starts from the eigenvectors of a·aᵀ, which leaves Jacobi's method only the smallest singular values.
func SingularRows(r *run.Run, a Mat, tol float64) []float64 {
	const small = 10 // below this order the start costs more than it saves
	if a.Rows >= small {
		a.Copy(Product(r, Eigenvectors(r, Gram(r, a.T())), a))
	}
	return Jacobi(r, a, a.Cols, tol)
}

// Jacobi rotates the rows of a until the cosine between any two, in the first width columns, is
// below tol, and sorts them from short to long. Their lengths there, which it returns, are then
// the singular values, accurate relative to their own size.
func Jacobi(r *run.Run, a Mat, width int, tol float64) []float64 {
	squares := make([]float64, a.Rows)
	measure := func() {
		for i := range squares {
			squares[i] = Dot(a.Row(i)[:width], a.Row(i))
		}
	}
	var turned atomic.Bool
	// pairs rotates the rows [lo, hi) against each other, or against the later rows [from, to).
	pairs := func(lo, hi, from, to int) {
		some := false
		for i := lo; i < hi; i++ {
			if from == lo { // taking the longest row first saves several sweeps
				moveExtreme(a, squares[:hi], i, 1)
			}
			x := a.Row(i)
			for j := max(from, i+1); j < to; j++ {
				some = orthogonalize(x, a.Row(j), width, &squares[i], &squares[j], tol) || some
			}
		}
		if some {
			turned.Store(true)
		}
	}
	n, flops := a.Rows, 10*float64(a.Rows*a.Rows*a.Cols)
	for sweep := 0; sweep == 0 || turned.Swap(false) && sweep < maxSweeps; sweep++ {
		if measure(); n < 64 {
			pairs(0, n, 0, n)
			continue
		}
		for i := range squares {
			moveExtreme(a, squares, i, 1)
		}
		// In each of three rounds the quarters meet in two disjoint groups.
		q := [5]int{0, n / 4, n / 2, 3 * n / 4, n}
		r.Each(2, flops, func(half int) { pairs(q[2*half], q[2*half+2], q[2*half], q[2*half+2]) })
		r.Each(2, flops, func(i int) { pairs(q[i], q[i+1], q[i+2], q[i+3]) })
		r.Each(2, flops, func(i int) { pairs(q[i], q[i+1], q[3-i], q[4-i]) })
	}
	measure()
	for i := range squares {
		moveExtreme(a, squares, i, -1)
		squares[i] = math.Sqrt(squares[i])
	}
	return squares
}

// orthogonalize rotates two rows, whose squared lengths it keeps up to date, unless their cosine is below tol.
func orthogonalize(x, y []float64, width int, xx, yy *float64, tol float64) bool {
	overlap := Dot(x[:width], y)
	if !(overlap*overlap > tol*tol**xx**yy) {
		return false
	}
	half, before := (*xx-*yy)/2, *yy
	tan := overlap / (half + math.Copysign(math.Sqrt(half*half+overlap*overlap), half))
	cos := 1 / math.Sqrt(1+tan*tan)
	Rotate(x, y, cos, cos*tan)
	if *xx, *yy = *xx+tan*overlap, before-tan*overlap; *yy < cancellation*before {
		*yy = Dot(y[:width], y)
	}
	return true
}

// moveExtreme brings to place i the row, from i on, with the greatest sign·key.
func moveExtreme(a Mat, keys []float64, i int, sign float64) {
	best := i
	for j := i + 1; j < len(keys); j++ {
		if sign*keys[j] > sign*keys[best] {
			best = j
		}
	}
	a.SwapRows(i, best)
	keys[i], keys[best] = keys[best], keys[i]
}
