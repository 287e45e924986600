package pack

import (
	"cmp"
	"slices"

	"hitsub/core/internal/direct"
)

const (
	exchanged = 3  // the most chosen subspaces that one exchange gives up
	openings  = 16 // the most subspaces that an exchange tries as the first of the new ones
	patience  = 2  // the passes without a gain after which the exchanges end
)

// round offers the greedy packing in the order of a solution of the LP.
func (g *group[E]) round(x []float64) {
	order := g.weights.byDensity(g.root.Live, g.dims)
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(x[k], x[j]) })
	g.offer(g.root.Greedy(g.run, order))
}

// improve makes exchanges in the best packing, for as long as they gain.
func (g *group[E]) improve() {
	for idle := 0; idle < patience && !g.settles(g.ceiling); idle++ {
		chosen := slices.Clone(g.best)
		g.rng.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
		if g.offer(g.exchange(g.root, chosen)) {
			idle = -1
		}
	}
}

// exchange returns a packing of q that weighs at least as much as the given one. It holds one half fixed
// while it works on the other, so that a whole pass costs only a logarithm more than one greedy packing.
func (g *group[E]) exchange(q *direct.Quotient[E], chosen []int) []int {
	if len(chosen) > exchanged {
		left, right := chosen[:len(chosen)/2], chosen[len(chosen)/2:]
		left = g.exchange(q.Choose(g.run, right...), left)
		right = g.exchange(q.Choose(g.run, left...), right)
		return slices.Concat(left, right)
	}
	order := g.weights.byDensity(q.Live, g.dims)
	for i, first := range order[:min(len(order), openings)] {
		other := q.Greedy(g.run, slices.Concat([]int{first}, order[:i], order[i+1:]))
		// An exchange of equal weight gains nothing itself, but may open the way for one that does.
		if g.weights.total(other).Cmp(g.weights.total(chosen)) >= 0 {
			chosen = other
		}
	}
	return chosen
}
