package confirm

import (
	"math"
	"math/rand/v2"
	"sync"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// Prime returns the prime of this process, drawn at random from some 10^16, so that no input can be
// made for it. A nonzero determinant of b bits vanishes modulo it with a chance below b/10^17.
var Prime = sync.OnceValue(func() field.Prime {
	return field.Random(rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())), field.Limit)
})

// Family is a list of exact subspaces, each with a basis of its own vectors, in floats and modulo a prime.
type Family struct {
	Ranks []int // the exact dimensions

	prime     field.Prime
	basis     flag.Family // the vectors at length 1; fewer than the rank if floats cannot find a basis
	lengths   []float64   // by row of basis, the length of the exact vector, in a unit for each subspace
	residues  field.Rows  // by row of basis
	condition float64     // the most by which an error in a basis is magnified in its span
}

// leastPivot is the distance from the earlier vectors below which floats do not trust a vector to be new.
const leastPivot = 1e-8

// New takes spanning vectors in floats and modulo the prime, row for row. It divides coordinate j of the
// floats by units[j], as the float engine does.
func New(r *run.Run, given flag.Family, units []float64, p field.Prime, residues field.Rows) *Family {
	f := &Family{Ranks: make([]int, given.Len()), prime: p, basis: flag.Family{Start: make([]int, given.Len()+1)}}
	directions := flag.Family{Vectors: given.Vectors.Clone(), Start: given.Start}
	lengths, conditions := make([]float64, given.Vectors.Rows), make([]float64, given.Len())
	chosen := make([][]int, given.Len())
	given.Each(r, func(k int) {
		lo, hi := given.Start[k], given.Start[k+1]
		normalize(directions.Span(k), units, lengths[lo:hi])
		chosen[k], conditions[k] = chooseBasis(r, directions.Span(k))
		if conditions[k] > 1/leastPivot {
			chosen[k] = nil
		}
		// Vectors that floats find clearly independent are so.
		if f.Ranks[k] = len(chosen[k]); f.Ranks[k] < hi-lo {
			f.Ranks[k] = p.Rank(r, residues[lo:hi].Clone())
		}
	})

	at := 0
	for k, rows := range chosen {
		for _, i := range rows {
			i += given.Start[k]
			f.lengths, f.residues = append(f.lengths, lengths[i]), append(f.residues, residues[i])
			copy(directions.Vectors.Row(at), directions.Vectors.Row(i))
			at++
		}
		f.basis.Start[k+1], f.condition = at, max(f.condition, conditions[k])
	}
	f.basis.Vectors = directions.Vectors.Band(0, at)
	return f
}

// HasRanks reports whether floats found the exact dimension of every subspace, here and in their bases.
func (f *Family) HasRanks(bases flag.Family) bool {
	for k, rank := range f.Ranks {
		if f.basis.Dim(k) != rank || bases.Dim(k) != rank {
			return false
		}
	}
	return true
}

// Residue returns a whole float, smaller in size than the prime, modulo that prime.
func Residue(v float64, p field.Prime) uint64 { return p.Add(uint64(int64(v)+int64(p)), 0) }

// RealForm returns complex vectors as real ones: each vector v, followed by i·v.
func RealForm(given flag.Family, p field.Prime, residues field.Rows) (flag.Family, field.Rows) {
	out := flag.Family{Vectors: dense.New(2*len(residues), given.Vectors.Cols)}
	for _, start := range given.Start {
		out.Start = append(out.Start, 2*start)
	}
	doubled := field.NewRows(2*len(residues), given.Vectors.Cols)
	for i, v := range residues {
		copy(out.Vectors.Row(2*i), given.Vectors.Row(i))
		flag.TimesI(out.Vectors.Row(2*i+1), given.Vectors.Row(i))
		copy(doubled[2*i], v)
		for j := 0; j < len(v); j += 2 {
			doubled[2*i+1][j], doubled[2*i+1][j+1] = p.Neg(v[j+1]), v[j]
		}
	}
	return out, doubled
}

// normalize brings the rows to length 1 in the given units, and stores their former lengths relative to
// the largest entry. It clears a row so small that its floats have lost digits.
func normalize(span dense.Mat, units, lengths []float64) {
	const smallest = 1e-290
	top := 0.0
	for i := range span.Rows {
		for _, v := range span.Row(i) {
			lengths[i] = max(lengths[i], math.Abs(v))
		}
		top = max(top, lengths[i])
	}
	for i, size := range lengths {
		row := span.Row(i)
		if size < smallest {
			clear(row)
			continue
		}
		for j, unit := range units {
			row[j] /= size * unit
		}
		length := dense.Norm(row)
		dense.Scale(1/length, row)
		lengths[i] = size / top * length
	}
}

// chooseBasis returns, in rising order, rows of length 1 that are far from dependent and span the others,
// and the norm of their pseudo-inverse.
func chooseBasis(r *run.Run, span dense.Mat) (rows []int, condition float64) {
	if span.Rows == 1 && dense.Norm(span.Row(0)) > 0 {
		return []int{0}, 1
	}
	work := withIdentity(span)
	rows = pivot(r, work, span.Cols, span.Cols)
	square := 0.0
	for _, i := range rows {
		combination := work.Row(i)[span.Cols:]
		square += dense.Dot(combination, combination)
	}
	return rows, math.Sqrt(square)
}

// withIdentity returns [a | I].
func withIdentity(a dense.Mat) dense.Mat {
	out := dense.New(a.Rows, a.Cols+a.Rows)
	out.Columns(0, a.Cols).Copy(a)
	out.Columns(a.Cols, out.Cols).AddDiagonal(1)
	return out
}

// pivot is Gram-Schmidt on the first width columns, which always takes the longest row that is left.
// It makes at most so many rows orthonormal, where they stand, and returns them in rising order.
func pivot(r *run.Run, a dense.Mat, width, most int) (rows []int) {
	taken, squares := make([]bool, a.Rows), make([]float64, a.Rows)
	for i := range squares {
		squares[i] = dense.Dot(a.Row(i)[:width], a.Row(i))
	}
	for range min(most, a.Rows) {
		if a.Rows > 64 {
			r.Check()
		}
		best := 0
		for i, square := range squares {
			if square > squares[best] {
				best = i
			}
		}
		if !(squares[best] > leastPivot*leastPivot) {
			break
		}
		unit := a.Row(best)
		dense.Scale(1/math.Sqrt(squares[best]), unit)
		taken[best], squares[best] = true, 0
		for i := range squares {
			if row := a.Row(i); squares[i] > 0 {
				dense.Axpy(-dense.Dot(row[:width], unit), unit, row)
				squares[i] = dense.Dot(row[:width], row)
			}
		}
	}
	for i, is := range taken {
		if is {
			rows = append(rows, i)
		}
	}
	return rows
}
