package subgradient

import (
	"slices"

	"hitsub/core/internal/field"
)

// Modular is a Flag over GF(p). It keeps the inverse of the flag's basis, so that aligning a
// subspace of dimension r costs O(n²·r), not O(n³).
type Modular struct {
	// Dual holds the inverse: step i of the flag is where the rows from i on vanish.
	Dual    field.Rows
	prime   field.Prime
	spans   []field.Rows
	support [][][]int  // for each vector of each span, where it is not zero; nil if that is nearly everywhere
	aligned field.Rows // coordinates, each with a 1 at its jump and nothing after
	jumps   []int
}

// NewModular returns the coordinate flag. The rows of each span are independent.
func NewModular(p field.Prime, n int, spans []field.Rows) *Modular {
	f := &Modular{Dual: field.Identity(n), prime: p, spans: spans, aligned: field.NewRows(n, n), jumps: make([]int, n)}
	for _, span := range spans {
		support := make([][]int, len(span))
		for i, v := range span {
			support[i] = p.Support(v)
		}
		f.support = append(f.support, support)
	}
	return f
}

// Align implements Flag.
func (f *Modular) Align(k int) []int {
	p, span := f.prime, f.spans[k]
	f.aligned, f.jumps = f.aligned[:len(span)], f.jumps[:len(span)]
	for i, v := range span {
		p.Apply(f.aligned[i], f.Dual, v, f.support[k][i])
	}
	for j, left := len(f.Dual)-1, len(span); left > 0; j-- {
		found := slices.IndexFunc(f.aligned[:left], func(v []uint64) bool { return v[j] != 0 })
		if found < 0 {
			continue
		}
		left--
		f.aligned[found], f.aligned[left], f.jumps[left] = f.aligned[left], f.aligned[found], j
		pivot := f.aligned[left][:j+1]
		p.Scale(p.Inv(pivot[j]), pivot)
		for _, v := range f.aligned[:left] {
			p.Axpy(p.Neg(v[j]), pivot, v)
		}
	}
	return f.jumps
}

// Raise implements Flag. Only the basis vectors that it passes need to change.
func (f *Modular) Raise(i, from, to int) {
	p, v := f.prime, f.aligned[i]
	for j := to; j < from; j++ {
		p.Axpy(p.Neg(v[j]), f.Dual[from], f.Dual[j])
	}
	moveUp(f.Dual, from, to)
	for _, later := range f.aligned[i+1:] {
		p.Axpy(p.Neg(later[from]), v[to:from], later[to:])
		moveUp(later, from, to)
	}
}

func moveUp[E any](list []E, from, to int) {
	moved := list[from]
	copy(list[to+1:from+1], list[to:from])
	list[to] = moved
}
