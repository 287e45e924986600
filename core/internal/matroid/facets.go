package matroid

import "slices"

// graph joins each vector outside a basis to the vectors of the basis that it needs.
// If the basis spans a set, the parts of the graph within and outside the set are connected just if the
// restriction and the contraction are.
type graph struct {
	Tableau
	place []int // by vector, its place in the basis, or −1
}

func newGraph(t Tableau, m int) graph {
	g := graph{t, slices.Repeat([]int{-1}, m)}
	for i, j := range t.Basis() {
		g.place[j] = i
	}
	return g
}

// neighbours calls visit for each neighbour of a vector.
func (g graph) neighbours(j int, visit func(other int)) {
	if i := g.place[j]; i >= 0 {
		for other, place := range g.place {
			if place < 0 && g.Needs(other, i) {
				visit(other)
			}
		}
		return
	}
	for i, other := range g.Basis() {
		if g.Needs(j, i) {
			visit(other)
		}
	}
}

// takeComponent removes from a set its first vector and all that are connected to that within it, and returns them.
// It returns nil for the empty set.
func (g graph) takeComponent(set []bool) (taken []bool) {
	first := slices.Index(set, true)
	if first < 0 {
		return nil
	}
	taken = make([]bool, len(set))
	var queue []int
	take := func(j int) {
		if set[j] {
			set[j], taken[j], queue = false, true, append(queue, j)
		}
	}
	take(first)
	for at := 0; at < len(queue); at++ {
		g.neighbours(queue[at], take)
	}
	return taken
}

// connected reports whether a set has exactly one component.
func (g graph) connected(set []bool) bool {
	rest := slices.Clone(set)
	return g.takeComponent(rest) != nil && !slices.Contains(rest, true)
}

// set returns a set that the basis spans.
func (g graph) set(has []bool) Set {
	return Set{has, slices.DeleteFunc(slices.Clone(g.Basis()), func(j int) bool { return !has[j] })}
}

// activeFlat returns the external part of the basis's active bipartition. This is a flat that the basis
// spans, and each flat without a coloop is that of some basis: the bijection behind the convolution
// formula for the Tutte polynomial.
func (g graph) activeFlat() []bool {
	flat := make([]bool, len(g.place))
	for j, i := range g.place {
		// A vector of the basis follows any earlier neighbour into the flat, and another vector follows any out of it.
		if flat[j] = i < 0; i < 0 {
			for place, other := range g.Basis() {
				flat[j] = flat[j] && (other > j || flat[other] || !g.Needs(j, place))
			}
		}
		for other := 0; i >= 0 && other < j && !flat[j]; other++ {
			flat[j] = flat[other] && g.place[other] < 0 && g.Needs(other, i)
		}
	}
	return flat
}

// findFacets tries some of the facets through a basis. Over all the bases, it tries every facet, since
// a connected set is a single vector or has no coloop.
func (p *Polytope) findFacets(t Tableau) {
	g := newGraph(t, p.m)
	if p.Components == nil {
		for rest := slices.Repeat([]bool{true}, p.m); slices.Contains(rest, true); {
			p.Components = append(p.Components, g.set(g.takeComponent(rest)))
		}
	}
	flat := g.activeFlat()
	for _, component := range p.Components {
		p.try(g, component, func(j int) bool { return flat[j] })
		for j, inside := range component.Has {
			if inside && g.place[j] >= 0 && !p.seenIn[j] {
				p.seenIn[j] = true
				p.try(g, component, func(other int) bool { return other == j })
			} else if inside && g.place[j] < 0 && !p.seenOut[j] {
				p.seenOut[j] = true
				p.try(g, component, func(other int) bool { return other != j })
			}
		}
	}
}

// try keeps the part of a component that has accepts, if it gives a new facet. The basis must span it.
func (p *Polytope) try(g graph, component Set, has func(j int) bool) {
	key := make([]byte, (p.m+7)/8)
	for j, inside := range component.Has {
		if inside && has(j) {
			key[j/8] |= 1 << (j % 8)
		}
	}
	if p.tested[string(key)] {
		return
	}
	p.tested[string(key)] = true
	p.run.Check()
	part, rest := make([]bool, p.m), make([]bool, p.m)
	for j, inside := range component.Has {
		part[j], rest[j] = inside && has(j), inside && !has(j)
	}
	if !g.connected(part) || !g.connected(rest) {
		return
	}
	if j := slices.Index(rest, true); slices.Contains(rest[j+1:], true) {
		p.Flats = append(p.Flats, g.set(part))
	} else {
		p.Removable = append(p.Removable, j)
	}
}
