package dense

import "hitsub/core/internal/run"

// T returns the transpose, as a copy.
func (a Matrix[T]) T() Matrix[T] {
	b := zeros[T](a.Cols, a.Rows)
	b.CopyT(nil, a)
	return b
}

// CopyT sets a to the transpose of b.
func (a Matrix[T]) CopyT(r *run.Run, b Matrix[T]) {
	if a.Rows != b.Cols || a.Cols != b.Rows {
		panic("dense: CopyT of mismatched shapes")
	}
	if flops := MoveFlops * float64(a.Rows*a.Cols); r != nil && flops >= run.Grain {
		r.For(a.Rows, flops, func(lo, hi int) { a.Band(lo, hi).CopyT(nil, b.Columns(lo, hi)) })
		return
	}
	const reach = 64 // rows of b whose cache lines stay until their other halves are read
	rows, cols := a.Rows&^3, a.Cols&^3
	if !isDouble[T]() { // singles have no kernel
		rows = 0
	}
	for j := 0; j < cols && rows > 0; j += reach {
		_, _ = a.Row(rows-1), b.Row(cols-1) // the kernel checks no bounds
		for i := 0; i < rows; i += 4 {
			transpose(as[float64](a.Data[i*a.Stride+j:]), as[float64](b.Data[j*b.Stride+i:]), a.Stride, b.Stride, min(reach, cols-j)/4)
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

// Mirror copies the upper triangle of a square matrix to the lower.
func (a Matrix[T]) Mirror() {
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
