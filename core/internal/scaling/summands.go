package scaling

import (
	"math"
	"math/rand/v2"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// Summand is a part of a block over which the pieces split as a direct sum.
type Summand struct {
	Size int
	Dims []int // by piece
}

// Summands splits a block whose map g balances its pieces. Balancing makes the summands orthogonal,
// so each is spanned by eigenvectors of a random combination of the projectors.
func Summands(r *run.Run, pieces flag.Pieces, g dense.Mat, rng *rand.Rand) []Summand {
	const linked = 1e-4 // far above the error of an eigenvector, and far below a typical overlap
	n := g.Rows
	scaled := flag.Family{Vectors: dense.Product(r, pieces.Vectors, g), Start: pieces.Start}
	scaled.Orthonormalize(r, n)
	mixture := func() dense.Mat {
		weighted := flag.Family{Vectors: scaled.Vectors.Clone(), Start: scaled.Start}
		for j := range weighted.Len() {
			weighted.Span(j).Scale(0.5 + rng.Float64())
		}
		return dense.Gram(r, weighted.Vectors)
	}
	axes := mixture()
	axes.AddDiagonal(1)
	dense.Jacobi(r, axes, n, 1e-13)
	dense.OrthonormalizeRows(axes)
	scaled.Vectors = dense.Product(r, scaled.Vectors, axes.T())
	links := mixture()

	var summands []Summand
	seen := make([]bool, n)
	for first := range n {
		if seen[first] {
			continue
		}
		seen[first] = true
		members := []int{first}
		for at := 0; at < len(members); at++ {
			for j, v := range links.Row(members[at]) {
				if !seen[j] && math.Abs(v) > linked {
					seen[j], members = true, append(members, j)
				}
			}
		}
		s := Summand{len(members), make([]int, scaled.Len())}
		for j := range s.Dims {
			trace := 0.0
			for i := scaled.Start[j]; i < scaled.Start[j+1]; i++ {
				for _, axis := range members {
					trace += scaled.Vectors.At(i, axis) * scaled.Vectors.At(i, axis)
				}
			}
			s.Dims[j] = int(math.Round(trace))
		}
		summands = append(summands, s)
	}
	return summands
}
