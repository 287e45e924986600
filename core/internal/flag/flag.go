// Package flag holds flags of Rⁿ, and what a flag shows of a family of subspaces: their jumps,
// their graded pieces and the price of hitting them.
//
// It rests on two facts. Some optimal hitting subspace is supported on a flag (Hirai, section 3.1).
// And replacing each subspace by its graded pieces along a flag can only enlarge intersections,
// so a packing of the pieces is a packing of the subspaces.
package flag

import (
	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// Family is a list of subspaces. Rows Start[k] to Start[k+1] of Vectors are a basis of the k-th.
type Family struct {
	Vectors dense.Mat
	Start   []int
}

// Len returns the number of subspaces.
func (f Family) Len() int { return len(f.Start) - 1 }

// Dim returns the dimension of subspace k.
func (f Family) Dim(k int) int { return f.Start[k+1] - f.Start[k] }

// Span returns the basis of subspace k, sharing its storage.
func (f Family) Span(k int) dense.Mat { return f.Vectors.Band(f.Start[k], f.Start[k+1]) }

// Flops estimates the cost of combining the vectors within each subspace, in flops of a matrix product.
func (f Family) Flops() float64 {
	rows := float64(f.Vectors.Rows)
	return 24 * rows * rows / float64(max(f.Len(), 1)) * float64(f.Vectors.Cols+16)
}

// Each calls work, which combines the vectors of subspace k, for every k, perhaps in parallel.
func (f Family) Each(r *run.Run, work func(k int)) { r.Each(f.Len(), f.Flops(), work) }

// Orthonormalize makes the basis of each subspace orthonormal in its first width coordinates.
func (f Family) Orthonormalize(r *run.Run, width int) {
	f.Each(r, func(k int) { dense.OrthonormalizeIn(f.Span(k), width) })
}

// Select returns a copy of the listed subspaces.
func (f Family) Select(list []int) Family {
	out := Family{Start: make([]int, len(list)+1)}
	for i, k := range list {
		out.Start[i+1] = out.Start[i] + f.Dim(k)
	}
	out.Vectors = dense.New(out.Start[len(list)], f.Vectors.Cols)
	for i, k := range list {
		out.Span(i).Copy(f.Span(k))
	}
	return out
}

// Flag is a chain of subspaces. Step i is spanned by the first Cuts[i] rows of the orthogonal
// matrix Basis. Cuts runs from 0 to n, and the rows between two cuts form a block.
type Flag struct {
	Basis dense.Mat
	Cuts  []int
}

// Trivial returns the flag with one block.
func Trivial(n int) Flag { return Flag{dense.Identity(n), []int{0, n}} }

// Blocks returns the number of blocks.
func (f Flag) Blocks() int { return len(f.Cuts) - 1 }

// Size returns the dimension of block b.
func (f Flag) Size(b int) int { return f.Cuts[b+1] - f.Cuts[b] }

// Spread returns, for each dimension, the value of its block.
func (f Flag) Spread(byBlock []float64) []float64 {
	out := make([]float64, f.Cuts[f.Blocks()])
	for b, v := range byBlock {
		for i := f.Cuts[b]; i < f.Cuts[b+1]; i++ {
			out[i] = v
		}
	}
	return out
}

// Means returns, for each block, the mean of the values of its dimensions.
func (f Flag) Means(byDimension []float64) []float64 {
	means := make([]float64, f.Blocks())
	for b := range means {
		for _, v := range byDimension[f.Cuts[b]:f.Cuts[b+1]] {
			means[b] += v / float64(f.Size(b))
		}
	}
	return means
}
