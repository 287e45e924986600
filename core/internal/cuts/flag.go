package cuts

import (
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/simplex"
)

// Flag is a chain of subspaces. Step i is spanned by the first Cuts[i] rows of Basis, and Frame is the
// dual basis.
type Flag struct {
	Basis, Frame field.Rows
	Cuts         []int
}

// Blocks returns the number of blocks.
func (f Flag) Blocks() int { return len(f.Cuts) - 1 }

// Graded is a family seen along a flag.
type Graded struct {
	Flag
	adapted []field.Rows // for each subspace, the coordinates of a basis whose vectors end at distinct places
	jumps   [][]int      // those places, rising
}

func (s *Solver) grade(f Flag) *Graded {
	g := &Graded{f, make([]field.Rows, len(s.Spans)), make([][]int, len(s.Spans))}
	coordinates := s.Prime.Product(s.run, slices.Concat(s.Spans...), f.Frame.T())
	for k, span := range s.Spans {
		g.adapted[k], g.jumps[k] = s.adapt(coordinates[:len(span)], false)
		coordinates = coordinates[len(span):]
	}
	return g
}

// adapt is Echelon from the last column back. It returns rows that end with a 1, and those rising places.
func (s *Solver) adapt(a field.Rows, reduced bool) (field.Rows, []int) {
	for _, row := range a {
		slices.Reverse(row)
	}
	a, jumps := s.Prime.Echelon(s.run, a, reduced)
	for i, row := range a {
		slices.Reverse(row)
		jumps[i] = s.N - 1 - jumps[i]
	}
	slices.Reverse(a)
	slices.Reverse(jumps)
	return a, jumps
}

// block returns the one that holds a place.
func (f Flag) block(place int) int {
	after, _ := slices.BinarySearch(f.Cuts, place+1)
	return after - 1
}

// piece returns that of subspace k in block b, in the coordinates of the block.
func (g *Graded) piece(k, b int) field.Rows {
	from, _ := slices.BinarySearch(g.jumps[k], g.Cuts[b])
	to, _ := slices.BinarySearch(g.jumps[k], g.Cuts[b+1])
	return g.adapted[k][from:to].Columns(g.Cuts[b], g.Cuts[b+1])
}

// Inequality returns that of the step of dimension d.
func (g *Graded) Inequality(d int) simplex.Inequality {
	q := simplex.Inequality{Meets: make([]int, len(g.jumps)), Size: d}
	for k, jumps := range g.jumps {
		q.Meets[k], _ = slices.BinarySearch(jumps, d)
	}
	return q
}

// Meets returns, for each step, the dimension of its intersection with each subspace.
func (g *Graded) Meets() (meets [][]int) {
	for _, d := range g.Cuts[1:] {
		meets = append(meets, g.Inequality(d).Meets)
	}
	return meets
}
