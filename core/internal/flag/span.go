package flag

import (
	"math"
	"math/rand/v2"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// Span is a subspace that grows by the vectors offered to it.
type Span struct {
	chosen, axes dense.Mat // the vectors that were taken, and the orthonormal rows that Gram-Schmidt makes of them
	rank         int
	probe        []float64 // a random vector, orthogonal to the span
	tol          float64
}

// NewSpan returns the zero subspace of Rⁿ. A vector within tol of it will count as inside.
func NewSpan(n int, tol float64) *Span {
	s, rng := &Span{chosen: dense.New(n, n), axes: dense.New(n, n), probe: make([]float64, n), tol: tol}, rand.NewPCG(1, 1)
	for i := range s.probe {
		s.probe[i] = float64(int64(rng.Uint64())) / (1 << 63)
	}
	return s
}

// Rank returns the dimension.
func (s *Span) Rank() int { return s.rank }

// Holds is a quick test that rows of about length 1 lie far closer to the span than tol.
// It errs only if the probe is nearly orthogonal to a row by chance.
func (s *Span) Holds(rows dense.Mat) bool {
	for i := range rows.Rows {
		if math.Abs(dense.Dot(rows.Row(i), s.probe)) > s.tol/1000 {
			return s.rank == len(s.probe)
		}
	}
	return true
}

// Add extends the span by rows of about length 1. It takes vectors from their span, the furthest first.
func (s *Span) Add(rows dense.Mat) {
	if s.Holds(rows) {
		return
	}
	n := rows.Cols
	work := dense.New(rows.Rows, 2*n)
	work.Columns(n, 2*n).Copy(rows)
	for i := range rows.Rows {
		copy(work.Row(i), rows.Row(i))
		dense.Reject(work.Row(i)[:n], s.axes.Band(0, s.rank), n)
	}
	fresh, _ := dense.Reveal(work, 0, n, s.tol, n-s.rank)
	for i := range fresh {
		axis := s.axes.Row(s.rank)
		copy(axis, work.Row(i))
		copy(s.chosen.Row(s.rank), work.Row(i)[n:])
		if i == 0 {
			dense.Scale(1/dense.Norm(axis), axis)
		} else {
			dense.Extend(s.axes, s.rank, n)
		}
		dense.Axpy(-dense.Dot(axis, s.probe), axis, s.probe)
		s.rank++
	}
}

// Took reports whether a vector is, to within tol, a multiple of one of those that were taken.
func (s *Span) Took(vector []float64) bool {
	square := dense.Dot(vector, vector)
	for i := range s.rank {
		row := s.chosen.Row(i)
		if overlap := dense.Dot(row, vector); overlap*overlap > (1-s.tol*s.tol)*square*dense.Dot(row, row) {
			return true
		}
	}
	return false
}

// Axes returns an orthogonal matrix whose first rows span, prefix by prefix, what the vectors that were taken do.
func (s *Span) Axes(r *run.Run) dense.Mat { return dense.Complete(r, s.axes.Band(0, s.rank)) }

// Basis returns the vectors that were taken, followed by a basis of their orthogonal complement, and its inverse.
func (s *Span) Basis(r *run.Run) (basis, inverse dense.Mat) {
	axes := s.Axes(r)
	basis = axes.Clone()
	basis.Band(0, s.rank).Copy(s.chosen.Band(0, s.rank))
	// The basis is Uᵀ·axes for an upper triangular U.
	return basis, dense.Product(r, dense.Inverse(r, dense.Product(r, axes, basis.T())), axes).T()
}
