// Package planted serves the tests of the float engine. It builds families whose optimum is known,
// and measures subspaces by gonum's decompositions, which share no code with the solver.
package planted

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
)

// Seeded returns the random source of a test case.
func Seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// Gaussian returns a matrix of independent normal entries.
func Gaussian(rng *rand.Rand, rows, cols int) dense.Mat {
	a := dense.New(rows, cols)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	return a
}

// Rows returns the matrix with the given rows.
func Rows(rows ...[]float64) dense.Mat {
	return dense.Mat{Rows: len(rows), Cols: len(rows[0]), Stride: len(rows[0]), Data: slices.Concat(rows...)}
}

// Family returns the spans of the matrices, each by an orthonormal basis.
func Family(spans ...dense.Mat) flag.Family {
	f := flag.Family{Start: []int{0}}
	for k, span := range spans {
		f.Start = append(f.Start, f.Start[k]+span.Rows)
	}
	f.Vectors = dense.New(f.Start[len(spans)], spans[0].Cols)
	for k, span := range spans {
		f.Span(k).Copy(Basis(span))
	}
	return f
}

// Whole returns a family as the pieces of a single block.
func Whole(f flag.Family) flag.Pieces {
	p := flag.Pieces{Family: f}
	for k := range f.Len() {
		p.Owner = append(p.Owner, k)
	}
	return p
}

// Flag returns a random flag with blocks of the given sizes.
func Flag(rng *rand.Rand, sizes ...int) flag.Flag {
	cuts := []int{0}
	for b, size := range sizes {
		cuts = append(cuts, cuts[b]+size)
	}
	n := cuts[len(sizes)]
	return flag.Flag{Basis: Basis(Gaussian(rng, n, n)), Cuts: cuts}
}

// Step returns a basis of the step that block b ends.
func Step(f flag.Flag, b int) dense.Mat { return f.Basis.Band(0, f.Cuts[b+1]) }

// Along returns a random subspace that has a dimension for each listed block, and jumps there.
// Its rows are mixed, so that none of them shows an intersection.
func Along(rng *rand.Rand, f flag.Flag, jumps ...int) dense.Mat {
	span := dense.New(len(jumps), f.Basis.Cols)
	for i, b := range jumps {
		span.Band(i, i+1).Copy(Product(Gaussian(rng, 1, f.Cuts[b+1]), Step(f, b)))
	}
	return Product(Basis(Gaussian(rng, span.Rows, span.Rows)), Basis(span))
}

// Disturb returns a copy of a with noise of the given size in each entry.
func Disturb(rng *rand.Rand, a dense.Mat, size float64) dense.Mat {
	out := a.Clone()
	for i := range out.Data {
		out.Data[i] += size * rng.NormFloat64()
	}
	return out
}

// Instance is a packing LP without caps, and an optimal pair for it.
type Instance struct {
	Family           flag.Family
	Flag             flag.Flag
	Jumps            [][]int // by subspace, rising
	Weights, Caps, X []float64
	Prices           []float64 // by block
	Value            float64
}

// decompositions is enough of them that the pieces in a block seldom split any further.
const decompositions = 5

// New returns an instance whose optimal flag has blocks of the given sizes, and whose subspaces have
// dimensions up to largest.
//
// It decomposes the space several times into a direct sum of subspaces whose pieces fill every block.
// Each decomposition is a packing, and X is their mean. Each subspace weighs what the prices charge
// for it, so X weighs what the flag costs. Last come lines that weigh half as much, and have no x.
func New(rng *rand.Rand, largest int, sizes ...int) Instance {
	in := Instance{Flag: Flag(rng, sizes...)}
	var blocks []int // by dimension
	for b, size := range sizes {
		in.Prices = append(in.Prices, float64(len(sizes)-b))
		in.Value += in.Prices[b] * float64(size)
		blocks = append(blocks, slices.Repeat([]int{b}, size)...)
	}
	var spans []dense.Mat
	add := func(jumps []int, x, discount float64) {
		weight := 0.0
		for _, b := range jumps {
			weight += discount * in.Prices[b]
		}
		spans, in.Jumps = append(spans, Along(rng, in.Flag, jumps...)), append(in.Jumps, jumps)
		in.Weights, in.Caps, in.X = append(in.Weights, weight), append(in.Caps, 1), append(in.X, x)
	}
	for range decompositions {
		rng.Shuffle(len(blocks), func(i, j int) { blocks[i], blocks[j] = blocks[j], blocks[i] })
		for rest := blocks; len(rest) > 0; {
			dim := min(1+rng.IntN(largest), len(rest))
			add(slices.Sorted(slices.Values(rest[:dim])), 1.0/decompositions, 1)
			rest = rest[dim:]
		}
	}
	for b := range sizes {
		add([]int{b}, 0, 0.5)
	}
	in.Family = Family(spans...)
	return in
}

// Jordan returns four subspaces of R²ⁿ: the two halves, the diagonal, and the graph of a Jordan block.
// The packing x = 1/2 is feasible, but a chain of n − 1 tight subspaces leaves it without a scaling.
func Jordan(n int) flag.Family {
	graph := func(left, right, shift float64) dense.Mat {
		span := dense.New(n, 2*n)
		for i := range n {
			span.Row(i)[i], span.Row(i)[n+i] = left, right
			if i+1 < n {
				span.Row(i)[n+i+1] = shift
			}
		}
		return span
	}
	return Family(graph(1, 0, 0), graph(0, 1, 0), graph(1, 1, 0), graph(1, -1, 1))
}
