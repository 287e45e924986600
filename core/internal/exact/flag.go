package exact

import (
	"math/big"
	"slices"

	"hitsub/core/internal/lp"
)

// Flag is a chain of subspaces. Step i is spanned by the first Cuts[i] vectors of Basis.
// Frame[j] vanishes on the vectors before Basis[j], and not on that one.
type Flag struct {
	Basis, Frame Rows
	Cuts         []int
}

// Blocks returns the number of blocks.
func (f Flag) Blocks() int { return len(f.Cuts) - 1 }

func (f Flag) size(b int) int { return f.Cuts[b+1] - f.Cuts[b] }

// builder makes a flag from vectors that generate its steps in turn.
type builder struct {
	*Ring
	Flag
	rest   Rows  // a basis of the covectors that vanish on Basis
	axes   []int // for each of them, a coordinate at which it alone is nonzero
	values Vector
}

func (z *Ring) newBuilder(n int) *builder {
	b := &builder{Ring: z, Flag: Flag{Cuts: []int{0}}, rest: identity(n), axes: make([]int, n), values: NewVector(n)}
	for i := range b.axes {
		b.axes[i] = i
	}
	return b
}

// add appends v to the basis, unless it lies in the span so far.
func (b *builder) add(v Vector) {
	pivot := -1
	for i, w := range b.rest {
		if b.Dot(&b.values[i], w, v).Sign() != 0 && (pivot < 0 || b.values[i].BitLen() > b.values[pivot].BitLen()) {
			pivot = i
		}
	}
	if pivot < 0 {
		return
	}
	for i, w := range b.rest {
		if i != pivot {
			b.eliminate(w, b.rest[pivot], &b.values[pivot], &b.values[i])
		}
	}
	b.Basis, b.Frame = append(b.Basis, v), append(b.Frame, b.rest[pivot])
	b.rest, b.axes = slices.Delete(b.rest, pivot, pivot+1), slices.Delete(b.axes, pivot, pivot+1)
}

// addAll adds vectors until the basis has d of them, and then ends a step.
func (b *builder) addAll(vectors Rows, d int) {
	for _, v := range vectors {
		if len(b.Basis) < d {
			b.add(v)
		}
	}
	if len(b.Basis) == d {
		b.cut()
	}
}

// cut ends a step.
func (b *builder) cut() { b.Cuts = slices.Compact(append(b.Cuts, len(b.Basis))) }

// finish ends the last step with the whole space.
func (b *builder) finish() Flag {
	for i, axis := range b.axes {
		v := NewVector(len(b.rest[i]))
		v[axis].SetInt64(1)
		b.Basis, b.Frame = append(b.Basis, v), append(b.Frame, b.rest[i])
	}
	b.cut()
	return b.Flag
}

// flagOf returns the flag whose steps are spanned by prefixes of independent vectors.
func (z *Ring) flagOf(n int, vectors Rows, cuts []int) Flag {
	b := z.newBuilder(n)
	for i, v := range vectors {
		if b.add(v); slices.Contains(cuts, i+1) {
			b.cut()
		}
	}
	return b.finish()
}

// graded is a family seen along a flag.
type graded struct {
	Flag
	adapted []Rows  // for each subspace, a basis in which each vector lies in as early a step as it can
	jumps   [][]int // the rising positions in Basis at which those vectors end
}

func (z *Ring) grade(spans []Rows, f Flag) *graded {
	g := &graded{f, make([]Rows, len(spans)), make([][]int, len(spans))}
	n := float64(len(f.Basis))
	z.Run.For(len(spans), 1000*n*n*float64(len(spans)), func(lo, hi int) {
		own := &Ring{Prime: z.Prime, Run: z.Run}
		for k := lo; k < hi; k++ {
			g.adapted[k], g.jumps[k] = own.adapt(spans[k], f)
		}
	})
	return g
}

// adapt eliminates from the last covector back, but only until the first block is reached.
func (z *Ring) adapt(span Rows, f Flag) (Rows, []int) {
	jumps := make([]int, len(span))
	if f.Blocks() == 1 {
		return span, jumps
	}
	span, values := span.Clone(), NewVector(len(span))
	for j, left := len(f.Frame)-1, len(span); left > 0 && j >= f.Cuts[1]; j-- {
		pivot := -1
		for i, v := range span[:left] {
			if z.Dot(&values[i], f.Frame[j], v).Sign() != 0 {
				pivot = i
			}
		}
		if pivot < 0 {
			continue
		}
		for i, v := range span[:pivot] {
			z.eliminate(v, span[pivot], &values[pivot], &values[i])
		}
		left--
		span[pivot], span[left], jumps[left] = span[left], span[pivot], j
	}
	return span, jumps
}

// between returns the adapted vectors of subspace k that end in the positions [lo, hi).
func (g *graded) between(k, lo, hi int) Rows {
	from, _ := slices.BinarySearch(g.jumps[k], lo)
	to, _ := slices.BinarySearch(g.jumps[k], hi)
	return g.adapted[k][from:to]
}

// meets returns the dimension of each subspace's intersection with the step of dimension d.
func (g *graded) meets(d int) []int {
	out := make([]int, len(g.jumps))
	for k := range out {
		out[k] = len(g.between(k, 0, d))
	}
	return out
}

// dims returns the dimensions of the graded pieces: a row for each block, a column for each subspace.
func (g *graded) dims() lp.Sparse {
	dims := lp.NewSparse(g.Blocks(), len(g.jumps), 0)
	for k := range g.jumps {
		for b := range g.Blocks() {
			if count := len(g.between(k, g.Cuts[b], g.Cuts[b+1])); count > 0 {
				dims.Add(b, float64(count))
			}
		}
		dims.Finish()
	}
	return dims
}

// coarsen keeps the steps that keep accepts, named by the block that each ends, and the last.
func (g *graded) coarsen(keep func(b int) bool) *graded {
	out := *g
	out.Cuts = []int{0}
	for b := range g.Blocks() {
		if b == g.Blocks()-1 || keep(b) {
			out.Cuts = append(out.Cuts, g.Cuts[b+1])
		}
	}
	return &out
}

// block is the part of a packing that falls in one block of a flag.
type block struct {
	*graded
	lo, hi int
	owners []int // the subspaces that have a piece here and a positive x
	x      []*big.Rat
}

func (g *graded) block(b int, x []*big.Rat) block {
	out := block{graded: g, lo: g.Cuts[b], hi: g.Cuts[b+1]}
	for k, share := range x {
		if share.Sign() > 0 && len(g.between(k, out.lo, out.hi)) > 0 {
			out.owners, out.x = append(out.owners, k), append(out.x, share)
		}
	}
	return out
}

// pieces returns the owners' pieces, in the coordinates that the block's covectors give.
func (z *Ring) pieces(b block) []Rows {
	out := make([]Rows, len(b.owners))
	for i, k := range b.owners {
		for _, v := range b.between(k, b.lo, b.hi) {
			out[i] = append(out[i], z.apply(b.Frame[b.lo:b.hi], v))
		}
	}
	return out
}

// apply returns the inner products of v with the rows.
func (z *Ring) apply(rows Rows, v Vector) Vector {
	out := NewVector(len(rows))
	for j, w := range rows {
		z.Dot(&out[j], w, v)
	}
	return out
}

// Meets returns, for each step, the dimension of its intersection with each span.
func (z *Ring) Meets(spans []Rows, f Flag) (meets [][]int) {
	g := z.grade(spans, f)
	for _, d := range f.Cuts[1:] {
		meets = append(meets, g.meets(d))
	}
	return meets
}

// Canonical returns the basis of the flag in which each block is in reduced echelon form, and is
// zero at the leads of the earlier blocks.
func (z *Ring) Canonical(f Flag) Rows {
	var basis echelon
	for b := range f.Blocks() {
		for _, v := range f.Basis[f.Cuts[b]:f.Cuts[b+1]] {
			z.extend(&basis, v.Clone(), len(v))
		}
		z.canonicalize(&basis, f.Cuts[b])
	}
	return basis.rows
}

// TrivialFlag returns the flag with one block.
func TrivialFlag(n int) Flag { return Flag{identity(n), identity(n), []int{0, n}} }
