package dense

import (
	"sync"

	"hitsub/core/internal/run"
)

const (
	tileRows = 6   // a tile of 6 × 8 fills twelve of the sixteen AVX2 registers
	tileCols = 8   // one cache line
	depth    = 256 // a strip of B, depth × tileCols, takes half of a 32 KB first-level cache
	bandRows = 96  // a band of A, bandRows × depth, stays in the second-level cache
	manyCols = 112 // from this width of C on, it pays to copy a band of a transposed A into rows
)

// tiles describes C = alpha·A·B + beta·C for a strip of at most stripCols columns. The entry (i, k)
// of A is a[i·aRow + k·aCol]. With beta = 0, C is not read. The assembly relies on this layout.
type tiles struct {
	a, b, c                []float64
	aRow, aCol, bRow, cRow int
	rows, cols, depth      int
	alpha, beta            float64
}

// Product returns a·b.
func Product(r *run.Run, a, b Mat) Mat {
	c := New(a.Rows, b.Cols)
	Mul(r, c, 1, a, b, 0)
	return c
}

// MulRuns sets each run of rows of c, from start[k] to start[k+1], to that of a·b, and calls then(k) while
// it is still in the cache. The calls cost flops in all, and may run in parallel.
func MulRuns(r *run.Run, c, a, b Mat, start []int, flops float64, then func(k int)) {
	flops += 2 * float64(a.Rows) * float64(b.Rows*b.Cols)
	if r == nil || flops < run.Grain {
		mulRuns(nil, c, a, b, start, 0, len(start)-1, then)
		return
	}
	r.For(len(start)-1, flops, func(lo, hi int) { mulRuns(r, c, a, b, start, lo, hi, then) })
}

func mulRuns(r *run.Run, c, a, b Mat, start []int, lo, hi int, then func(k int)) {
	for k, ready := lo, start[lo]; k < hi; k++ {
		if start[k+1] > ready {
			next := min(max(ready+bandRows, start[k+1]), start[hi])
			Mul(r, c.Band(ready, next), 1, a.Band(ready, next), b, 0)
			ready = next
		}
		then(k)
	}
}

// Gram returns aᵀ·a.
func Gram(r *run.Run, a Mat) Mat {
	c := New(a.Cols, a.Cols)
	SetGram(r, c, 1, a)
	return c
}

// SetGram sets c to alpha·aᵀ·a, in about half the time of MulT.
func SetGram(r *run.Run, c Mat, alpha float64, a Mat) {
	const height = 2 * tileRows
	n := a.Cols
	if n <= 2*height || a.Rows == 0 {
		MulT(r, c, alpha, a, a, 0)
		return
	}
	_, _ = a.Row(a.Rows-1), c.Row(n - 1)[n-1] // the kernel checks no bounds
	// Each band of the upper triangle goes with one from the other end, so that all shares are alike.
	pairs := (n + 2*height - 1) / (2 * height)
	r.For(pairs, float64(n*n)*float64(a.Rows), func(lo, hi int) {
		for _, rows := range [2][2]int{{lo, hi}, {2*pairs - hi, 2*pairs - lo}} {
			if top, bottom := rows[0]*height, min(rows[1]*height, n); top < bottom {
				multiplyBand(c.Slice(top, bottom, top, n), alpha, a.Data[top:], 1, a.Stride, a.Columns(top, n), 0, true)
			}
		}
	})
	c.mirror()
}

// Mul sets c to alpha·a·b + beta·c.
func Mul(r *run.Run, c Mat, alpha float64, a, b Mat, beta float64) {
	if a.Rows != c.Rows || a.Cols != b.Rows || b.Cols != c.Cols {
		panic("dense: Mul of mismatched shapes")
	}
	multiply(r, c, alpha, a.Data, a.Stride, 1, b, beta)
}

// MulT sets c to alpha·aᵀ·b + beta·c.
func MulT(r *run.Run, c Mat, alpha float64, a, b Mat, beta float64) {
	if a.Cols != c.Rows || a.Rows != b.Rows || b.Cols != c.Cols {
		panic("dense: MulT of mismatched shapes")
	}
	multiply(r, c, alpha, a.Data, 1, a.Stride, b, beta)
}

func multiply(r *run.Run, c Mat, alpha float64, a []float64, aRow, aCol int, b Mat, beta float64) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if b.Rows == 0 {
		for i := range c.Rows {
			if Scale(beta, c.Row(i)); beta == 0 {
				clear(c.Row(i))
			}
		}
		return
	}
	// The kernel checks no bounds.
	_, _, _ = a[(c.Rows-1)*aRow+(b.Rows-1)*aCol], b.Row(b.Rows-1), c.Row(c.Rows-1)
	flops := 2 * float64(c.Rows) * float64(c.Cols) * float64(b.Rows)
	if r == nil || flops < run.Grain {
		multiplyBand(c, alpha, a, aRow, aCol, b, beta, false)
		return
	}
	r.For((c.Rows+tileRows-1)/tileRows, flops, func(lo, hi int) {
		top, bottom := lo*tileRows, min(hi*tileRows, c.Rows)
		multiplyBand(c.Band(top, bottom), alpha, a[top*aRow:], aRow, aCol, b, beta, false)
	})
}

// bandStride is a line more than depth, so that the rows of a copied band fall in different sets of the cache.
const bandStride = depth + tileCols

type band [bandRows * bandStride]float64

var bands = sync.Pool{New: func() any { return new(band) }}

// multiplyBand skips, if upper, the tiles below the diagonal of c.
func multiplyBand(c Mat, alpha float64, a []float64, aRow, aCol int, b Mat, beta float64, upper bool) {
	t := tiles{aRow: aRow, aCol: aCol, bRow: b.Stride, cRow: c.Stride, alpha: alpha, beta: beta}
	var copied *band
	if aCol > 1 && c.Cols >= manyCols {
		copied, t.aRow, t.aCol = bands.Get().(*band), bandStride, 1
	}
	for k := 0; k < b.Rows; k += depth {
		t.depth = min(depth, b.Rows-k)
		for i := 0; i < c.Rows; i += bandRows {
			t.a, t.rows = a[i*aRow+k*aCol:], min(bandRows, c.Rows-i)
			if copied != nil {
				Mat{t.rows, t.depth, bandStride, copied[:]}.CopyT(nil, Mat{t.depth, t.rows, aCol, t.a})
				t.a = copied[:]
			}
			for j := 0; j < c.Cols; j += stripCols {
				if upper {
					if t.rows = min(bandRows, c.Rows-i, j+stripCols-i); t.rows <= 0 {
						continue
					}
				}
				t.b, t.c, t.cols = b.Data[k*b.Stride+j:], c.Data[i*c.Stride+j:], min(stripCols, c.Cols-j)
				strip(&t)
			}
		}
		t.beta = 1
	}
	if copied != nil {
		bands.Put(copied)
	}
}
