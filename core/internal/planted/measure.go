package planted

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
)

// zero is the singular value below which a rank ends. It lies between rounding and chance.
const zero = 1e-8

// ToGonum copies a matrix that is not empty.
func ToGonum(a dense.Mat) *mat.Dense { return mat.NewDense(a.Rows, a.Cols, a.Clone().Data) }

// FromGonum copies a matrix.
func FromGonum(a mat.Matrix) dense.Mat {
	raw := mat.DenseCopyOf(a).RawMatrix()
	return dense.Mat{Rows: raw.Rows, Cols: raw.Cols, Stride: raw.Stride, Data: raw.Data}
}

// Product multiplies the factors.
func Product(first dense.Mat, rest ...dense.Mat) dense.Mat {
	for _, factor := range rest {
		var product mat.Dense
		product.Mul(ToGonum(first), ToGonum(factor))
		first = FromGonum(&product)
	}
	return first
}

func decompose(a dense.Mat, kind mat.SVDKind) *mat.SVD {
	var svd mat.SVD
	if math.IsNaN(a.Norm()) || !svd.Factorize(ToGonum(a), kind) {
		panic("planted: a matrix has no singular value decomposition")
	}
	return &svd
}

// Singular returns the singular values, falling.
func Singular(a dense.Mat) []float64 { return decompose(a, mat.SVDNone).Values(nil) }

// Basis returns an orthonormal basis of the span of independent rows.
func Basis(a dense.Mat) dense.Mat {
	var v mat.Dense
	decompose(a, mat.SVDThinV).VTo(&v)
	return FromGonum(v.T())
}

// Projector returns the orthogonal projector on the span of independent rows.
func Projector(a dense.Mat) dense.Mat {
	basis := Basis(a)
	return Product(basis.T(), basis)
}

// Difference returns the spectral norm of a − b.
func Difference(a, b dense.Mat) float64 {
	var difference mat.Dense
	difference.Sub(ToGonum(a), ToGonum(b))
	return Singular(FromGonum(&difference))[0]
}

// Sine returns that of the greatest angle between two spans. It is 1 if their dimensions differ.
func Sine(a, b dense.Mat) float64 { return Difference(Projector(a), Projector(b)) }

// Skew returns how far the rows are from being orthonormal.
func Skew(a dense.Mat) float64 { return Difference(Product(a, a.T()), dense.Identity(a.Rows)) }

// Rank returns that of rows whose lengths are about 1.
func Rank(a dense.Mat) (rank int) {
	for _, value := range Singular(a) {
		if value > zero {
			rank++
		}
	}
	return rank
}

// Meet returns the dimension of the intersection of the spans of independent rows.
func Meet(a, b dense.Mat) int {
	var both mat.Dense
	both.Stack(ToGonum(a), ToGonum(b))
	return a.Rows + b.Rows - Rank(FromGonum(&both))
}

// Load returns the greatest eigenvalue of Σ x_k·P_k, for the pieces scaled by g. If that is at most 1, x is feasible.
func Load(pieces flag.Pieces, g dense.Mat, x []float64) float64 {
	sum := dense.New(g.Rows, g.Rows)
	for j, k := range pieces.Owner {
		for i, entry := range Projector(Product(pieces.Span(j), g)).Data {
			sum.Data[i] += x[k] * entry
		}
	}
	return Singular(sum)[0]
}

// Near reports whether two numbers differ by at most tol. It is false of NaN.
func Near(a, b, tol float64) bool { return math.Abs(a-b) <= tol }
