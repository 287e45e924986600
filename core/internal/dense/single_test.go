package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/run"
)

// inBothKinds runs a check with this processor's kernels for singles, and with the plain Go ones.
func inBothKinds(t *testing.T, check func(t *testing.T)) {
	t.Run("chosen kernels", check)
	defer func(fast bool) { FastSingles = fast }(FastSingles)
	FastSingles = false
	t.Run("plain Go", check)
}

// converted returns a in the precision T, with the same margin.
func converted[T, From Real](a Matrix[From]) Matrix[T] {
	b := Matrix[T]{a.Rows, a.Cols, a.Stride, make([]T, len(a.Data))}
	plainScale(b.Data, 1, a.Data)
	return b
}

func withMargin(a Mat) Mat { return Mat{a.Rows + 1, a.Stride, a.Stride, a.Data} }

func TestSingleProductsAgreeWithDoublesToFiveDigits(t *testing.T) {
	inBothKinds(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 5))
		for _, rows := range []int{0, 1, 7, bandRows + 5} {
			for _, inner := range []int{0, 3, depth + 1} {
				for _, cols := range []int{0, 1, 8, 15, 17, 40, 49, 64, 73} {
					a, b, want := padded(rng, rows, inner), padded(rng, inner, cols), padded(rng, rows, cols)
					straight, transposed := converted[float32](want), converted[float32](want)
					Mul(nil, want, 0.5, a, b, 2)
					Mul(nil, straight, 0.5, converted[float32](a), converted[float32](b), 2)
					MulT(nil, transposed, 0.5, converted[float32](a).T(), converted[float32](b), 2)
					for _, got := range []Matrix[float32]{straight, transposed} {
						if miss := distance(withMargin(converted[float64](got)), withMargin(want)); !(miss < 3e-5) {
							t.Fatalf("%d × %d × %d: off by %g", rows, inner, cols, miss)
						}
					}
				}
			}
		}
	})
}

func TestWithinStaysInItsStorage(t *testing.T) {
	for cols := 1; cols < 130; cols++ {
		whole := New(4, cols)
		a := Within[float32](whole.Band(0, 3), 3, cols)
		Convert(nil, a, 1, Mat{3, cols, cols, slices.Repeat([]float64{1}, 3*cols)})
		if a.Dot(a) != float64(3*cols) || whole.Band(3, 4).Norm() != 0 {
			t.Fatalf("with %d columns, the rows overlap or overrun", cols)
		}
	}
}

// checkTriangles compares the products that skip a triangle with full ones.
func checkTriangles[T Real](t *testing.T, tol float64) {
	rng, threads := rand.New(rand.NewPCG(10, 10)), run.New(run.Limits{})
	defer threads.End()
	for _, n := range []int{1, 7, 25, 70, 131, depth + 20} {
		a, l := padded(rng, 40, n), Lower(padded(rng, n, n))
		product, upper, alone := zeros[T](40, n), zeros[T](n, n), zeros[T](n, n)
		MulLower(threads, product, converted[T](a), converted[T](l))
		if miss := distance(converted[float64](product), Product(nil, a, l)); !(miss < tol) {
			t.Errorf("n = %d: MulLower is off by %g", n, miss)
		}
		MulUpper(threads, upper, 1, converted[T](a), converted[T](a))
		MulUpper(nil, alone, 1, converted[T](a), converted[T](a))
		upper.Mirror()
		alone.Mirror()
		if miss := distance(converted[float64](upper), Product(nil, a.T(), a)); !(miss < tol) || !slices.Equal(upper.Data, alone.Data) {
			t.Errorf("n = %d: MulUpper is off by %g, or depends on the threads", n, miss)
		}
	}
}

// checkRuns compares Project and Combine with their definitions.
func checkRuns[T Real](t *testing.T, tol float64) {
	rng, start := rand.New(rand.NewPCG(11, 11)), []int{0, 1, 3, 3 + largeRun, 10 + largeRun, 11 + largeRun}
	rows := start[len(start)-1]
	for _, n := range []int{3, 16, 37, 70} {
		u, z := padded(rng, rows, n), Gram(nil, padded(rng, n, n))
		u.Scale(1 / u.Norm())
		var runs Runs[T]
		half, out, traces := zeros[T](n, n), zeros[T](rows, n), make([]float64, len(start)-1)
		half.SetHalf(converted[T](z))
		runs.Set(nil, converted[T](u), start)
		runs.Project(nil, traces, half, out)
		runs.Combine(nil, out, func(k int) (float64, float64) { return float64(k + 1), -0.5 })
		for k, trace := range traces {
			own := u.Band(start[k], start[k+1])
			square := Product(nil, Product(nil, own, z), own.T())
			if miss := trace - square.Trace(); !(miss*miss < tol*tol) {
				t.Errorf("n = %d, run %d: the trace is off by %g", n, k, miss)
			}
			square.Scale(float64(k + 1))
			square.AddDiagonal(-0.5)
			if miss := distance(converted[float64](out).Band(start[k], start[k+1]), Product(nil, square, own)); !(miss < tol) {
				t.Errorf("n = %d, run %d: the combination is off by %g", n, k, miss)
			}
		}
	}
}

func TestTrianglesAndRunsInBothPrecisions(t *testing.T) {
	checkTriangles[float64](t, 1e-12)
	checkRuns[float64](t, 1e-13)
	inBothKinds(t, func(t *testing.T) {
		checkTriangles[float32](t, 1e-4)
		checkRuns[float32](t, 3e-5)
	})
}
