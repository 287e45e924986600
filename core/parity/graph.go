package parity

import (
	"hitsub/core/internal/run"
)

// graph is a list of coordinate planes, as edges between their axes. It can be far larger than a matrix.
type graph struct {
	n     int
	edges [][2]int
}

func (s *solver) graph() graph {
	g := graph{n: s.exact.N}
	for _, span := range s.exact.Spans {
		g.edges = append(g.edges, [2]int(span.At))
	}
	return g
}

// renumbered returns the graph in which vertex order[i] is called i.
func (g graph) renumbered(order []int) graph {
	place := make([]int, g.n)
	for i, vertex := range order {
		place[vertex] = i
	}
	out := graph{n: g.n}
	for _, edge := range g.edges {
		out.edges = append(out.edges, [2]int{place[edge[0]], place[edge[1]]})
	}
	return out
}

// greedy returns each of the listed edges that meets no earlier one that it took.
func (g graph) greedy(order []int) (taken []int) {
	used := map[int]bool{}
	for _, k := range order {
		if edge := g.edges[k]; !used[edge[0]] && !used[edge[1]] {
			used[edge[0]], used[edge[1]] = true, true
			taken = append(taken, k)
		}
	}
	return taken
}

// halvesIn returns twice a matching that lies in the face. It is a whole matching of the bipartite double,
// in which vertex v has become 2v and 2v + 1, and each edge has two copies.
func (g graph) halvesIn(r *run.Run, f face) []int {
	halves, taken := make([]int, len(g.edges)), map[int]bool{}
	tight, forced := f.sort(func(k int) (int, int) { return g.edges[k][0], g.edges[k][1] })
	for _, k := range forced {
		halves[k] = 2
		taken[g.edges[k][0]], taken[g.edges[k][1]] = true, true
	}
	d := double{required: 2 * f.required, arcs: map[int][]arc{}, matched: map[int]arc{}}
	for k, edge := range g.edges {
		for side := 0; side < 2 && tight[k] && !taken[edge[0]] && !taken[edge[1]]; side++ {
			u, v := 2*edge[0]+side, 2*edge[1]+1-side
			d.arcs[u], d.arcs[v] = append(d.arcs[u], arc{u, v, k}), append(d.arcs[v], arc{v, u, k})
		}
	}
	for vertex := range d.required {
		if _, matched := d.matched[vertex]; !matched {
			r.Check()
			d.match(vertex)
		}
	}
	for vertex, a := range d.matched {
		halves[a.edge] += vertex % 2
	}
	return halves
}

// arc is a copy of an edge, with a direction.
type arc struct{ from, to, edge int }

// double is a bipartite graph with a matching.
type double struct {
	required int // the vertices below this are to be matched
	arcs     map[int][]arc
	matched  map[int]arc
}

// match matches a vertex along an alternating path, which may end by freeing one that is not required.
func (d double) match(start int) {
	reached := map[int]arc{}
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, a := range d.arcs[queue[0]] {
			if _, seen := reached[a.to]; seen {
				continue
			}
			reached[a.to] = a
			mate, busy := d.matched[a.to]
			if busy && mate.to < d.required {
				queue = append(queue, mate.to)
				continue
			}
			if busy {
				delete(d.matched, mate.to)
			}
			d.flip(a, reached)
			return
		}
	}
}

// flip exchanges the matched and the unmatched arcs on the path that ends with the given one.
func (d double) flip(last arc, reached map[int]arc) {
	for a, more := last, true; more; {
		var old arc
		old, more = d.matched[a.from]
		d.matched[a.from], d.matched[a.to] = a, arc{a.to, a.from, a.edge}
		a = reached[old.to]
	}
}
