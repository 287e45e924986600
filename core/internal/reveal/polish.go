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
	// likelyTrue is a residual that a false claim seldom reaches.
	likelyTrue = 1e-3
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

// newMeeting makes room for pieces with the given numbers of heads, and says where the rows of each belong.
// Piece j has start[j+1] − start[j] rows, and is left out if it has no head.
func newMeeting(start, heads []int, n int) (m meeting, places []split) {
	for _, count := range heads {
		m.heads += count
	}
	m.starts, places = make([]int, 1, len(start)), make([]split, len(heads))
	p := split{tail: m.heads}
	for j, count := range heads {
		if count == 0 {
			continue
		}
		p.heads, p.tails = count, start[j+1]-start[j]-count
		if m.starts, places[j] = append(m.starts, p.head+p.heads), p; p.tails > 0 {
			m.partial = append(m.partial, p)
		}
		p.head, p.tail = p.head+p.heads, p.tail+p.tails
	}
	m.vectors = dense.New(p.tail, n)
	return m, places
}

// meetingOf takes pieces in which the first tails[j] rows of piece j are its tails.
func meetingOf(r *run.Run, family flag.Family, tails []int) meeting {
	heads := make([]int, len(tails))
	for j, count := range tails {
		heads[j] = family.Dim(j) - count
	}
	m, places := newMeeting(family.Start, heads, family.Vectors.Cols)
	for j, p := range places {
		if span := family.Span(j); p.heads > 0 {
			p.tailRows(m.vectors).Copy(span.Band(0, p.tails))
			p.headRows(m.vectors).Copy(span.Band(p.tails, span.Rows))
		}
	}
	m.orthonormalizeHeads(r, m.vectors)
	return m
}

// solve returns a basis that starts with an X near the rows of guess, if there is one.
// If rigid, it refuses an X that the pieces leave free to move.
func (m *meeting) solve(r *run.Run, guess dense.Mat, tol float64, rigid bool) (dense.Mat, Failure) {
	start := dense.Complete(r, guess)
	m.vectors = dense.Product(r, m.vectors, start.T())
	fit := m.polish(r, guess.Rows, tol)
	turn, failure := fit.basis(r, tol)
	if failure != none {
		return dense.Mat{}, failure
	}
	if rigid && fit.free {
		return dense.Mat{}, movable
	}
	return dense.Product(r, turn, start), none
}

// fit is the subspace X that polishing has reached.
type fit struct {
	tilt     dense.Mat // the rows of [I tilt] span X
	residual float64   // the greatest distance of a head from X, or +Inf if the heads do not span it
	free     bool      // some head is tied to no other, and so can move within its piece and take X along
}

// basis returns one that starts with X, if the claim holds there.
func (f fit) basis(r *run.Run, tol float64) (dense.Mat, Failure) {
	if math.IsInf(f.residual, 1) {
		return dense.Mat{}, fewHeads
	}
	if !(f.residual < tol/2) {
		return dense.Mat{}, noMeeting
	}
	return graphBasis(r, f.tilt), none
}

// distance returns the greatest distance of a head from the first d axes.
func (m *meeting) distance(d int) (greatest float64) {
	for i := range m.heads {
		greatest = max(greatest, dense.Norm(m.vectors.Row(i)[d:]))
	}
	return greatest
}

func (m *meeting) orthonormalizeHeads(r *run.Run, vectors dense.Mat) {
	flag.Family{Vectors: vectors.Band(0, m.heads), Start: m.starts}.Orthonormalize(r, vectors.Cols)
}

// polish solves the claim by Gauss-Newton. The vectors are in coordinates whose first d axes span
// a guess at X. It corrects the heads, which must be orthonormal within each piece.
func (m *meeting) polish(r *run.Run, d int, tol float64) fit {
	var residual float64
	s := newSystem(r, m, d)
	previous, stiff, solved := math.Inf(1), false, false
	for step := range maxPolishSteps {
		residual = s.fitSubspace()
		if math.IsInf(residual, 1) || residual < roundingLevel && step > 0 || residual < tol && residual > previous/4 {
			break
		}
		if step > 2 && !(residual < 0.7*previous) || len(s.delta) == 0 && step > 0 {
			break
		}
		if solved && math.Abs(residual-previous) < 0.1*previous { // this is a minimum, but no solution
			break
		}
		previous = residual
		solved = s.correctHeads(residual, stiff)
		// A false claim is not worth the dearer solver.
		stiff = stiff || !solved && residual < likelyTrue
	}
	return fit{s.tilt, residual, s.hasFreeHead()}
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
