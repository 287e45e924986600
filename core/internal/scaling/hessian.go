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

// The products of a block are taken in single precision from this size on, where that pays for the conversions,
// as long as the shift keeps every eigenvalue of the Hessian far above their errors.
const roughSize, roughShift = 48, 3e-6

// linearize gathers the pieces whose x matters beside the damping, and factors the preconditioner.
func (s *Scaling) linearize(size float64) {
	blocks := float64(len(s.Blocks))
	s.run.Both(min(s.flops/10, blocks*blocks*blocks), s.factorCoarse, func() {
		s.EachBlock(0.1, func(_ int, b *Block) {
			if b.Size() > 1 {
				floor := negligible * min(size, 0.3) * min(1, 10*float64(b.Size())/float64(b.Scaled.Rows))
				b.gather(s, b.live, floor, func(float64) float64 { return 1 })
				if b.rough = dense.FastSingles && b.Size() >= roughSize && s.shift > roughShift; b.rough {
					b.roughLive.Set(s.run, b.liveFamily().Vectors)
				}
			}
		})
	})
}

// gather makes the pieces whose x exceeds floor the live ones, and copies them to out, each times weight(x).
func (b *Block) gather(s *Scaling, out dense.Mat, floor float64, weight func(x float64) float64) dense.Mat {
	b.livePiece, b.liveStart = b.livePiece[:0], b.liveStart[:1]
	n, rows := b.Size(), 0
	for j, k := range b.Given.Owner {
		if s.X[k] > floor {
			rows += b.Given.Dim(j)
			b.livePiece, b.liveStart = append(b.livePiece, j), append(b.liveStart, rows)
		}
	}
	s.run.Each(len(b.livePiece), dense.MoveFlops*float64(rows*n), func(i int) {
		j := b.livePiece[i]
		piece := b.Scaled.Data[b.Given.Start[j]*n : b.Given.Start[j+1]*n]
		dense.ScaleTo(out.Data[b.liveStart[i]*n:], weight(s.X[b.Given.Owner[j]]), piece)
	})
	return out.Band(0, rows)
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
	traces := s.sums
	for i, b := range s.Blocks {
		traces[i] = 0
		for j, n := 0, b.Size(); j < n; j++ {
			traces[i] += in[b.offset+j*(n+1)]
		}
	}
	copy(s.scalars, traces)
	dense.Solve(s.coarse, s.scalars)
	for i, b := range s.Blocks {
		n := b.Size()
		for j, mean := 0, scale*traces[i]/float64(n); j < n; j++ {
			at := b.offset + j*(n+1)
			out[at] = out[at] - mean + s.scalars[i]
		}
	}
}

func (s *Scaling) hessian(out, in []float64) {
	s.run.Check()
	s.products++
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
		for i, j := range b.livePiece {
			s.traces[b.Given.Owner[j]] += b.change[i]
		}
	}
	for k, slope := range s.slope {
		s.traces[k] *= slope
	}
	s.EachBlock(1, func(_ int, b *Block) { b.collect(s, b.part(out), b.part(in)) })
	dense.Axpy(s.shift, in, out)
}

func (b *Block) liveFamily() flag.Family {
	return flag.Family{Vectors: b.live.Band(0, b.liveStart[len(b.livePiece)]), Start: b.liveStart}
}

// project puts x·U·Z·Q in trial and tr P·Z in change, for each live piece U.
func (b *Block) project(s *Scaling, z dense.Mat) {
	live := b.liveFamily()
	n, start := b.Size(), b.liveStart
	finish := func(i int) {
		image := b.trial.Data[start[i]*n : start[i+1]*n]
		b.change[i] = dense.RejectAll(image, b.live.Data[start[i]*n:], start[i+1]-start[i], n)
		dense.Scale(s.X[b.Given.Owner[b.livePiece[i]]], image)
	}
	if b.rough {
		b.roughFactor.Set(s.run, z)
		dense.MulSingle(s.run, b.trial.Band(0, live.Vectors.Rows), 1, &b.roughLive, &b.roughFactor)
		s.run.Each(live.Len(), live.Flops(), finish)
	} else {
		dense.MulRuns(s.run, b.trial, live.Vectors, z, start, live.Flops(), finish)
	}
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
	s.run.Each(live.Len(), dense.MoveFlops*float64(n*live.Vectors.Rows), func(i int) {
		if trace := s.traces[b.Given.Owner[b.livePiece[i]]]; trace != 0 {
			dense.Axpy(trace, b.live.Data[b.liveStart[i]*n:b.liveStart[i+1]*n], b.trial.Data[b.liveStart[i]*n:])
		}
	})
	if images := b.trial.Band(0, live.Vectors.Rows); b.rough {
		b.roughFactor.Set(s.run, images)
		dense.MulTSingle(s.run, b.spare, 0.5, &b.roughLive, &b.roughFactor)
	} else {
		dense.MulT(s.run, b.spare, 0.5, live.Vectors, images, 0)
	}
	if b.slack.Rows > 0 {
		dense.Mul(s.run, b.spare, 0.5, b.slack, z, 1)
	}
	out.AddT(s.run, b.spare)
}
