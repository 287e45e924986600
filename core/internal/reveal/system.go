package reveal

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

const (
	quickCG, stiffCG = 50, 1500 // steps of conjugate gradients
	// Conjugate gradients stop if doubling their steps leaves this share of the squared distances. The claim is then taken to be false.
	stagnant = 0.95
	// blindSpot bounds the weight of a direction in which no tail points, and of a head that no other depends on.
	blindSpot = 1e-3
	weighings = 3 // passes that even out the directions of the tails
)

// largePiece is the number of unknowns from which a piece is worth a matrix product.
const largePiece = 12

// system is the linearised claim of a meeting. X is eliminated from it, which leaves one unknown for
// each head and tail of one piece: how much of the tail to add to the head.
type system struct {
	*meeting
	run             *run.Run
	tilt            dense.Mat   // the rows of [I tilt] span X
	inside, outside dense.Mat   // the vectors' coordinates along X, and their distances from it
	frame, whiten   dense.Mat   // the heads' inside times whiten, which has orthonormal columns
	fit, spread     dense.Mat   // scratch
	tailsT          []dense.Mat // by large piece, the transpose of its tails' outside
	freedom         []dense.Mat // by piece, the preconditioner
	first           []int       // by piece, its first unknown
	delta, target   []float64
	flops           float64 // of a pass over the unknowns
	cg              dense.ConjugateGradient
}

func newSystem(r *run.Run, m *meeting, d int) *system {
	n := m.vectors.Cols
	s := &system{
		meeting: m, run: r, tilt: dense.New(d, n-d), inside: m.vectors.Columns(0, d), outside: dense.New(m.vectors.Rows, n-d),
		frame: dense.New(m.heads, d), fit: dense.New(d, n-d), spread: dense.New(m.heads, n-d),
		first: make([]int, len(m.partial)), tailsT: make([]dense.Mat, len(m.partial)),
	}
	unknowns := 0
	for i, p := range m.partial {
		s.first[i] = unknowns
		unknowns += p.heads * p.tails
	}
	s.delta, s.target = make([]float64, unknowns), make([]float64, unknowns)
	s.flops = dense.MoveFlops * float64(unknowns*(n+16))
	s.cg.Apply = s.apply
	return s
}

// fitSubspace moves X as close to the heads as it can, and returns the greatest distance that is left.
// That is +Inf if the heads do not span X.
func (s *system) fitSubspace() (residual float64) {
	headsIn, errors := s.inside.Band(0, s.heads), s.outside.Band(0, s.heads)
	s.outside.Copy(s.vectors.Columns(s.inside.Cols, s.vectors.Cols))
	dense.Mul(s.run, s.outside, -1, s.inside, s.tilt, 1)
	gram := dense.Gram(s.run, headsIn)
	if !dense.Cholesky(s.run, gram, 1e-14) {
		return math.Inf(1)
	}
	s.whiten = dense.Inverse(s.run, gram)
	dense.Mul(s.run, s.frame, 1, headsIn, s.whiten, 0)
	s.keepUnexplained(errors)
	dense.Mul(s.run, s.tilt, 1, s.whiten, s.fit, 1)
	for i := range s.heads {
		residual = max(residual, dense.Norm(errors.Row(i)))
	}
	return residual
}

// hasFreeHead reports, after fitSubspace, whether a head with tails is independent of all the other heads.
func (s *system) hasFreeHead() bool {
	for _, p := range s.partial {
		for i := p.head; i < p.head+p.heads; i++ {
			if dense.Norm(s.frame.Row(i)) > 1-1e-9 {
				return true
			}
		}
	}
	return false
}

// keepUnexplained removes from e the part that a change of X would explain, and leaves that change in fit.
func (s *system) keepUnexplained(e dense.Mat) {
	dense.MulT(s.run, s.fit, 1, s.frame, e, 0)
	dense.Mul(s.run, e, -1, s.frame, s.fit, 1)
}

// correctHeads takes a Gauss-Newton step after fitSubspace, and reports whether it solved the linear system as far
// as conjugate gradients made progress.
// A stiff system is balanced first, and gets many more steps of conjugate gradients.
func (s *system) correctHeads(residual float64, stiff bool) bool {
	rows := s.vectors.Rows
	dense.Mul(s.run, s.outside.Band(s.heads, rows), -1, s.inside.Band(s.heads, rows), dense.Product(s.run, s.whiten, s.fit), 1)
	s.normalizeTails()
	s.cg.MaxSteps, s.cg.Tolerance = quickCG, max(min(0.1, 10*residual), 0.1*roundingLevel/residual)
	if stiff {
		s.balance()
		s.cg.MaxSteps = stiffCG
		s.cg.Tolerance = max(min(0.1, 10*residual), roundingLevel/residual)
	}
	for i, p := range s.partial {
		if p.large() {
			s.tailsT[i] = p.tailRows(s.outside).T()
		}
	}
	s.collect(s.target, s.outside)
	left := math.Pow(s.outside.Band(0, s.heads).Norm(), 2)
	mark := left
	s.cg.Enough = func(steps int, gain float64) bool {
		left -= gain
		if steps&(steps-1) != 0 {
			return false
		}
		before := mark
		mark = left
		return steps >= 8 && left > stagnant*before
	}
	solved := s.cg.Solve(s.delta, s.target)
	s.run.Each(len(s.partial), s.flops, func(i int) {
		s.addTails(i, s.vectors, -1, s.delta, s.vectors)
		dense.OrthonormalizeRows(s.partial[i].headRows(s.vectors))
	})
	return solved
}

// balance measures the distances from X in a metric in which the tails point evenly in all directions,
// and preconditions each piece by how far its heads are tied to the others. A true claim has an exact
// solution, which the metric does not change.
func (s *system) balance() {
	for range weighings {
		gram := dense.Gram(s.run, s.outside.Band(s.heads, s.outside.Rows))
		gram.Scale(float64(gram.Rows) / gram.Trace())
		gram.AddDiagonal(blindSpot)
		dense.Cholesky(s.run, gram, 0)
		s.outside = dense.Product(s.run, s.outside, dense.Inverse(s.run, gram))
		s.normalizeTails()
	}
	s.freedom = make([]dense.Mat, len(s.partial))
	s.run.Each(len(s.partial), s.flops, func(i int) {
		tied := dense.Gram(nil, s.partial[i].headRows(s.frame).T())
		tied.Scale(-1)
		tied.AddDiagonal(1 + blindSpot)
		dense.Cholesky(nil, tied, 0)
		s.freedom[i] = dense.Gram(nil, dense.Inverse(nil, tied).T())
	})
	s.cg.Precondition = func(out, in []float64) {
		for i, freedom := range s.freedom {
			dense.Mul(nil, s.unknowns(i, out), 1, freedom, s.unknowns(i, in), 0)
		}
	}
}

// apply multiplies by the matrix of the normal equations, which is damped a little as it may be singular.
func (s *system) apply(out, in []float64) {
	s.run.Check()
	clear(s.spread.Data)
	s.run.Each(len(s.partial), s.flops, func(i int) { s.addTails(i, s.spread, 1, in, s.outside) })
	s.keepUnexplained(s.spread)
	s.collect(out, s.spread)
	dense.Axpy(1e-12, in, out)
}

// unknowns returns those of piece i, with a row for each head.
func (s *system) unknowns(i int, all []float64) dense.Mat {
	p := s.partial[i]
	return dense.Mat{Rows: p.heads, Cols: p.tails, Stride: p.tails, Data: all[s.first[i]:]}
}

// addTails adds to the heads of piece i in out the combinations of its tails in from, times alpha.
func (s *system) addTails(i int, out dense.Mat, alpha float64, combinations []float64, from dense.Mat) {
	p := s.partial[i]
	if p.large() {
		dense.Mul(nil, p.headRows(out), alpha, s.unknowns(i, combinations), p.tailRows(from), 1)
		return
	}
	at := s.first[i]
	for head := p.head; head < p.head+p.heads; head++ {
		for tail := p.tail; tail < p.tail+p.tails; tail++ {
			dense.Axpy(alpha*combinations[at], from.Row(tail), out.Row(head))
			at++
		}
	}
}

// collect sets each unknown to the inner product of its head's row of errors with its tail's outside.
func (s *system) collect(out []float64, errors dense.Mat) {
	s.run.Each(len(s.partial), s.flops, func(i int) {
		p := s.partial[i]
		if p.large() {
			dense.Mul(nil, s.unknowns(i, out), 1, p.headRows(errors), s.tailsT[i], 0)
			return
		}
		at := s.first[i]
		for head := p.head; head < p.head+p.heads; head++ {
			for tail := p.tail; tail < p.tail+p.tails; tail++ {
				out[at] = dense.Dot(s.outside.Row(tail), errors.Row(head))
				at++
			}
		}
	})
}

// normalizeTails combines the tails of each piece so that their parts outside X are orthonormal.
func (s *system) normalizeTails() {
	s.run.Each(len(s.partial), s.flops, func(piece int) {
		p := s.partial[piece]
		for i := p.tail; i < p.tail+p.tails; i++ {
			for j := p.tail; j < i; j++ {
				overlap := dense.Dot(s.outside.Row(i), s.outside.Row(j))
				dense.Axpy(-overlap, s.outside.Row(j), s.outside.Row(i))
				dense.Axpy(-overlap, s.vectors.Row(j), s.vectors.Row(i))
			}
			scale := 1 / max(dense.Norm(s.outside.Row(i)), 1e-8)
			dense.Scale(scale, s.outside.Row(i))
			dense.Scale(scale, s.vectors.Row(i))
		}
	})
}

func (p split) large() bool                    { return p.heads*p.tails >= largePiece }
func (p split) headRows(a dense.Mat) dense.Mat { return a.Band(p.head, p.head+p.heads) }
func (p split) tailRows(a dense.Mat) dense.Mat { return a.Band(p.tail, p.tail+p.tails) }
