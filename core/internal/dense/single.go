package dense

import (
	"unsafe"

	"hitsub/core/internal/run"
)

// FastSingles reports whether this processor has kernels for singles. Without them, singles are slower than doubles.
var FastSingles bool

// isDouble is a constant in each instance of a generic function, so the branches on it cost nothing.
func isDouble[T Real]() bool { return unsafe.Sizeof(T(0)) == 8 }

// as gives a slice the type that isDouble has shown it to have.
func as[To, From Real](x []From) []To { return *(*[]To)(unsafe.Pointer(&x)) }

func dotAny[T Real](x, y []T) float64 {
	if y = y[:len(x)]; isDouble[T]() {
		return dot(as[float64](x), as[float64](y))
	} else if FastSingles {
		return float64(dotSingle(as[float32](x), as[float32](y)))
	}
	return float64(plainDot(x, y))
}

func scaleAny[To, From Real](y []To, alpha float64, x []From) {
	switch y = y[:len(x)]; {
	case isDouble[To]() && isDouble[From]():
		scaleTo(as[float64](y), alpha, as[float64](x))
	case !FastSingles:
		plainScale(y, alpha, x)
	case isDouble[To]():
		widen(as[float64](y), alpha, as[float32](x))
	case isDouble[From]():
		narrow(as[float32](y), alpha, as[float64](x))
	default:
		scaleSingle(as[float32](y), float32(alpha), as[float32](x))
	}
}

// Convert sets a to alpha·b. The two may differ in precision.
func Convert[To, From Real](r *run.Run, a Matrix[To], alpha float64, b Matrix[From]) {
	if flops := MoveFlops * float64(a.Rows*a.Cols); r != nil && flops >= run.Grain {
		r.For(a.Rows, flops, func(lo, hi int) { Convert(nil, a.Band(lo, hi), alpha, b.Band(lo, hi)) })
	} else if a.Stride == a.Cols && b.Stride == b.Cols {
		scaleAny(a.Data, alpha, b.Data[:a.Rows*a.Cols])
	} else {
		for i := range a.Rows {
			scaleAny(a.Row(i), alpha, b.Row(i))
		}
	}
}

// Dot returns the sum of the products of corresponding entries.
func (a Matrix[T]) Dot(b Matrix[T]) (sum float64) {
	for i := range a.Rows {
		sum += dotAny(a.Row(i), b.Row(i))
	}
	return sum
}
