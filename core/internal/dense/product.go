package dense

import (
	"sync"
	"unsafe"

	"hitsub/core/internal/run"
)

const (
	tileRows = 6   // a tile of 6 × 8 fills twelve of the sixteen AVX2 registers
	tileCols = 8   // one cache line of doubles
	depth    = 256 // a strip of B, depth × tileCols, takes half of a 32 KB first-level cache
	bandRows = 96  // a band of A, bandRows × depth, stays in the second-level cache
	manyCols = 112 // from this width of C on, it pays to copy a band of a transposed A into rows
)

// strips describes C = alpha·A·B + beta·C for a strip of at most stripWidth columns. The entry
// (i, k) of A is a[i·aRow + k·aCol]. With beta = 0, C is not read. The assembly relies on this layout.
type strips[T Real] struct {
	a, b, c                []T
	aRow, aCol, bRow, cRow int
	rows, cols, depth      int
	alpha, beta            T
}

// The assembly can name only types that are not generic.
type (
	tiles       strips[float64]
	singleTiles strips[float32]
)

func stripWidth[T Real]() int {
	if isDouble[T]() {
		return stripCols
	}
	return 2 * stripCols
}

func (t *strips[T]) run() {
	switch {
	case isDouble[T]():
		strip((*tiles)(unsafe.Pointer(t)))
	case FastSingles:
		stripSingle((*singleTiles)(unsafe.Pointer(t)))
	default:
		plainStrip(t)
	}
}

// shape says which part of a product can be skipped.
type shape int

const (
	full   shape = iota
	upperC       // the entries of C below the diagonal
	lowerB       // those of B above it, which are zero
)

// Product returns a·b.
func Product(r *run.Run, a, b Mat) Mat {
	c := New(a.Rows, b.Cols)
	Mul(r, c, 1, a, b, 0)
	return c
}

// Mul sets c to alpha·a·b + beta·c.
func Mul[T Real](r *run.Run, c Matrix[T], alpha float64, a, b Matrix[T], beta float64) {
	if a.Rows != c.Rows || a.Cols != b.Rows || b.Cols != c.Cols {
		panic("dense: Mul of mismatched shapes")
	}
	multiply(r, c, alpha, a.Data, a.Stride, 1, b, beta, full)
}

// MulT sets c to alpha·aᵀ·b + beta·c.
func MulT[T Real](r *run.Run, c Matrix[T], alpha float64, a, b Matrix[T], beta float64) {
	if a.Cols != c.Rows || a.Rows != b.Rows || b.Cols != c.Cols {
		panic("dense: MulT of mismatched shapes")
	}
	multiply(r, c, alpha, a.Data, 1, a.Stride, b, beta, full)
}

func multiply[T Real](r *run.Run, c Matrix[T], alpha float64, a []T, aRow, aCol int, b Matrix[T], beta float64, form shape) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if b.Rows == 0 {
		for i := range c.Rows {
			if scaleAny(c.Row(i), beta, c.Row(i)); beta == 0 {
				clear(c.Row(i))
			}
		}
		return
	}
	// The kernel checks no bounds.
	_, _, _ = a[(c.Rows-1)*aRow+(b.Rows-1)*aCol], b.Row(b.Rows-1), c.Row(c.Rows-1)
	flops := 2 * float64(c.Rows) * float64(c.Cols) * float64(b.Rows)
	if r == nil || flops < run.Grain {
		multiplyBand(c, alpha, a, aRow, aCol, b, beta, form)
		return
	}
	r.For((c.Rows+tileRows-1)/tileRows, flops, func(lo, hi int) {
		top, bottom := lo*tileRows, min(hi*tileRows, c.Rows)
		multiplyBand(c.Band(top, bottom), alpha, a[top*aRow:], aRow, aCol, b, beta, form)
	})
}

// bandStride is a line more than depth, so that the rows of a copied band fall in different sets of the cache.
const bandStride = depth + tileCols

type band [bandRows * bandStride]float64

var bands = sync.Pool{New: func() any { return new(band) }}

func multiplyBand[T Real](c Matrix[T], alpha float64, a []T, aRow, aCol int, b Matrix[T], beta float64, form shape) {
	t := strips[T]{aRow: aRow, aCol: aCol, bRow: b.Stride, cRow: c.Stride, alpha: T(alpha)}
	width := stripWidth[T]()
	var copied *band
	if isDouble[T]() && aCol > 1 && c.Cols >= manyCols {
		copied, t.aRow, t.aCol = bands.Get().(*band), bandStride, 1
	}
	for k := 0; k < b.Rows; k += depth {
		end := min(k+depth, b.Rows)
		for i := 0; i < c.Rows; i += bandRows {
			rows, left := min(bandRows, c.Rows-i), a[i*aRow+k*aCol:]
			if copied != nil {
				Mat{rows, end - k, bandStride, copied[:]}.CopyT(nil, Mat{end - k, rows, aCol, as[float64](left)})
				left = as[T](copied[:])
			}
			for j := 0; j < c.Cols; j += width {
				first, start := 0, k // the first row of b that counts in this strip, and in this part of it
				if t.rows = rows; form == upperC {
					t.rows = min(rows, j+width-i)
				} else if form == lowerB {
					first, start = j, max(j, k)
				}
				if t.rows <= 0 || start >= end {
					continue
				}
				if t.beta = 1; start == first {
					t.beta = T(beta)
				}
				t.a, t.b, t.c = left[(start-k)*t.aCol:], b.Data[start*b.Stride+j:], c.Data[i*c.Stride+j:]
				t.depth, t.cols = end-start, min(width, c.Cols-j)
				t.run()
			}
		}
	}
	if copied != nil {
		bands.Put(copied)
	}
}
