package bl

import (
	"math/big"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
)

// A complex vector has each real part followed by its imaginary part. The real form of a complex map
// acts on such vectors: it has the block [a −b; b a] for the entry a + b·i. The integrals are over the
// real coordinates, so the constant of complex maps is that of their real forms.

// realForms returns those of complex maps.
func realForms(maps *core.Problem) *core.Problem {
	var out core.Numbers
	for k := range maps.Len() {
		for b, i := maps.Vectors(k), 0; i < b.Rows; i++ {
			row := b.Slice(i*b.Cols, (i+1)*b.Cols)
			for j := 0; j < b.Cols; j += 2 {
				out.Append(row.Slice(j, j+1))
				out.Append(negated(row.Slice(j+1, j+2)))
			}
			for j := range b.Cols {
				out.Append(row.Slice(j^1, (j^1)+1))
			}
		}
	}
	return rebuilt(maps, 2, out)
}

func negated(entry core.Numbers) core.Numbers {
	if entry.Exact != nil && entry.Exact[0] != nil {
		return core.Rationals(new(big.Rat).Neg(entry.Exact[0]))
	}
	return core.Numbers{Floats: []float64{-entry.Floats[0]}}
}

// withTurned returns the rows of a, and then each of them times i.
//
// The optimal H of a real form make up a convex cone, which multiplication by i maps to itself. So the sum of one
// and its image is optimal too, and is the real form of a Hermitian matrix. The same holds for the Gaussians.
func withTurned(a dense.Mat) dense.Mat {
	out := dense.New(2*a.Rows, a.Cols)
	for i := range a.Rows {
		copy(out.Row(i), a.Row(i))
		flag.TimesI(out.Row(a.Rows+i), a.Row(i))
	}
	return out
}

// nearestComplex returns the complex matrix whose real form is nearest to a, or its conjugate if sign is −1.
func nearestComplex(a dense.Mat, sign float64) dense.Mat {
	out := dense.New(a.Rows/2, a.Cols)
	for i := range out.Rows {
		top, bottom := a.Row(2*i), a.Row(2*i+1)
		for j := 0; j < a.Cols; j += 2 {
			out.Row(i)[j], out.Row(i)[j+1] = (top[j]+bottom[j+1])/2, sign*(bottom[j]-top[j+1])/2
		}
	}
	return out
}

// complexBasis returns a basis over C of a complex subspace, from one over R, which it overwrites.
func complexBasis(a dense.Mat) dense.Mat {
	out, pair := dense.New(a.Rows/2, a.Cols), dense.New(2, a.Cols)
	for i := range out.Rows {
		dense.Reveal(a, 0, a.Cols, 0, 1)
		dense.ScaleTo(pair.Row(0), 1/dense.Norm(a.Row(0)), a.Row(0))
		flag.TimesI(pair.Row(1), pair.Row(0))
		copy(out.Row(i), pair.Row(0))
		for row := range a.Rows {
			dense.Reject(a.Row(row), pair, a.Cols)
		}
	}
	return out
}
