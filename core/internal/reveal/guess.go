package reveal

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// A wrong guess only costs time, since polishing rejects it.
const (
	maxDoubt = 0.3 // the distance from a whole number at which an overlap still names a dimension
	lopsided = 0.3 // the doubt worth bearing for an even split, which keeps the recursion shallow
	promise  = 0.3 // the doubt worth bearing for a wide gap, which seldom misleads
	attempts = 2   // candidates tried in each block

	clearance = 0.2 // the share of the block's range that must follow a head in cutNear, free of its piece
	nearDoubt = 0.1 // maxDoubt for those heads
	minDrop   = 8.0 // the ratio of successive squared singular values that marks their rank
)

// candidates lists the most promising dimensions: a gap in the spectrum, before which every piece
// has nearly a whole number of its dimensions.
func (v view) candidates(r *run.Run, minGap float64) []int {
	n := len(v.spectrum)
	doubt := make([]float64, n)
	var merging sync.Mutex
	r.For(v.Len(), 4*dense.MoveFlops*float64(n*v.Vectors.Rows), func(lo, hi int) {
		own := v.doubts(lo, hi)
		merging.Lock()
		defer merging.Unlock()
		for d := range doubt {
			doubt[d] = max(doubt[d], own[d])
		}
	})
	var list []int
	for d := 1; d < n; d++ {
		if doubt[d] < maxDoubt && v.gap(d) > minGap {
			list = append(list, d)
			doubt[d] += lopsided*math.Abs(float64(2*d-n))/float64(n) - promise*min(v.gap(d)/wideGap, 1)
		}
	}
	slices.SortFunc(list, func(a, b int) int { return cmp.Compare(doubt[a], doubt[b]) })
	return list[:min(len(list), attempts)]
}

// doubts returns, for each d, how far one of the pieces [lo, hi) is from a whole number of dimensions
// before the axis d.
func (v view) doubts(lo, hi int) []float64 {
	n := len(v.spectrum)
	doubt, mass := make([]float64, n), make([]float64, n)
	for j := lo; j < hi; j++ {
		clear(mass)
		for i := v.Start[j]; i < v.Start[j+1]; i++ {
			for c, a := range v.upright.Vectors.Row(i)[:n] {
				mass[c] += a * a
			}
		}
		sum := 0.0
		for d := 1; d < n; d++ {
			sum += mass[d-1]
			if off := math.Abs(sum - math.RoundToEven(sum)); off > doubt[d] {
				doubt[d] = off
			}
		}
	}
	return doubt
}

// claim sorts into heads and tails the pieces that have a whole number of dimensions before the axis
// lo, and the rest from the axis hi on. It also returns how much of each head lies along each axis before lo.
func (v view) claim(r *run.Run, lo, hi int, doubt float64) (m meeting, shares dense.Mat) {
	n := len(v.spectrum)
	sorted, heads := flag.Family{Vectors: v.upright.Vectors.Clone(), Start: v.Start}, make([]int, v.Len())
	sorted.Each(r, func(j int) {
		span := sorted.Span(j).Columns(0, n+v.Dim(j))
		early, late := span.Columns(0, lo).Norm(), span.Columns(hi, n).Norm()
		count := math.Round(early * early)
		if math.Abs(early*early-count) > doubt || math.Abs(float64(span.Rows)-late*late-count) > doubt {
			count = 0
		}
		if heads[j] = int(count); 0 < heads[j] && heads[j] < span.Rows {
			dense.Reveal(span, hi, n, 0, span.Rows-heads[j])
			span.ReverseRows()
			dense.OrthonormalizeIn(span.Band(0, heads[j]), n)
		}
	})
	m, places := newMeeting(v.Start, heads, n)
	shares = dense.New(m.heads, lo)
	sorted.Each(r, func(j int) {
		if heads[j] > 0 {
			p := places[j]
			m.fill(p, p.headRows(shares), sorted.Span(j).Columns(0, n+v.Dim(j)), v.Span(j).Columns(0, n))
		}
	})
	return m, shares
}

// fill sets the orthonormal heads and tails of one piece, and the shares of its heads. It takes the piece's
// upright rows, with the heads first, and its orthonormal rows.
func (m meeting) fill(p split, shares, upright, rows dense.Mat) {
	if rows.Rows == 1 {
		copy(m.vectors.Row(p.head), rows.Row(0))
		copy(shares.Row(0), upright.Row(0))
		return
	}
	coefficients := upright.Columns(rows.Cols, upright.Cols)
	for i := range p.heads {
		dense.Scale(1/dense.Norm(coefficients.Row(i)), coefficients.Row(i))
	}
	turn := coefficients.Clone()
	dense.OrthonormalizeRows(turn)
	dense.Mul(nil, p.headRows(m.vectors), 1, turn.Band(0, p.heads), rows, 0)
	dense.Mul(nil, p.tailRows(m.vectors), 1, turn.Band(p.heads, turn.Rows), rows, 0)
	overlaps := dense.Product(nil, turn.Band(0, p.heads), coefficients.Band(0, p.heads).T())
	dense.Mul(nil, shares, 1, overlaps, upright.Slice(0, p.heads, 0, shares.Cols), 0)
}

// cutAt looks for a true subspace near the first d axes, and returns a basis that starts with it.
func (v view) cutAt(r *run.Run, d int, tol float64, rigid bool) (dense.Mat, Failure) {
	m, shares := v.claim(r, d, d, 0.5)
	if m.heads < d {
		return dense.Mat{}, fewHeads
	}
	// Each axis is guessed as the mean of the heads that lie along it.
	guess := dense.New(d, len(v.spectrum))
	dense.MulT(r, guess, 1, shares, m.vectors.Band(0, m.heads), 0)
	return m.solve(r, guess, tol, rigid)
}

// cutNear serves where prices lie so close that the spectrum has no gap and mixes up their order.
// It takes the heads before the axis lo from pieces with nothing for some way after it, which
// makes them accurate, and reads the dimension of their span from its singular values.
// It returns a basis that starts with that span, and the dimension.
func (v view) cutNear(r *run.Run, lo int, tol float64) (dense.Mat, int, Failure) {
	n := len(v.spectrum)
	if lo == 0 {
		return dense.Mat{}, 0, noGap
	}
	hi, _ := slices.BinarySearch(v.spectrum, v.spectrum[lo-1]+clearance*(v.spectrum[n-1]-v.spectrum[0]))
	if hi == n {
		return dense.Mat{}, 0, noGap
	}
	m, _ := v.claim(r, lo, hi, nearDoubt)
	if m.heads == 0 {
		return dense.Mat{}, 0, fewHeads
	}
	// Singular values mean something only in a frame in which all the pieces together are isotropic.
	frame := dense.Gram(r, v.Vectors.Columns(0, n))
	frame.AddDiagonal(1e-13 * frame.Trace())
	dense.Cholesky(r, frame, 0)
	heads := dense.Product(r, m.vectors.Band(0, m.heads), dense.Inverse(r, frame))
	m.orthonormalizeHeads(r, heads)
	axes := dense.Gram(r, heads)
	axes.AddDiagonal(1e-12)
	squares := dense.SingularRows(r, axes, 1e-4)
	d, drop := 0, minDrop
	for i := n - 1; i > 0 && squares[i] > 1e-5; i-- {
		if ratio := squares[i] / max(squares[i-1], 1e-8); ratio > drop {
			d, drop = n-i, ratio
		}
	}
	if d == 0 {
		return dense.Mat{}, 0, noGap
	}
	basis, failure := m.solve(r, dense.Product(r, axes.Band(n-d, n), dense.Upper(frame)), tol, false)
	return basis, d, failure
}
