package dense

import (
	"sync"

	"hitsub/core/internal/run"
)

// FastSingles reports whether MulSingle is faster than Mul on this processor.
var FastSingles bool

// The kernels for singles. A processor with AVX-512 replaces them.
var stripSingle, narrow, widen = stripSingleGo, narrowGo, widenGo

const (
	singleCols  = 64  // of a strip
	singleDepth = 128 // a strip of B then fills a 32 KB first-level cache
	singleLine  = 16  // entries in a cache line
)

// Single is a matrix in single precision, as a factor for products that need only five digits.
// The zero value is empty.
type Single struct {
	rows, cols, stride int
	data               []float32
}

// Set makes s a rounded copy of a. It reuses its storage.
func (s *Single) Set(r *run.Run, a Mat) {
	// An odd number of lines spreads the rows over all the sets of a cache.
	s.rows, s.cols, s.stride = a.Rows, a.Cols, ((a.Cols+singleLine-1)/singleLine|1)*singleLine
	if size := s.rows * s.stride; len(s.data) < size {
		s.data = make([]float32, size)
	}
	r.For(a.Rows, MoveFlops*float64(a.Rows*a.Cols), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			narrow(s.data[i*s.stride:][:s.cols], a.Row(i))
		}
	})
}

// singleTiles is tiles for singles. The assembly relies on the two having one layout.
type singleTiles struct {
	a, b, c                []float32
	aRow, aCol, bRow, cRow int
	rows, cols, depth      int
	alpha, beta            float32
}

// MulSingle sets c to alpha·a·b.
func MulSingle(r *run.Run, c Mat, alpha float64, a, b *Single) {
	if a.rows != c.Rows || a.cols != b.rows || b.cols != c.Cols {
		panic("dense: MulSingle of mismatched shapes")
	}
	multiplySingle(r, c, alpha, a.data, a.stride, 1, b)
}

// MulTSingle sets c to alpha·aᵀ·b.
func MulTSingle(r *run.Run, c Mat, alpha float64, a, b *Single) {
	if a.cols != c.Rows || a.rows != b.rows || b.cols != c.Cols {
		panic("dense: MulTSingle of mismatched shapes")
	}
	multiplySingle(r, c, alpha, a.data, 1, a.stride, b)
}

var singleBands = sync.Pool{New: func() any { return new([]float32) }}

func multiplySingle(r *run.Run, c Mat, alpha float64, a []float32, aRow, aCol int, b *Single) {
	if c.Cols == 0 {
		return
	}
	r.For((c.Rows+tileRows-1)/tileRows, float64(c.Rows*c.Cols)*float64(b.rows), func(lo, hi int) {
		sums := singleBands.Get().(*[]float32)
		defer singleBands.Put(sums)
		if len(*sums) < bandRows*b.stride {
			*sums = make([]float32, bandRows*b.stride)
		}
		t := singleTiles{aRow: aRow, aCol: aCol, bRow: b.stride, cRow: b.stride, alpha: float32(alpha)}
		for top, bottom := lo*tileRows, min(hi*tileRows, c.Rows); top < bottom; top += bandRows {
			t.rows, t.beta = min(bandRows, bottom-top), 0
			if b.rows == 0 {
				clear(*sums)
			}
			for k := 0; k < b.rows; k += singleDepth {
				t.a, t.depth = a[top*aRow+k*aCol:], min(singleDepth, b.rows-k)
				for j := 0; j < c.Cols; j += singleCols {
					t.b, t.c, t.cols = b.data[k*b.stride+j:], (*sums)[j:], min(singleCols, c.Cols-j)
					stripSingle(&t)
				}
				t.beta = 1
			}
			for i := range t.rows {
				widen(c.Row(top+i), (*sums)[i*b.stride:][:c.Cols])
			}
		}
	})
}

func stripSingleGo(t *singleTiles) {
	for i := range t.rows {
		var sums [singleCols]float32
		for k := range t.depth {
			for j, b := range t.b[k*t.bRow:][:t.cols] {
				sums[j] += t.a[i*t.aRow+k*t.aCol] * b
			}
		}
		row := t.c[i*t.cRow:][:t.cols]
		if t.beta == 0 {
			clear(row)
		}
		for j := range row {
			row[j] = t.alpha*sums[j] + t.beta*row[j]
		}
	}
}

func narrowGo(out []float32, in []float64) {
	for i, v := range in {
		out[i] = float32(v)
	}
}

func widenGo(out []float64, in []float32) {
	for i, v := range in {
		out[i] = float64(v)
	}
}
