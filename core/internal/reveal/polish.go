package reveal

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

const (
	maxPolishSteps = 14
	// roundingLevel is a residual that another step could not lower.
	roundingLevel = 1e-15
)

// meeting claims that a subspace X contains the heads, once each has been corrected by a
// combination of the tails of its own piece.
type meeting struct {
	vectors dense.Mat // all the heads, then all the tails
	heads   int
	starts  []int   // where the heads of each piece start, and the last end
	partial []split // the pieces that have both
}

// split locates the heads and the tails of a piece in meeting.vectors.
type split struct{ head, heads, tail, tails int }

// newMeeting takes the pieces' columns from left on. The first tails[j] rows of piece j are its tails.
func newMeeting(family flag.Family, tails []int, left int) (m meeting) {
	rows := 0
	for j, count := range tails {
		if count < family.Dim(j) {
			m.heads, rows = m.heads+family.Dim(j)-count, rows+family.Dim(j)
		}
	}
	m.vectors, m.starts = dense.New(rows, family.Vectors.Cols-left), make([]int, 1, len(tails)+1)
	p := split{tail: m.heads}
	for j, count := range tails {
		if p.heads, p.tails = family.Dim(j)-count, count; p.heads == 0 {
			continue
		}
		for i := range family.Dim(j) {
			row, to := family.Vectors.Row(family.Start[j] + i)[left:], p.tail+i
			if i >= count {
				to = p.head + i - count
			}
			dense.ScaleTo(m.vectors.Row(to), 1/dense.Norm(row), row)
		}
		if m.starts = append(m.starts, p.head+p.heads); count > 0 {
			m.partial = append(m.partial, p)
		}
		p.head, p.tail = p.head+p.heads, p.tail+p.tails
	}
	return m
}

// solve returns a basis that starts with an X near the rows of guess, if there is one.
func (m *meeting) solve(r *run.Run, guess dense.Mat, tol float64) (dense.Mat, Failure) {
	start := dense.Complete(r, guess)
	m.vectors = dense.Product(r, m.vectors, start.T())
	turn, failure := m.solveNearAxes(r, guess.Rows, tol)
	if failure != none {
		return turn, failure
	}
	return dense.Product(r, turn, start), none
}

// solveNearAxes is solve with the first d axes as the guess.
func (m *meeting) solveNearAxes(r *run.Run, d int, tol float64) (dense.Mat, Failure) {
	m.orthonormalizeHeads(r, m.vectors)
	tilt, residual := m.polish(r, d, tol)
	if math.IsInf(residual, 1) {
		return dense.Mat{}, fewHeads
	}
	if !(residual < tol/2) {
		return dense.Mat{}, noMeeting
	}
	return graphBasis(r, tilt), none
}

func (m *meeting) orthonormalizeHeads(r *run.Run, vectors dense.Mat) {
	flag.Family{Vectors: vectors.Band(0, m.heads), Start: m.starts}.Orthonormalize(r, vectors.Cols)
}

// polish solves the claim by Gauss-Newton. The vectors are in coordinates whose first d axes span
// a guess at X. It corrects the heads, and returns Z such that the rows of [I Z] span X, and the
// greatest distance of a head from X.
//
// X is eliminated from each linearised system, which leaves a few unknowns for each piece.
func (m *meeting) polish(r *run.Run, d int, tol float64) (tilt dense.Mat, residual float64) {
	n := m.vectors.Cols
	tilt = dense.New(d, n-d)
	inside, outside := m.vectors.Columns(0, d), dense.New(m.vectors.Rows, n-d)
	headsIn, errors := inside.Band(0, m.heads), outside.Band(0, m.heads)
	frame, fit, spread := dense.New(m.heads, d), dense.New(d, n-d), dense.New(m.heads, n-d)
	unknowns, firstUnknown := 0, make([]int, len(m.partial))
	for i, p := range m.partial {
		firstUnknown[i], unknowns = unknowns, unknowns+p.heads*p.tails
	}
	pairFlops := dense.MoveFlops * float64(unknowns*(n+16))
	delta, target := make([]float64, unknowns), make([]float64, unknowns)
	// overPairs returns a pass over a vector of unknowns, each for a head and a tail of one piece.
	// The passes are made once, since each closure costs an allocation.
	overPairs := func(visit func(unknown *float64, head, tail int)) func(vector []float64) {
		var current []float64
		work := func(piece int) {
			p, at := m.partial[piece], firstUnknown[piece]
			for i := p.head; i < p.head+p.heads; i++ {
				for j := p.tail; j < p.tail+p.tails; j++ {
					visit(&current[at], i, j)
					at++
				}
			}
		}
		return func(vector []float64) {
			current = vector
			r.Each(len(m.partial), pairFlops, work)
		}
	}
	scatter := overPairs(func(u *float64, head, tail int) { dense.Axpy(*u, outside.Row(tail), spread.Row(head)) })
	collect := overPairs(func(u *float64, head, tail int) { *u += dense.Dot(outside.Row(tail), spread.Row(head)) })
	aim := overPairs(func(u *float64, head, tail int) { *u = -dense.Dot(outside.Row(tail), errors.Row(head)) })
	correct := overPairs(func(u *float64, head, tail int) { dense.Axpy(*u, m.vectors.Row(tail), m.vectors.Row(head)) })
	// unexplained removes from e the part that a change of X would explain.
	unexplained := func(e dense.Mat) {
		dense.MulT(r, fit, 1, frame, e, 0)
		dense.Mul(r, e, -1, frame, fit, 1)
	}
	cg := dense.ConjugateGradient{MaxSteps: 60, Apply: func(out, in []float64) {
		r.Check()
		clear(spread.Data)
		scatter(in)
		unexplained(spread)
		dense.ScaleTo(out, 1e-12, in)
		collect(out)
	}}

	previous := math.Inf(1)
	for step := range maxPolishSteps {
		outside.Copy(m.vectors.Columns(d, n))
		dense.Mul(r, outside, -1, inside, tilt, 1)
		gram := dense.Gram(r, headsIn)
		if !dense.Cholesky(r, gram, 1e-14) {
			return tilt, math.Inf(1)
		}
		whiten := dense.Inverse(r, gram)
		dense.Mul(r, frame, 1, headsIn, whiten, 0)
		unexplained(errors)
		dense.Mul(r, tilt, 1, whiten, fit, 1)
		residual = 0
		for i := range m.heads {
			residual = max(residual, dense.Norm(errors.Row(i)))
		}
		if residual < roundingLevel && step > 0 || residual < tol && residual > previous/4 {
			return tilt, residual
		}
		if step > 2 && !(residual < 0.7*previous) {
			break
		}
		previous = residual

		dense.Mul(r, fit, 1, whiten, fit.Clone(), 0)
		dense.Mul(r, outside.Band(m.heads, outside.Rows), -1, inside.Band(m.heads, inside.Rows), fit, 1)
		r.Each(len(m.partial), pairFlops, func(piece int) { m.normalizeTails(m.partial[piece], outside) })
		aim(target)
		cg.Tolerance = max(min(0.1, 10*residual), 0.1*roundingLevel/residual)
		cg.Solve(delta, target)
		correct(delta)
		r.Each(len(m.partial), pairFlops, func(piece int) {
			p := m.partial[piece]
			dense.OrthonormalizeRows(m.vectors.Band(p.head, p.head+p.heads))
		})
	}
	return tilt, residual
}

// normalizeTails combines the tails of a piece so that their parts outside X are orthonormal.
func (m *meeting) normalizeTails(p split, outside dense.Mat) {
	for i := p.tail; i < p.tail+p.tails; i++ {
		for j := p.tail; j < i; j++ {
			overlap := dense.Dot(outside.Row(i), outside.Row(j))
			dense.Axpy(-overlap, outside.Row(j), outside.Row(i))
			dense.Axpy(-overlap, m.vectors.Row(j), m.vectors.Row(i))
		}
		scale := 1 / max(dense.Norm(outside.Row(i)), 1e-8)
		dense.Scale(scale, outside.Row(i))
		dense.Scale(scale, m.vectors.Row(i))
	}
}

// graphBasis returns an orthogonal matrix whose first rows span those of [I Z].
func graphBasis(r *run.Run, tilt dense.Mat) dense.Mat {
	d, n := tilt.Rows, tilt.Rows+tilt.Cols
	basis := dense.Identity(n)
	basis.Slice(0, d, d, n).Copy(tilt)
	basis.Slice(d, n, 0, d).Copy(tilt.T())
	basis.Slice(d, n, 0, d).Scale(-1)
	r.Both(10*math.Pow(float64(n), 3),
		func() { dense.OrthonormalizeRows(basis.Band(0, d)) },
		func() { dense.OrthonormalizeRows(basis.Band(d, n)) })
	return basis
}
