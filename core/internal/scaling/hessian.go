package scaling

import (
	"slices"

	"hitsub/core/internal/dense"
)

// Let G be the load Σ x_k·P_k + slack, and P the projector of a piece. The Hessian of F at the identity is
//
//	Z ↦ (G·Z + Z·G)/2 − Σ x_k·P·Z·P + Σ slope_k·(the sum of tr P·Z over k's pieces)·P.
//
// A piece with a small x_k adds little to the two sums, so they run only over the other pieces, which are called live.
// With the rows U of those, the whole is one symmetric product [G/2; Z; U]ᵀ·[Z; G/2; M·U], in which M
// has a small square for each piece.

// negligible is the share of the gradient's size up to which a piece is not live.
const negligible = 0.03

// live is a choice among the pieces of a block, with the terms of the Hessian for them.
type live struct {
	pieces, start []int   // the chosen pieces, and where the rows of each start
	center        float64 // the gradient is the load less this multiple of I
	terms         terms   // one of the two below
	precise       termsIn[float64]
	rough         termsIn[float32]
}

// terms hides the precision of a termsIn.
type terms interface {
	linearize(s *Scaling, b *Block)
	project(s *Scaling, b *Block, z dense.Mat)
	collect(s *Scaling, b *Block, out dense.Mat)
}

// termsIn has the matrices of a block's derivatives in one precision. Most lie in the block's scratch.
type termsIn[T dense.Real] struct {
	left, right dense.Matrix[T] // the factors of the symmetric product
	half, sum   dense.Matrix[T] // the lower half of Z, and the product
	runs        dense.Runs[T]   // U, within left
}

func (t *termsIn[T]) place(b *Block) {
	n, storage := b.Size(), b.trial
	storage.Rows = b.stack.Rows
	t.left, t.right = dense.Within[T](b.stack, storage.Rows, n), dense.Within[T](storage, storage.Rows, n)
	t.half, t.sum = dense.Within[T](b.root, n, n), dense.Within[T](b.spare, n, n)
}

// choose takes the pieces whose x exceeds floor.
func (b *Block) choose(s *Scaling, floor float64) {
	b.pieces, b.start = slices.Grow(b.pieces[:0], b.Given.Len()), append(slices.Grow(b.start[:0], b.Given.Len()+1), 0)
	for j, k := range b.Given.Owner {
		if s.X[k] > floor {
			b.pieces, b.start = append(b.pieces, j), append(b.start, b.start[len(b.pieces)]+b.Given.Dim(j))
		}
	}
}

// gather copies the chosen pieces to out, each times weight(x), and returns the number of their rows.
func (t *termsIn[T]) gather(s *Scaling, b *Block, out dense.Matrix[T], weight func(x float64) float64) int {
	rows := b.start[len(b.pieces)]
	s.run.Each(len(b.pieces), dense.MoveFlops*float64(rows*b.Size()), func(i int) {
		j := b.pieces[i]
		dense.Convert(nil, out.Band(b.start[i], b.start[i+1]), weight(s.X[b.Given.Owner[j]]), b.Scaled.Band(b.Given.Start[j], b.Given.Start[j+1]))
	})
	return rows
}

// symmetric sets out to leftᵀ·right, which must be symmetric.
func (t *termsIn[T]) symmetric(s *Scaling, out dense.Mat, left, right dense.Matrix[T]) {
	dense.MulUpper(s.run, t.sum, 1, left, right)
	dense.Convert(s.run, out, 1, t.sum)
	out.Mirror()
}

// linearize prepares for products with the Hessian at the point of the last Measure, whose result was size.
func (s *Scaling) linearize(size float64) {
	blocks := float64(len(s.Blocks))
	s.run.Both(min(s.flops/10, blocks*blocks*blocks), s.factorCoarse, func() {
		s.EachBlock(0.1, func(_ int, b *Block) {
			if b.Size() > 1 {
				b.choose(s, negligible*min(size, 0.3)*min(1, 10*float64(b.Size())/float64(b.Scaled.Rows)))
				if b.terms = &b.precise; s.shift >= roughShift && b.mayBeRough() {
					b.terms = &b.rough
				}
				b.terms.linearize(s, b)
			}
		})
	})
}

func (t *termsIn[T]) linearize(s *Scaling, b *Block) {
	n := b.Size()
	t.place(b)
	load := t.left.Band(0, n)
	dense.Convert(s.run, load, 0.5, b.part(s.gradient))
	load.AddDiagonal(0.5 * (b.center + s.shift))
	t.right.Band(n, 2*n).Copy(load)
	rows := t.gather(s, b, t.left.Band(2*n, t.left.Rows), func(float64) float64 { return 1 })
	t.runs.Set(s.run, t.left.Band(2*n, 2*n+rows), b.start)
}

func (s *Scaling) hessian(out, in []float64) {
	s.run.Check()
	s.products++
	s.EachBlock(0.5, func(_ int, b *Block) {
		if b.Size() > 1 {
			b.terms.project(s, b, b.part(in))
		}
	})
	clear(s.traces)
	for _, b := range s.Blocks {
		if b.Size() == 1 {
			for _, k := range b.Given.Owner {
				s.traces[k] += in[b.offset]
			}
		}
		for i, j := range b.pieces {
			s.traces[b.Given.Owner[j]] += b.change[i]
		}
	}
	for k, slope := range s.slope {
		s.traces[k] *= slope
	}
	s.EachBlock(0.5, func(_ int, b *Block) {
		if b.Size() > 1 {
			b.terms.collect(s, b, b.part(out))
			b.part(out).AddDiagonal((scalarShift - 1) * s.shift * b.part(in).Trace() / float64(b.Size()))
			return
		}
		out[b.offset] = (b.slackTrace() + scalarShift*s.shift) * in[b.offset]
		for _, k := range b.Given.Owner {
			out[b.offset] += s.traces[k]
		}
	})
	s.addSprings(out, in)
}

// images returns the place of M·U.
func (t *termsIn[T]) images(b *Block) dense.Matrix[T] {
	return t.right.Band(2*b.Size(), 2*b.Size()+b.start[len(b.pieces)])
}

// project begins a product, and puts tr P·Z in change for each live piece.
func (t *termsIn[T]) project(s *Scaling, b *Block, z dense.Mat) {
	n := b.Size()
	converted := t.right.Band(0, n)
	dense.Convert(s.run, converted, 1, z)
	t.left.Band(n, 2*n).Copy(converted)
	t.half.SetHalf(converted)
	t.runs.Project(s.run, b.change, t.half, t.images(b))
}

// collect finishes the product, once the traces are known.
func (t *termsIn[T]) collect(s *Scaling, b *Block, out dense.Mat) {
	images := t.images(b)
	t.runs.Combine(s.run, images, func(i int) (alpha, beta float64) {
		k := b.Given.Owner[b.pieces[i]]
		return -s.X[k], s.traces[k]
	})
	rows := 2*b.Size() + images.Rows
	t.symmetric(s, out, t.left.Band(0, rows), t.right.Band(0, rows))
}
