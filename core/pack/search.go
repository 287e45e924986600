package pack

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/direct"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

const (
	// rootRounds bounds the rounds of cliques at the root. Other nodes pass theirs on to their children.
	rootRounds = 20
	// conflictBudget is the number of products, about a second's worth, that finding all conflicts may take.
	conflictBudget = 1e9
	// keptEntries bounds the numbers in the quotients of the open nodes. Further ones are computed again.
	keptEntries = 1 << 24
	// reportEvery is the number of nodes between two reports of progress.
	reportEvery = 100
)

// group is the branch and bound of one component of the family, whose subspaces it numbers from 0.
//
// A node is bounded by an ordinary LP of cuts, which it inherits. The packing LP itself is far dearer, so
// it is solved only where the search has proved long, and adds the steps of its flag to the cuts.
type group[E scalar.Element] struct {
	run     *run.Run
	rng     *rand.Rand
	members []int // the numbers of the subspaces in the whole family
	family  direct.Family[E]
	dims    []int
	weights *weights
	slack   *big.Int

	flagCuts func(chosen, live []int) []cut // solves the packing LP of a node
	lpCost   int                            // of that, in nodes
	report   func()

	root      *direct.Quotient[E]
	conflicts conflicts // nil if they are too many to find
	nodes     int
	open      []*node[E]

	best      []int
	value     *big.Int // of best
	ceiling   *big.Int // a bound from outside the search
	discarded *big.Int // the greatest bound of what the search has discarded
}

// node stands for the packings that have all of chosen, and otherwise only some of live.
type node[E scalar.Element] struct {
	chosen, live []int
	quotient     *direct.Quotient[E] // by chosen; nil if it was not kept
	cuts         []cut
	bound        *big.Int
	born         int // the number of nodes visited by the time it was made
}

// upper returns a bound on every packing of the group.
func (g *group[E]) upper() *big.Int {
	bound := g.discarded
	for _, n := range g.open {
		bound = larger(bound, n.bound)
	}
	return larger(g.value, smaller(bound, g.ceiling))
}

// settles reports whether packings with that bound need no search.
func (g *group[E]) settles(bound *big.Int) bool { return bound.Cmp(plus(g.value, g.slack)) <= 0 }

// discard is settles for packings that the search then leaves out.
func (g *group[E]) discard(bound *big.Int) bool {
	if !g.settles(bound) {
		return false
	}
	g.discarded = larger(g.discarded, bound)
	return true
}

// offer keeps a packing if it is the best so far. In floats, quotients can magnify rounding errors, so it
// checks the sum afresh.
func (g *group[E]) offer(chosen []int) bool {
	value := g.weights.total(chosen)
	if value.Cmp(g.value) <= 0 || !g.family.Select(chosen).IsDirect(g.run) {
		return false
	}
	g.best, g.value = chosen, value
	g.report()
	return true
}

func (g *group[E]) findConflicts() {
	m := len(g.dims)
	entries := float64(g.root.Entries())
	if entries*entries/float64(g.family.N) > conflictBudget {
		return
	}
	meet := make(conflicts, m)
	for k := range meet {
		meet[k] = slices.Repeat([]bool{true}, m)
		meet[k][k] = false
		for _, j := range g.root.Choose(g.run, k).Live {
			meet[k][j] = false
		}
	}
	g.conflicts = meet
}

// search goes depth first, and chooses a subspace before it leaves it out. A node stays open until its
// children are, so that upper holds whenever the run ends.
func (g *group[E]) search() {
	for len(g.open) > 0 && !g.settles(g.ceiling) {
		g.run.Next()
		if g.nodes == 0 {
			g.findConflicts()
		}
		last := len(g.open) - 1
		children := g.visit(g.open[last])
		g.open = append(g.open[:last], children...)
		g.forgetQuotients()
		if g.nodes%reportEvery == 0 {
			g.report()
		}
	}
}

// forgetQuotients keeps only the quotients that will be needed soonest.
func (g *group[E]) forgetQuotients() {
	kept := 0
	for _, n := range slices.Backward(g.open) {
		if kept > keptEntries {
			n.quotient = nil
		}
		if n.quotient != nil {
			kept += n.quotient.Entries()
		}
	}
}

// visit bounds a node, and returns its children, if it needs any.
func (g *group[E]) visit(n *node[E]) []*node[E] {
	g.nodes++
	if g.discard(n.bound) {
		return nil
	}
	if n.quotient == nil {
		n.quotient = g.root.Choose(g.run, n.chosen...)
	}
	if g.nodes-n.born > g.lpCost {
		n.cuts = slices.Concat(n.cuts, g.flagCuts(n.chosen, n.live))
	}
	n.keep(func(k int) bool {
		return !slices.ContainsFunc(n.cuts, func(c cut) bool { return c.meets[k] > c.size })
	})
	if len(n.live) == 0 {
		if g.offer(n.chosen) {
			g.improve()
		}
		return nil
	}

	value, relaxed := g.weights.total(n.chosen), g.tighten(n)
	n.bound = smaller(n.bound, plus(value, g.weights.unitsInShare(relaxed.bound)))
	if g.discard(n.bound) {
		return nil
	}
	branch, live := g.branchOn(n.live, relaxed.x), n.live
	n.keep(func(k int) bool {
		i, _ := slices.BinarySearch(live, k)
		return k == branch || !g.discard(plus(value, g.weights.unitsInShare(relaxed.bound-relaxed.surplus[i])))
	})
	return n.split(g.run, branch, g.nodes)
}

// tighten solves the LP of a node's cuts, and replaces those by the ones that its children inherit.
func (g *group[E]) tighten(n *node[E]) relaxation {
	cuts := slices.Concat(n.cuts, []cut{{g.dims, n.quotient.Rank(g.run)}})
	for round := 1; ; round++ {
		relaxed := relax(g.run, cuts, n.live, g.weights.shares)
		fresh := g.conflicts.cliques(n.live, relaxed.x)
		if len(fresh) == 0 || g.nodes > 1 || round == rootRounds {
			// The children count their own dimensions.
			inherited := slices.DeleteFunc(relaxed.tight, func(c cut) bool { return &c.meets[0] == &g.dims[0] })
			n.cuts = append(inherited, fresh...)
			return relaxed
		}
		cuts = append(cuts, fresh...)
	}
}

// branchOn returns the subspace whose choice is both likely and weighty, of those that x leaves open if there are any.
func (g *group[E]) branchOn(live []int, x []float64) (branch int) {
	const decided = 0.999 // a share above this counts as whole
	most := -1.0
	for i, k := range live {
		score := x[i] * g.weights.shares[k]
		if x[i] > decided {
			score *= 1 - decided
		}
		if score > most {
			branch, most = k, score
		}
	}
	return branch
}

// keep leaves live only the subspaces that accept takes.
func (n *node[E]) keep(accept func(k int) bool) {
	live := n.live
	n.quotient = n.quotient.Keep(func(k int) bool {
		_, isLive := slices.BinarySearch(live, k)
		return isLive && accept(k)
	})
	n.live = n.quotient.Live
}

// split returns the node without subspace k, and the node with it.
func (n *node[E]) split(r *run.Run, k, now int) []*node[E] {
	without, with := *n, *n
	without.born, with.born = now, now
	without.keep(func(j int) bool { return j != k })

	with.chosen, with.quotient = slices.Concat(n.chosen, []int{k}), n.quotient.Choose(r, k)
	with.live, with.cuts = with.quotient.Live, nil
	for _, c := range n.cuts {
		with.cuts = append(with.cuts, c.after(k))
	}
	return []*node[E]{&without, &with}
}
