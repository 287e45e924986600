package scaling

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
)

// The Hessian of F at the identity, with P the projector of a piece and Q = I − P, is
//
//	Z ↦ sym(slack·Z) + Σ x_k·sym(P·Z·Q) + Σ slope_k·(the sum of tr P·Z over k's pieces)·P.

// negligible is the share of the gradient's size up to which pieces are left out of the Hessian.
const negligible = 0.03

// linearize gathers the pieces whose x matters beside the damping, and factors the preconditioner.
func (s *Scaling) linearize(size float64) {
	for _, b := range s.Blocks {
		if b.Size() == 1 {
			continue
		}
		floor := negligible * min(size, 0.3) * min(1, 10*float64(b.Size())/float64(b.Scaled.Rows))
		b.liveOwner, b.liveStart = b.liveOwner[:0], b.liveStart[:1]
		rows := 0
		for j, k := range b.Given.Owner {
			if s.X[k] > floor {
				dim := b.Given.Dim(j)
				copy(b.live.Data[rows*b.Size():], b.Scaled.Data[b.Given.Start[j]*b.Size():][:dim*b.Size()])
				rows += dim
				b.liveOwner, b.liveStart = append(b.liveOwner, k), append(b.liveStart, rows)
			}
		}
	}
	s.factorCoarse()
}

// factorCoarse factors the damped Hessian in the directions that are scalar on each block.
// They carry the ill conditioning of the flag's LP.
func (s *Scaling) factorCoarse() {
	clear(s.coarse.Data)
	s.dims.AddOuter(s.run, s.coarse, s.slope)
	for i, b := range s.Blocks {
		s.coarse.Row(i)[i] += b.slackTrace() + s.shift*float64(b.Size())
	}
	dense.Cholesky(s.run, s.coarse, 1e-14)
}

// typicalCurvature is the Hessian's usual eigenvalue on traceless directions.
const typicalCurvature = 0.6

func (s *Scaling) precondition(out, in []float64) {
	scale := 1 / (typicalCurvature + s.shift)
	if dense.ScaleTo(out, scale, in); s.traceless {
		return
	}
	for i, b := range s.Blocks {
		s.scalars[i] = b.part(in).Trace()
		b.part(out).AddDiagonal(-scale * s.scalars[i] / float64(b.Size()))
	}
	dense.Solve(s.coarse, s.scalars)
	for i, b := range s.Blocks {
		b.part(out).AddDiagonal(s.scalars[i])
	}
}

func (s *Scaling) hessian(out, in []float64) {
	s.run.Check()
	s.EachBlock(1, func(_ int, b *Block) {
		if b.Size() > 1 {
			b.project(s, b.part(in))
		}
	})
	clear(s.traces)
	for _, b := range s.Blocks {
		if b.Size() == 1 {
			for _, k := range b.Given.Owner {
				s.traces[k] += in[b.offset]
			}
		}
		for j, k := range b.liveOwner {
			s.traces[k] += b.change[j]
		}
	}
	for k, slope := range s.slope {
		s.traces[k] *= slope
	}
	s.EachBlock(1, func(_ int, b *Block) { b.collect(s, b.part(out), b.part(in)) })
	dense.Axpy(s.shift, in, out)
}

func (b *Block) liveFamily() flag.Family {
	return flag.Family{Vectors: b.live.Band(0, b.liveStart[len(b.liveOwner)]), Start: b.liveStart}
}

// project puts U·Z·Q in trial and tr P·Z in change, for each live piece U.
func (b *Block) project(s *Scaling, z dense.Mat) {
	live := b.liveFamily()
	image := b.trial.Band(0, live.Vectors.Rows)
	dense.Mul(s.run, image, 1, live.Vectors, z, 0)
	s.run.For(live.Len(), pieceFlops(live), func(lo, hi int) {
		for j, start := lo, b.liveStart; j < hi; j++ {
			b.change[j] = dense.RejectAll(b.trial.Band(start[j], start[j+1]), b.live.Band(start[j], start[j+1]))
		}
	})
}

func (b *Block) collect(s *Scaling, out, z dense.Mat) {
	n := b.Size()
	if n == 1 {
		out.Data[0] = math.Exp(b.level) * z.Data[0]
		for _, k := range b.Given.Owner {
			out.Data[0] += s.traces[k]
		}
		return
	}
	live := b.liveFamily()
	s.run.For(live.Len(), 60*float64(n*live.Vectors.Rows), func(lo, hi int) {
		for j := lo; j < hi; j++ {
			k, from, to := b.liveOwner[j], b.liveStart[j]*n, b.liveStart[j+1]*n
			dense.Scale(s.X[k], b.trial.Data[from:to])
			dense.Axpy(s.traces[k], b.live.Data[from:to], b.trial.Data[from:to])
		}
	})
	dense.MulT(s.run, out, 1, live.Vectors, b.trial.Band(0, live.Vectors.Rows), 0)
	if b.slack.Rows > 0 {
		dense.Mul(s.run, out, 1, b.slack, z, 1)
	}
	out.Symmetrize()
}
