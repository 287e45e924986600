package scaling

import (
	"math"
	"math/rand/v2"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// BlowUp proves an x whose entries are multiples of 1/Order. Subspace k has x_k·Order vectors of
// length Order, and their Kronecker products with the rows of its piece are independent, over all the pieces.
// Those that come from a subspace X lie in X ⊗ R^Order, which bounds their number as x needs.
type BlowUp struct {
	Order   int
	Owners  []int
	Vectors []dense.Mat // by owner; the rows are orthonormal
}

// leastSingular is the least singular value that a Gram matrix shows to several digits.
const leastSingular = 1e-5

// DrawBlowUp tries one random blow-up of the pieces scaled by g, in which piece j has copies[j] vectors.
// Unless that fails, it returns the least move of a piece that could make the products dependent.
func DrawBlowUp(r *run.Run, pieces flag.Pieces, g dense.Mat, copies []int, order int, rng *rand.Rand) (BlowUp, flag.Decision, bool) {
	n, rows := g.Rows, 0
	for j, count := range copies {
		rows += count * pieces.Dim(j)
	}
	scaled, turns := scaledPieces(r, pieces, g, func(j int) bool { return copies[j] > 0 })
	proof, products, at := BlowUp{Order: order}, dense.New(rows, n*order), 0
	var weakest flag.Decision
	worst := 0.0
	for j, count := range copies {
		if count == 0 {
			continue
		}
		r.Check()
		if !(turns[j] <= worst) {
			worst, weakest.Subspace = turns[j], pieces.Owner[j]
		}
		vectors := randomRows(count, order, rng)
		kronecker(products.Band(at, at+count*pieces.Dim(j)), vectors, scaled.Span(j))
		at += count * pieces.Dim(j)
		proof.Owners, proof.Vectors = append(proof.Owners, pieces.Owner[j]), append(proof.Vectors, vectors)
	}
	least := leastSingularValue(r, products, rng)
	weakest.Sine = least / (g.Norm() * math.Sqrt(worst*float64(order)))
	// Rounding moves every piece at once, so it gets far more room than the move of one.
	return proof, weakest, least > leastSingular && weakest.Sine > 1000*roundoff*math.Sqrt(float64(len(copies)))
}

func randomRows(count, length int, rng *rand.Rand) dense.Mat {
	rows := dense.New(count, length)
	for i := range rows.Data {
		rows.Data[i] = rng.NormFloat64()
	}
	dense.OrthonormalizeRows(rows)
	return rows
}

// kronecker sets out to a ⊗ b.
func kronecker(out, a, b dense.Mat) {
	for i := range out.Rows {
		for j, entry := range a.Row(i / b.Rows) {
			dense.ScaleTo(out.Row(i)[j*b.Cols:], entry, b.Row(i%b.Rows))
		}
	}
}

// leastSingularValue estimates that of the rows by inverse iteration. It returns 0 if it is below leastSingular.
func leastSingularValue(r *run.Run, rows dense.Mat, rng *rand.Rand) float64 {
	const iterations = 12 // these bring a random start to within a factor of about 1.3
	gram := dense.Gram(r, rows.T())
	gram.AddDiagonal(-leastSingular * leastSingular)
	if !dense.Cholesky(r, gram, 0) {
		return 0
	}
	v, growth := randomRows(1, gram.Rows, rng).Data, 0.0
	for range iterations {
		dense.Solve(gram, v)
		growth = dense.Norm(v)
		dense.Scale(1/growth, v)
	}
	return math.Sqrt(1/growth + leastSingular*leastSingular)
}
