package integer

import "slices"

// Graded is a family seen along a flag.
type Graded struct {
	Flag
	adapted []Rows  // for each subspace, a basis in which each vector lies in as early a step as it can
	Jumps   [][]int // the rising positions in Basis at which those vectors end
}

// Grade finds where each subspace, given by independent rows, jumps along the flag.
func (z *Ring) Grade(spans []Rows, f Flag) *Graded {
	g := &Graded{f, make([]Rows, len(spans)), make([][]int, len(spans))}
	n := float64(len(f.Basis))
	z.Run.For(len(spans), 1000*n*n*float64(len(spans)), func(lo, hi int) {
		own := &Ring{Prime: z.Prime, Run: z.Run}
		for k := lo; k < hi; k++ {
			g.adapted[k], g.Jumps[k] = own.adapt(spans[k], f)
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
			z.Eliminate(v, span[pivot], &values[pivot], &values[i])
		}
		left--
		span[pivot], span[left], jumps[left] = span[left], span[pivot], j
	}
	return span, jumps
}

// Between returns the adapted vectors of subspace k that end in the positions [lo, hi).
func (g *Graded) Between(k, lo, hi int) Rows {
	from, _ := slices.BinarySearch(g.Jumps[k], lo)
	to, _ := slices.BinarySearch(g.Jumps[k], hi)
	return g.adapted[k][from:to]
}

// Meets returns the dimension of each subspace's intersection with the step of dimension d.
func (g *Graded) Meets(d int) []int {
	out := make([]int, len(g.Jumps))
	for k := range out {
		out[k] = len(g.Between(k, 0, d))
	}
	return out
}

// Coarsen keeps the steps that keep accepts, named by the block that each ends, and the last.
func (g *Graded) Coarsen(keep func(b int) bool) *Graded {
	out := *g
	out.Cuts = []int{0}
	for b := range g.Blocks() {
		if b == g.Blocks()-1 || keep(b) {
			out.Cuts = append(out.Cuts, g.Cuts[b+1])
		}
	}
	return &out
}

// Meets returns, for each step, the dimension of its intersection with each span.
func (z *Ring) Meets(spans []Rows, f Flag) (meets [][]int) {
	g := z.Grade(spans, f)
	for _, d := range f.Cuts[1:] {
		meets = append(meets, g.Meets(d))
	}
	return meets
}
