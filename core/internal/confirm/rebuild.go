package confirm

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/fraction"
	"hitsub/core/internal/run"
)

// A step that matters is spanned by its intersections with the subspaces. Such an intersection is often
// the whole subspace, or has short fractions as its coordinates in the subspace's own vectors.

// generator is an exact vector of a subspace that should lie in a step of the flag.
type generator struct {
	owner   int
	factors []float64 // the integers by which the owner's basis combines to it
	place   []float64 // the vector at length 1, in the coordinates of the flag
	noise   float64   // how far it may lie from the float step
}

// rebuiltFlag is the part of a float flag that exact vectors span.
type rebuiltFlag struct {
	steps []int       // indices into Cuts, from the first to the last
	basis []generator // the vectors that span each of those steps in turn, but for the whole space
	drift float64     // about the greatest sine between a step and its float twin
}

func (f *Family) rebuild(r *run.Run, g *flag.Graded) rebuiltFlag {
	out, byBlock := rebuiltFlag{steps: []int{0}}, f.generators(r, g)
	// The generators in pending do not yet fill a step. Their parts beyond the last full one span frame.
	var pending []generator
	n := g.Basis.Rows
	frame := dense.New(n, n)
	for b, candidates := range byBlock[:g.Blocks()-1] {
		lo, hi := len(out.basis), g.Cuts[b+1]
		known := frame.Slice(lo, lo+len(pending), lo, hi)
		parts := dense.New(len(candidates), hi-lo)
		for i, c := range candidates {
			copy(parts.Row(i), c.place[lo:])
			dense.Reject(parts.Row(i), known, hi-lo)
		}
		for _, i := range pivot(r, parts, hi-lo, hi-lo-len(pending)) {
			copy(frame.Row(lo + len(pending))[lo:], parts.Row(i))
			pending = append(pending, candidates[i])
		}
		if lo+len(pending) == hi {
			out.steps, out.basis, pending = append(out.steps, b+1), append(out.basis, pending...), nil
		}
	}
	out.steps, out.drift = append(out.steps, g.Blocks()), drift(r, out.basis)
	return out
}

// drift bounds how far the errors of a basis move the spans of its prefixes. They are magnified by the
// inverse of its coordinates, which are block triangular.
func drift(r *run.Run, basis []generator) float64 {
	d := len(basis)
	work := dense.New(d, 2*d)
	for i, v := range basis {
		r.Check()
		copy(work.Row(i), v.place[:d])
		work.Row(i)[d+i] = v.noise
		if !(dense.Extend(work, i, d) > 0) {
			return math.Inf(1)
		}
	}
	return work.Columns(d, 2*d).Norm()
}

// generators returns, by block, exact vectors that end there.
func (f *Family) generators(r *run.Run, g *flag.Graded) [][]generator {
	places := flag.Family{Vectors: dense.Product(r, f.basis.Vectors, g.Basis.T()), Start: f.basis.Start}
	byBlock := make([][]generator, g.Blocks())
	for k := range places.Len() {
		r.Check()
		jumps, lengths := g.Jump[places.Start[k]:places.Start[k+1]], f.lengths[places.Start[k]:places.Start[k+1]]
		var factors dense.Mat
		for i, b := range jumps {
			if b == g.Blocks()-1 || i+1 < len(jumps) && b == jumps[i+1] {
				continue
			}
			var combinations [][]float64
			if i+1 == len(jumps) {
				combinations = unitRows(len(jumps))
			} else {
				if factors.Rows == 0 {
					factors = express(g.Moved.Span(k), places.Span(k), lengths)
				}
				combinations = fraction.ShortRows(factors.Band(0, i+1).Clone())
			}
			for _, integers := range combinations {
				if v := combine(k, integers, places.Span(k), lengths, g.Cuts[b+1]); v.noise < leastPivot/10 {
					byBlock[b] = append(byBlock[b], v)
				}
			}
		}
	}
	return byBlock
}

func unitRows(n int) [][]float64 { return slices.Collect(slices.Chunk(dense.Identity(n).Data, n)) }

// express returns the factors by which the exact vectors, which are lengths times directions, combine to
// the orthonormal rows of moved.
func express(moved, directions dense.Mat, lengths []float64) dense.Mat {
	rank := moved.Rows
	work := withIdentity(dense.Product(nil, directions, moved.T()))
	dense.Orthonormalize(work, rank)
	factors := dense.Product(nil, work.Columns(0, rank).T(), work.Columns(rank, 2*rank))
	for i := range rank {
		for j, length := range lengths {
			factors.Row(i)[j] /= length
		}
	}
	return factors
}

// combine returns the generator with the given factors, which should be zero from coordinate end on.
func combine(owner int, factors []float64, directions dense.Mat, lengths []float64, end int) generator {
	v, terms := generator{owner: owner, factors: factors, place: make([]float64, directions.Cols)}, 0.0
	for j, a := range factors {
		if a != 0 {
			dense.Axpy(a*lengths[j], directions.Row(j), v.place)
			terms += math.Abs(a * lengths[j])
		}
	}
	length := dense.Norm(v.place)
	dense.Scale(1/length, v.place)
	v.noise = dense.Norm(v.place[end:]) + roundoff*terms/length
	return v
}

// meetsAlike reports whether, modulo the prime, each subspace meets each rebuilt step as it does in floats.
func (f *Family) meetsAlike(r *run.Run, g *flag.Graded, rebuilt rebuiltFlag) bool {
	if len(rebuilt.basis) == 0 {
		return true
	}
	covectors := f.covectors(r, rebuilt.basis)
	if covectors == nil {
		return false
	}
	// Coordinate j of a vector is its value at covector j, so the last block comes first.
	n, first := g.Basis.Rows, g.Cuts[rebuilt.steps[1]]
	segment := make([]int, n)
	for i, step := range rebuilt.steps[1:] {
		for at := g.Cuts[rebuilt.steps[i]]; at < g.Cuts[step]; at++ {
			segment[at] = i
		}
	}
	coordinates := f.prime.Product(r, f.residues, covectors[:n-first].T())
	for k := range f.Ranks {
		lo, hi := f.basis.Start[k], f.basis.Start[k+1]
		_, pivots := f.prime.Echelon(r, coordinates[lo:hi], false)
		for i := range hi - lo {
			exactly := 0
			if i < len(pivots) {
				exactly = segment[n-1-pivots[i]]
			}
			if exactly != segment[g.Cuts[g.Jump[hi-1-i]]] {
				return false
			}
		}
	}
	return true
}

// covectors returns n of them, such that the first n − d vanish on just the first d vectors of the basis,
// for each d. It returns nil if the vectors are dependent.
func (f *Family) covectors(r *run.Run, basis []generator) field.Rows {
	p, n, d := f.prime, f.basis.Vectors.Cols, len(basis)
	// Eliminating in [basisᵀ | I] leaves on the right the combinations that make the left part triangular.
	work, vector := field.NewRows(n, d+n), make([]uint64, n)
	for i, v := range basis {
		clear(vector)
		for j, a := range v.factors {
			p.Axpy(Residue(a, p), f.residues[f.basis.Start[v.owner]+j], vector)
		}
		for j, entry := range vector {
			work[j][i] = entry
		}
	}
	for j, row := range work {
		row[d+j] = 1
	}
	work, pivots := p.Echelon(r, work, false)
	if pivots[d-1] != d-1 {
		return nil
	}
	for j, row := range work {
		work[j] = row[d:]
	}
	slices.Reverse(work)
	return work
}
