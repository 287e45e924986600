package cuts

import (
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/simplex"
)

// component is a direct summand of a step: some vectors of the family, and a basis among them.
type component struct {
	basis  field.Rows
	owners []int // the subspace of each vector
	grown  bool  // in the latest block
}

// addComponents puts in the pool the direct summands into which the intersections of the family split
// each step. The inequality of the step is the sum of theirs, and so far weaker.
func (s *Solver) addComponents(g *Graded) {
	type vector struct {
		coordinates []uint64
		owner, jump int
	}
	var vectors []vector
	for k, rows := range g.adapted {
		for i, row := range rows {
			if g.jumps[k][i] < g.Cuts[g.Blocks()-1] {
				vectors = append(vectors, vector{row, k, g.jumps[k][i]})
			}
		}
	}
	slices.SortStableFunc(vectors, func(a, b vector) int { return a.jump - b.jump })
	rows := make(field.Rows, len(vectors))
	for i, v := range vectors {
		rows[i] = v.coordinates
	}
	// Column i of the echelon form writes vector i in a basis of earlier vectors.
	relations, pivots := s.Prime.Echelon(s.run, rows.T(), true)
	basis := s.Prime.Product(s.run, rows.Pick(pivots), g.Basis)

	var home []*component // of each vector of the basis so far
	for i, v := range vectors {
		if at := len(home); at < len(pivots) && pivots[at] == i {
			home = append(home, &component{basis: basis[at : at+1 : at+1]})
		}
		var joined *component
		for at := range home {
			if relations[at][i] != 0 {
				joined = join(home, joined, home[at])
			}
		}
		joined.owners, joined.grown = append(joined.owners, v.owner), true
		if i+1 == len(vectors) || g.block(vectors[i+1].jump) != g.block(v.jump) {
			s.addGrown(home)
		}
	}
}

// join moves the second component into the first, unless that is nil.
func join(home []*component, into, other *component) *component {
	if into == nil || into == other {
		return other
	}
	into.basis, into.owners = append(into.basis, other.basis...), append(into.owners, other.owners...)
	for at := range home {
		if home[at] == other {
			home[at] = into
		}
	}
	return into
}

// addGrown adds the components that have changed, but for those that only repeat a cap. It counts only
// their own vectors, so an inequality may be weaker than that of its subspace.
func (s *Solver) addGrown(components []*component) {
	for _, c := range components {
		if c.grown && len(c.owners) > len(c.basis) {
			q := simplex.Inequality{Meets: make([]int, len(s.Spans)), Size: len(c.basis)}
			for _, k := range c.owners {
				q.Meets[k]++
			}
			s.add(c.basis, q)
		}
		c.grown = false
	}
}
