package dense

import "hitsub/core/internal/run"

// largeRun is the number of rows from which the work within a run is worth a matrix product.
const largeRun = 8

// Runs is a matrix whose rows fall into runs U_k. It takes the products U_k·Z·U_kᵀ and M_k·U_k, for small
// squares M_k that it keeps. Most runs are so short that making a view of one would cost more than its arithmetic.
type Runs[T Real] struct {
	rows    Matrix[T]
	start   []int     // run k has the rows from start[k] to start[k+1]
	across  Matrix[T] // the transpose of rows, if some run is large
	squares Matrix[T] // one above the other
	flops   float64   // of the work within the runs
}

// Set takes new rows, which it shares.
func (u *Runs[T]) Set(r *run.Run, rows Matrix[T], start []int) {
	u.rows, u.start, u.flops = rows, start, 0
	widest := 0
	for k := range len(start) - 1 {
		count := start[k+1] - start[k]
		widest, u.flops = max(widest, count), u.flops+float64(4*count*count*(rows.Cols+100))
	}
	if u.squares.resize(rows.Rows, widest); widest >= largeRun {
		u.across.resize(rows.Cols, rows.Rows)
		u.across.CopyT(r, rows)
	}
}

// Project finds U_k·Z·U_kᵀ for each run, and puts its trace in traces. It takes the lower triangular half of Z,
// and scratch of the shape of the rows.
func (u *Runs[T]) Project(r *run.Run, traces []float64, half, scratch Matrix[T]) {
	MulRuns(r, scratch, u.rows, half, u.start, u.flops, func(k int) {
		lo, hi, n := u.start[k], u.start[k+1], u.rows.Cols
		if hi-lo >= largeRun {
			square := u.squares.Slice(lo, hi, 0, hi-lo)
			Mul(nil, square, 1, scratch.Band(lo, hi), u.across.Columns(lo, hi), 0)
			traces[k] = 2 * square.Trace()
			return
		}
		var trace T
		for i := lo; i < hi; i++ {
			image, square := scratch.Data[i*scratch.Stride:][:n], u.squares.Data[i*u.squares.Stride:][:hi-lo]
			for j := range square {
				if row := u.rows.Data[(lo+j)*u.rows.Stride:][:n]; isDouble[T]() {
					square[j] = T(dot(as[float64](image), as[float64](row)))
				} else {
					square[j] = T(dotAny(image, row))
				}
			}
			trace += square[i-lo]
		}
		traces[k] = 2 * float64(trace)
	})
}

// Combine follows Project. It sets each run of out to (alpha·U_k·Z·U_kᵀ + beta·I)·U_k, with the factors of that run.
func (u *Runs[T]) Combine(r *run.Run, out Matrix[T], factors func(k int) (alpha, beta float64)) {
	r.Each(len(u.start)-1, u.flops, func(k int) {
		lo, count, n, stride := u.start[k], u.start[k+1]-u.start[k], u.rows.Cols, u.squares.Stride
		alpha, beta := factors(k)
		square := u.squares.Data[lo*stride:]
		if count == 1 {
			scaleAny(out.Data[lo*out.Stride:], 2*alpha*float64(square[0])+beta, u.rows.Data[lo*u.rows.Stride:][:n])
			return
		}
		for i := range count {
			for j := range i + 1 {
				entry := T(alpha) * (square[i*stride+j] + square[j*stride+i])
				square[i*stride+j], square[j*stride+i] = entry, entry
			}
			square[i*stride+i] += T(beta)
		}
		if count >= largeRun {
			Mul(nil, out.Band(lo, lo+count), 1, u.squares.Slice(lo, lo+count, 0, count), u.rows.Band(lo, lo+count), 0)
			return
		}
		t := strips[T]{a: square, aRow: stride, aCol: 1, bRow: u.rows.Stride, cRow: out.Stride, rows: count, depth: count, alpha: 1}
		from, to := u.rows.Data[lo*t.bRow:][:(count-1)*t.bRow+n], out.Data[lo*t.cRow:][:(count-1)*t.cRow+n]
		for j, width := 0, stripWidth[T](); j < n; j += width {
			t.b, t.c, t.cols = from[j:], to[j:], min(width, n-j)
			t.run()
		}
	})
}
