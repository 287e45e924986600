package integer

import (
	"slices"
)

// Flag is a chain of subspaces. Step i is spanned by the first Cuts[i] vectors of Basis.
// Frame[j] vanishes on the vectors before Basis[j], and not on that one.
type Flag struct {
	Basis, Frame Rows
	Cuts         []int
}

// Blocks returns the number of blocks.
func (f Flag) Blocks() int { return len(f.Cuts) - 1 }

// Size returns the dimension of block b.
func (f Flag) Size(b int) int { return f.Cuts[b+1] - f.Cuts[b] }

// Builder makes a flag from vectors that generate its steps in turn.
type Builder struct {
	*Ring
	Flag
	rest   Rows  // a basis of the covectors that vanish on Basis
	axes   []int // for each of them, a coordinate at which it alone is nonzero
	values Vector
}

// NewBuilder starts a flag in dimension n.
func (z *Ring) NewBuilder(n int) *Builder {
	b := &Builder{Ring: z, Flag: Flag{Cuts: []int{0}}, rest: Identity(n), axes: make([]int, n), values: NewVector(n)}
	for i := range b.axes {
		b.axes[i] = i
	}
	return b
}

// Add appends v to the basis, unless it lies in the span so far.
func (b *Builder) Add(v Vector) {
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
			b.Eliminate(w, b.rest[pivot], &b.values[pivot], &b.values[i])
		}
	}
	b.Basis, b.Frame = append(b.Basis, v), append(b.Frame, b.rest[pivot])
	b.rest, b.axes = slices.Delete(b.rest, pivot, pivot+1), slices.Delete(b.axes, pivot, pivot+1)
}

// AddAll adds vectors until the basis has d of them, and then ends a step.
func (b *Builder) AddAll(vectors Rows, d int) {
	for _, v := range vectors {
		if len(b.Basis) < d {
			b.Add(v)
		}
	}
	if len(b.Basis) == d {
		b.Cut()
	}
}

// Cut ends a step.
func (b *Builder) Cut() { b.Cuts = slices.Compact(append(b.Cuts, len(b.Basis))) }

// Finish ends the last step with the whole space.
func (b *Builder) Finish() Flag {
	for i, axis := range b.axes {
		v := NewVector(len(b.rest[i]))
		v[axis].SetInt64(1)
		b.Basis, b.Frame = append(b.Basis, v), append(b.Frame, b.rest[i])
	}
	b.Cut()
	return b.Flag
}

// FlagOf returns the flag whose steps are spanned by prefixes of independent vectors.
func (z *Ring) FlagOf(n int, vectors Rows, cuts []int) Flag {
	b := z.NewBuilder(n)
	for i, v := range vectors {
		if b.Add(v); slices.Contains(cuts, i+1) {
			b.Cut()
		}
	}
	return b.Finish()
}

// Canonical returns the basis of the flag in which each block is in reduced echelon form, and is
// zero at the leads of the earlier blocks.
func (z *Ring) Canonical(f Flag) Rows {
	var basis Echelon
	for b := range f.Blocks() {
		for _, v := range f.Basis[f.Cuts[b]:f.Cuts[b+1]] {
			z.Extend(&basis, v.Clone(), len(v))
		}
		z.canonicalize(&basis, f.Cuts[b])
	}
	return basis.Rows
}

// TrivialFlag returns the flag with one block.
func TrivialFlag(n int) Flag { return Flag{Identity(n), Identity(n), []int{0, n}} }
