package extension

import (
	"slices"

	"hitsub/core/internal/integer"
)

// Flag is a chain of subspaces of Kⁿ. Step i is spanned by the first Dims[i] vectors of Basis.
// Frame[j] vanishes on the vectors before Basis[j], and its value on that one is a nonzero number of F.
type Flag struct {
	Basis, Frame integer.Rows
	Dims         []int
}

// OverF returns the same flag in Fⁿᵈ. Its frame gives the coefficients of coordinates over K.
func (k *Field) OverF(f Flag) integer.Flag {
	cuts := []int{0}
	for _, dimension := range f.Dims {
		cuts = append(cuts, dimension*k.Degree())
	}
	return integer.Flag{Basis: k.Restrict(f.Basis...), Frame: k.Covectors(f.Frame...), Cuts: cuts}
}

// flagOf returns a flag over F whose steps are closed as one over K. It needs no frame.
//
// The reduced echelon form of a closed subspace has its leads in whole groups of d, and the first row of each
// group is a row of the reduced echelon form over K.
func (k *Field) flagOf(z *integer.Ring, closed integer.Flag) Flag {
	d := k.Degree()
	f := Flag{Basis: k.Leading(z.Canonical(closed))}
	for _, cut := range closed.Cuts[1:] {
		f.Dims = append(f.Dims, cut/d)
	}

	// Each covector starts as the coordinate at which its vector leads, and is cleared on the earlier vectors.
	for _, v := range f.Basis {
		w := integer.NewVector(len(v))
		w[v.Lead()].SetInt64(1)
		f.Frame = append(f.Frame, w)
	}
	for j, v := range f.Basis {
		values, multiples := k.Covectors(v), k.Restrict(f.Frame[j])
		pivot := &z.Apply(values[:1], f.Frame[j])[0]
		for _, w := range f.Frame[j+1:] {
			// The value of multiples[c] is pivot·tᶜ, so it clears one coefficient and keeps the others zero.
			for c, multiple := range multiples {
				z.Eliminate(w, multiple, pivot, &z.Apply(values[c:c+1], w)[0])
			}
		}
	}
	return f
}

// Meets returns, for each step, the dimension over K of its intersection with each of the restricted spans.
func (k *Field) Meets(z *integer.Ring, spans []integer.Rows, f Flag) [][]int {
	return k.divided(z.Meets(spans, k.OverF(f)))
}

func (k *Field) divided(meets [][]int) [][]int {
	for _, step := range meets {
		for i := range step {
			step[i] /= k.Degree()
		}
	}
	return meets
}

// closedCuts returns those cuts of a flag over F at which the step is closed.
func (k *Field) closedCuts(z *integer.Ring, f integer.Flag) []int {
	cuts, reach := []int{0}, 0 // t times the vectors so far lie in the span of the first reach
	for j, v := range f.Basis {
		image := k.timesT(v)
		for i := len(f.Frame) - 1; i >= reach; i-- {
			if z.Apply(f.Frame[i:i+1], image)[0].Sign() != 0 {
				reach = i + 1
			}
		}
		if reach <= j+1 && slices.Contains(f.Cuts, j+1) {
			cuts = append(cuts, j+1)
		}
	}
	return cuts
}
