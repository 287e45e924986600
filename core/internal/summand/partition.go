package summand

import "slices"

// partition is a forest of disjoint sets. A root holds the negated size of its set, and any other element its parent.
type partition []int

func newPartition(n int) partition { return slices.Repeat(partition{-1}, n) }

func (p partition) root(i int) int {
	for p[i] >= 0 {
		i = p[i]
	}
	return i
}

// join unites the sets of two elements, and returns the size of the union.
func (p partition) join(a, b int) int {
	if a, b = p.root(a), p.root(b); p[a] > p[b] {
		a, b = b, a
	}
	if a != b {
		p[a], p[b] = p[a]+p[b], a
	}
	return -p[a]
}

// parts lists the sets, and gives the place of each element's set in that list.
func (p partition) parts() (sets [][]int, place []int) {
	place = make([]int, len(p))
	for i, parent := range p {
		if parent < 0 {
			place[i], sets = len(sets), append(sets, nil)
		}
	}
	for i := range p {
		place[i] = place[p.root(i)]
		sets[place[i]] = append(sets[place[i]], i)
	}
	return sets, place
}
