// Package matroid lists the vertices and facets of the base polytope of some vectors.
//
// The vertices are the bases, which are listed by deleting and contracting, at one pivot each.
// The polytope is the product of those of the connected components. Within a component, the inequality
// x(F) ≤ rank F is a facet just if the restriction to F and the contraction by F are both connected.
package matroid

import (
	"slices"

	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// Tableau expresses vectors in a basis that is chosen from them.
type Tableau interface {
	// Basis returns the numbers of the vectors in the basis.
	Basis() []int
	// Needs reports whether vector j has a nonzero coefficient at place i of the basis.
	Needs(j, i int) bool
	// Exchange returns the tableau with vector j at place i, which it needs.
	Exchange(j, i int) Tableau
}

// Set is a set of vectors.
type Set struct {
	Has      []bool // by vector
	Spanning []int  // a basis of the set
}

// Polytope is the base polytope, as far as it is known.
type Polytope struct {
	Bases      [][]int
	Components []Set // each gives the equation x(F) = rank F
	Flats      []Set // each gives the facet x(F) ≤ rank F
	Removable  []int // each gives the facet x_j ≥ 0

	run    *run.Run
	m      int
	tested map[string]bool // the sets that were tried as facets
	// By vector: whether it has been seen in a basis, and outside one.
	seenIn, seenOut []bool
}

// New returns an empty description for m vectors.
func New(r *run.Run, m int) *Polytope {
	return &Polytope{run: r, m: m, tested: map[string]bool{}, seenIn: make([]bool, m), seenOut: make([]bool, m)}
}

// branch stands for the bases that keep the places of a basis before first, and use no deleted vector.
type branch struct {
	tableau Tableau
	first   int
	deleted []bool
}

// Explore completes the description, unless there are more than limit bases, and reports whether it did.
// Each basis is one iteration of the run.
func (p *Polytope) Explore(start Tableau, limit int) bool {
	type exchange struct {
		from *branch
		j, i int
	}
	var waiting []exchange
	p.Bases = append(p.Bases, start.Basis())
	for b := (&branch{start, 0, make([]bool, p.m)}); ; {
		p.run.Next()
		p.findFacets(b.tableau)
		// Any other basis of the branch lacks a first one of these vectors.
		for i := b.first; i < len(b.tableau.Basis()); i++ {
			if j := b.replacement(i); j >= 0 && len(p.Bases) == limit {
				return false
			} else if j >= 0 {
				p.add(exchanged(b.tableau.Basis(), j, i))
				waiting = append(waiting, exchange{b, j, i})
			}
		}
		if p.run.Count(len(p.Bases), len(waiting)); len(waiting) == 0 {
			return true
		}
		next := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		b = &branch{next.from.tableau.Exchange(next.j, next.i), next.i, slices.Clone(next.from.deleted)}
		b.deleted[next.from.tableau.Basis()[next.i]] = true
	}
}

// replacement returns another vector of the branch that can take place i, or −1.
func (b *branch) replacement(i int) int {
	present := b.tableau.Basis()[i]
	for j, deleted := range b.deleted {
		if !deleted && j != present && b.tableau.Needs(j, i) {
			return j
		}
	}
	return -1
}

func (p *Polytope) add(basis []int) {
	const few = 256
	if p.Bases = append(p.Bases, basis); len(p.Bases) >= few && len(p.Bases)&(len(p.Bases)-1) == 0 {
		memory.Require(float64(len(p.Bases)) * (400 + 100*float64(p.m)))
	}
}

func exchanged(basis []int, j, i int) []int {
	basis = slices.Clone(basis)
	basis[i] = j
	return basis
}
