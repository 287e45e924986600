package dense

import "math"

// The plain Go twins of the assembly kernels.

func stripGo(t *tiles)                                  { plainStrip((*strips[float64])(t)) }
func dotGo(x, y []float64) float64                      { return plainDot(x, y) }
func scaleToGo(y []float64, alpha float64, x []float64) { plainScale(y, alpha, x) }

func plainStrip[T Real](t *strips[T]) {
	for left := 0; left < t.cols; left += tileCols {
		cols := min(tileCols, t.cols-left)
		for i := range t.rows {
			var sums [tileCols]T
			for k := range t.depth {
				a := t.a[i*t.aRow+k*t.aCol]
				for j, b := range t.b[k*t.bRow+left:][:cols] {
					sums[j] += a * b
				}
			}
			row := t.c[i*t.cRow+left:][:cols]
			for j := range row {
				if t.beta == 0 {
					row[j] = t.alpha * sums[j]
				} else {
					row[j] = t.alpha*sums[j] + t.beta*row[j]
				}
			}
		}
	}
}

func plainDot[T Real](x, y []T) (sum T) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func axpyGo(alpha float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func plainScale[To, From Real](y []To, alpha float64, x []From) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] = To(alpha * float64(v))
	}
}

func rotateGo(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = cos*v+sin*y[i], cos*y[i]-sin*v
	}
}

// transposeGo writes four columns of in, of 4·squares entries each, to four rows of out.
func transposeGo(out, in []float64, outStride, inStride, squares int) {
	for j := range 4 * squares {
		for i, v := range in[j*inStride:][:4] {
			out[i*outStride+j] = v
		}
	}
}

// Dot returns the inner product of x with the start of y.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Axpy adds alpha·x to the start of y.
func Axpy(alpha float64, x, y []float64) { axpy(alpha, x, y[:len(x)]) }

// ScaleTo sets the start of y to alpha·x. The two may be the same.
func ScaleTo(y []float64, alpha float64, x []float64) { scaleTo(y[:len(x)], alpha, x) }

// Scale multiplies x by alpha.
func Scale(alpha float64, x []float64) { scaleTo(x, alpha, x) }

// Rotate sets (x, y) to (cos·x + sin·y, cos·y − sin·x).
func Rotate(x, y []float64, cos, sin float64) { rotate(x, y[:len(x)], cos, sin) }

// Norm returns the length of x, whose squares must not overflow.
func Norm(x []float64) float64 { return math.Sqrt(dot(x, x)) }
