package dense

import "hitsub/core/internal/run"

// These products take about half the time of a full one, because a factor is triangular or the result symmetric.

// MulLower sets c to a·l, for a square l that is zero above its diagonal.
func MulLower[T Real](r *run.Run, c, a, l Matrix[T]) {
	if a.Rows != c.Rows || a.Cols != l.Rows || l.Rows != l.Cols || l.Cols != c.Cols {
		panic("dense: MulLower of mismatched shapes")
	}
	multiply(r, c, 1, a.Data, a.Stride, 1, l, 0, lowerB)
}

// MulRuns is MulLower for runs of rows, from start[k] to start[k+1]. It calls then(k) while that run of c
// is still in the cache. The calls cost flops in all, and may run in parallel.
func MulRuns[T Real](r *run.Run, c, a, l Matrix[T], start []int, flops float64, then func(k int)) {
	flops += float64(a.Rows) * float64(l.Rows*l.Cols)
	if r == nil || flops < run.Grain {
		mulRuns(nil, c, a, l, start, 0, len(start)-1, then)
		return
	}
	r.For(len(start)-1, flops, func(lo, hi int) { mulRuns(r, c, a, l, start, lo, hi, then) })
}

func mulRuns[T Real](r *run.Run, c, a, l Matrix[T], start []int, lo, hi int, then func(k int)) {
	for k, ready := lo, start[lo]; k < hi; k++ {
		if start[k+1] > ready {
			next := min(max(ready+bandRows, start[k+1]), start[hi])
			MulLower(r, c.Band(ready, next), a.Band(ready, next), l)
			ready = next
		}
		then(k)
	}
}

// smallSquare is the order up to which MulUpper computes the lower triangle too.
const smallSquare = 4 * tileRows

// MulUpper sets the upper triangle of a square c to that of alpha·aᵀ·b. The lower triangle is scratch.
func MulUpper[T Real](r *run.Run, c Matrix[T], alpha float64, a, b Matrix[T]) {
	const height = 2 * tileRows
	n := c.Rows
	if n <= smallSquare || a.Rows == 0 {
		MulT(r, c, alpha, a, b, 0)
		return
	}
	if a.Cols != n || a.Rows != b.Rows || b.Cols != n || c.Cols != n {
		panic("dense: MulUpper of mismatched shapes")
	}
	_, _, _ = a.Row(a.Rows-1), b.Row(b.Rows-1), c.Row(n-1) // the kernel checks no bounds
	band := func(lo, hi int) {
		if top, bottom := lo*height, min(hi*height, n); top < bottom {
			multiplyBand(c.Slice(top, bottom, top, n), alpha, a.Data[top:], 1, a.Stride, b.Columns(top, n), 0, upperC)
		}
	}
	// Each band of the upper triangle goes with one from the other end, so that all shares are alike.
	pairs := (n + 2*height - 1) / (2 * height)
	r.For(pairs, float64(n*n)*float64(a.Rows), func(lo, hi int) {
		if hi == pairs {
			band(lo, 2*pairs-lo)
		} else {
			band(lo, hi)
			band(2*pairs-hi, 2*pairs-lo)
		}
	})
}

// Gram returns aᵀ·a.
func Gram(r *run.Run, a Mat) Mat {
	c := New(a.Cols, a.Cols)
	SetGram(r, c, 1, a)
	return c
}

// SetGram sets c to alpha·aᵀ·a.
func SetGram(r *run.Run, c Mat, alpha float64, a Mat) {
	if MulUpper(r, c, alpha, a, a); c.Rows > smallSquare {
		c.Mirror()
	}
}

// SetHalf sets l to the lower triangular matrix with l + lᵀ = a, for a symmetric a.
func (l Matrix[T]) SetHalf(a Matrix[T]) {
	for i := range l.Rows {
		row := l.Row(i)
		clear(row[copy(row, a.Row(i)[:i+1]):])
		row[i] /= 2
	}
}
