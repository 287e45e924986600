package dense

import "hitsub/core/internal/run"

const (
	tileRows = 6   // a tile of 6 × 8 fills twelve of the sixteen AVX2 registers
	tileCols = 8   // one cache line
	depth    = 256 // a strip of B, depth × tileCols, takes half of a 32 KB first-level cache
	bandRows = 96  // a band of A, bandRows × depth, stays in the second-level cache
)

// tiles describes C = alpha·A·B + beta·C for a strip of at most tileCols columns. The entry (i, k)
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

// Gram returns aᵀ·a.
func Gram(r *run.Run, a Mat) Mat {
	c := New(a.Cols, a.Cols)
	MulT(r, c, 1, a, a, 0)
	return c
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
		multiplyBand(c, alpha, a, aRow, aCol, b, beta)
		return
	}
	r.For((c.Rows+tileRows-1)/tileRows, flops, func(lo, hi int) {
		top, bottom := lo*tileRows, min(hi*tileRows, c.Rows)
		multiplyBand(c.Band(top, bottom), alpha, a[top*aRow:], aRow, aCol, b, beta)
	})
}

func multiplyBand(c Mat, alpha float64, a []float64, aRow, aCol int, b Mat, beta float64) {
	t := tiles{aRow: aRow, aCol: aCol, bRow: b.Stride, cRow: c.Stride, alpha: alpha, beta: beta}
	for k := 0; k < b.Rows; k += depth {
		t.depth = min(depth, b.Rows-k)
		for i := 0; i < c.Rows; i += bandRows {
			t.a, t.rows = a[i*aRow+k*aCol:], min(bandRows, c.Rows-i)
			for j := 0; j < c.Cols; j += tileCols {
				t.b, t.c, t.cols = b.Data[k*b.Stride+j:], c.Data[i*c.Stride+j:], min(tileCols, c.Cols-j)
				strip(&t)
			}
		}
		t.beta = 1
	}
}
