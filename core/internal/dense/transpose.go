package dense

import "hitsub/core/internal/run"

// T returns the transpose, as a copy.
func (a Mat) T() Mat {
	b := New(a.Cols, a.Rows)
	b.CopyT(nil, a)
	return b
}

// CopyT sets a to the transpose of b.
func (a Mat) CopyT(r *run.Run, b Mat) {
	if a.Rows != b.Cols || a.Cols != b.Rows {
		panic("dense: CopyT of mismatched shapes")
	}
	if flops := MoveFlops * float64(a.Rows*a.Cols); r != nil && flops >= run.Grain {
		r.For(a.Rows, flops, func(lo, hi int) { a.Band(lo, hi).CopyT(nil, b.Columns(lo, hi)) })
		return
	}
	const reach = 64 // rows of b whose cache lines stay until their other halves are read
	rows, cols := a.Rows&^3, a.Cols&^3
	for j := 0; j < cols && rows > 0; j += reach {
		_, _ = a.Row(rows-1), b.Row(cols-1) // the kernel checks no bounds
		for i := 0; i < rows; i += 4 {
			transpose(a.Data[i*a.Stride+j:], b.Data[j*b.Stride+i:], a.Stride, b.Stride, min(reach, cols-j)/4)
		}
	}
	for i := range a.Rows {
		from := cols
		if i >= rows {
			from = 0
		}
		for j := from; j < a.Cols; j++ {
			a.Data[i*a.Stride+j] = b.Data[j*b.Stride+i]
		}
	}
}

// mirror copies the upper triangle of a square matrix to the lower.
func (a Mat) mirror() {
	for top := 0; top < a.Rows; top += tileCols {
		bottom := min(top+tileCols, a.Rows)
		if top > 0 {
			a.Slice(top, bottom, 0, top).CopyT(nil, a.Slice(0, top, top, bottom))
		}
		for i := top + 1; i < bottom; i++ {
			for j := top; j < i; j++ {
				a.Data[i*a.Stride+j] = a.Data[j*a.Stride+i]
			}
		}
	}
}

// AddT sets a to b + bᵀ.
func (a Mat) AddT(r *run.Run, b Mat) {
	if flops := 2 * MoveFlops * float64(a.Rows*a.Cols); r != nil && flops >= run.Grain {
		r.For(a.Rows, flops, func(lo, hi int) { a.addT(b, lo, hi) })
	} else {
		a.addT(b, 0, a.Rows)
	}
}

func (a Mat) addT(b Mat, top, bottom int) {
	a.Band(top, bottom).CopyT(nil, b.Columns(top, bottom))
	for i := top; i < bottom; i++ {
		axpy(1, b.Row(i), a.Row(i))
	}
}
