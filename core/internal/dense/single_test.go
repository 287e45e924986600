package dense

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSingleProductsAgreeWithDoublesToFiveDigits(t *testing.T) {
	check := func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 5))
		var left, right Single
		for _, rows := range []int{0, 1, 7, bandRows + 5} {
			for _, inner := range []int{0, 3, singleDepth + 1} {
				for _, cols := range []int{0, 1, 8, 15, 17, 40, 49, singleCols, singleCols + 9} {
					a, b, got := padded(rng, rows, inner), padded(rng, inner, cols), padded(rng, rows, cols)
					want := Mat{rows, cols, got.Stride, slices.Clone(got.Data)}
					Mul(nil, want, 0.5, a, b, 0)
					right.Set(nil, b)
					for _, transposed := range []bool{false, true} {
						if transposed {
							left.Set(nil, a.T())
							MulTSingle(nil, got, 0.5, &left, &right)
						} else {
							left.Set(nil, a)
							MulSingle(nil, got, 0.5, &left, &right)
						}
						whole := func(m Mat) Mat { return Mat{rows + 1, m.Stride, m.Stride, m.Data} } // with its margin
						if miss := distance(whole(got), whole(want)); !(miss < 3e-5) {
							t.Fatalf("%d × %d × %d, transposed %v: off by %g", rows, inner, cols, transposed, miss)
						}
					}
				}
			}
		}
	}
	t.Run("chosen kernels", check)
	s, n, w := stripSingle, narrow, widen
	defer func() { stripSingle, narrow, widen = s, n, w }()
	stripSingle, narrow, widen = stripSingleGo, narrowGo, widenGo
	t.Run("plain Go", check)
}
