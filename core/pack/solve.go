package pack

import (
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/direct"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// solve packs the wanted subspaces, which are those of the family, and returns why it stopped.
// What needs no LP comes before the LP, so that a time limit cuts that short rather than the packing.
func solve[E scalar.Element](c *call, family direct.Family[E]) (core.Status, error) {
	order := c.weights.of(c.wanted).byDensity(indices(len(c.wanted)), pick(c.dims, c.wanted))
	greedy, status := family.Greedy(c.run, order)
	if offerChecked(c, family, greedy) && status == core.Optimal && c.areLines() {
		c.upper, c.ground = c.value, Search
	}
	if c.ground == None && c.areEqualPlanes() {
		status = run.Guard(func() run.Status {
			match(c, family)
			return core.Optimal
		})
	}
	if err := c.relax(); err != nil {
		return status, err
	}
	c.report(c.value, c.upper)
	if c.ground != None || c.isWithin(c.upper) || status != core.Optimal {
		return status, nil
	}
	return branchAndBound(c, family), nil
}

// offerChecked offers a packing, and reports whether its sum is direct. In a finite field, the elimination
// that found it has shown so. In floats, small pivots can mislead the later ones, so the sum is checked
// with the best pivots, and where that fails, the first half of the packing is offered instead.
func offerChecked[E scalar.Element](c *call, family direct.Family[E], packing []int) bool {
	part := packing
	for !family.Field.IsFinite() && !family.Select(part).IsDirect(nil) {
		part = part[:len(part)/2]
	}
	c.offer(part)
	return len(part) == len(packing)
}

// How many nodes take as long as the packing LP of one.
const (
	lpCostInFloats = 50
	lpCostModulo   = 400
)

// branchAndBound rounds and improves each component of the family, and then searches each, the smallest first.
func branchAndBound[E scalar.Element](c *call, family direct.Family[E]) core.Status {
	var groups []*group[E]
	tally := func() (chosen []int, value, upper *big.Int) {
		value, upper = new(big.Int), new(big.Int)
		for _, g := range groups {
			chosen = append(chosen, pick(g.members, g.best)...)
			value.Add(value, g.value)
			upper.Add(upper, g.upper())
		}
		return chosen, value, smaller(upper, c.upper)
	}
	// What the other components already have, this one cannot have as well.
	limit := func(g *group[E]) {
		_, value, _ := tally()
		others := value.Sub(value, g.value)
		g.ceiling = others.Sub(c.upper, others)
	}
	status := run.Guard(func() run.Status {
		c.run.Check()
		groups = newGroups(c, family, func() {
			_, value, upper := tally()
			c.report(larger(value, c.value), upper)
		})
		for _, g := range groups {
			g.round(pick(pick(c.result.X.Floats, c.wanted), g.members))
		}
		for _, g := range groups {
			limit(g)
			g.improve()
		}
		for _, g := range groups {
			limit(g)
			g.search()
		}
		return core.Optimal
	})
	if groups == nil {
		return status
	}

	chosen, _, upper := tally()
	sound := offerChecked(c, family, chosen)
	c.upper = larger(upper, c.value)
	switch {
	case status != core.Optimal:
		return status
	case !sound:
		return core.Stalled
	}
	c.ground = Search
	return core.Optimal
}

func newGroups[E scalar.Element](c *call, family direct.Family[E], report func()) (groups []*group[E]) {
	components, rng := family.Components(c.run), c.options.Random()
	slices.SortStableFunc(components, func(a, b []int) int { return len(a) - len(b) })
	slack := new(big.Int).Quo(c.weights.slack(c.options.Eps), big.NewInt(int64(len(components))))
	steps := c.stepCuts(c.result)
	for _, members := range components {
		numbers := pick(c.wanted, members)
		g := &group[E]{
			run: c.run, rng: rng, report: report, members: members, family: family.Select(members),
			dims: pick(c.dims, numbers), weights: c.weights.of(numbers), slack: slack,
			value: new(big.Int), discarded: new(big.Int), ceiling: c.upper, lpCost: lpCostInFloats,
		}
		if c.options.Field != 0 {
			g.lpCost = lpCostModulo
		}
		g.flagCuts = func(chosen, live []int) []cut { return c.flagCuts(numbers, chosen, live) }
		g.root = g.family.Quotient()
		g.open = []*node[E]{{live: g.root.Live, quotient: g.root, bound: g.weights.total(g.root.Live)}}
		for _, step := range steps {
			g.open[0].cuts = append(g.open[0].cuts, cut{pick(step.meets, numbers), step.size})
		}
		groups = append(groups, g)
	}
	return groups
}

// stepCuts returns the inequalities of the steps on which an LP's upper bound rests.
func (c *call) stepCuts(result *core.Result) (cuts []cut) {
	if !c.trusts(result) {
		return nil
	}
	for i, d := range result.Dims {
		if result.Multipliers.Floats[i] > 0 {
			cuts = append(cuts, cut{result.Meets(i), d})
		}
	}
	return cuts
}

// flagCuts solves the packing LP of a node, in a group that has the subspaces of the given numbers.
// The chosen ones get weights so great that the LP takes them whole, which is to solve it in the quotient.
// The cuts are valid whatever the weights, so those need not be accurate.
func (c *call) flagCuts(numbers, chosen, live []int) (cuts []cut) {
	weights, top := make([]int, len(c.dims)), 0
	for _, k := range pick(numbers, live) {
		weights[k] = c.weights.shortened(k)
		top = max(top, weights[k])
	}
	for _, k := range pick(numbers, chosen) {
		weights[k] = top * c.dims[k]
	}
	const gap = 1e-3 // as a share of the greatest weight
	o := c.options
	o.Eps = gap * float64(max(top, 1))
	if c.read() != nil {
		return nil
	}
	result, err := c.subspaces.Solve(c.run.Inner(), core.Whole(weights...), c.ones(), o)
	if err != nil {
		return nil
	}
	for _, step := range c.stepCuts(result) {
		local := cut{pick(step.meets, numbers), step.size}
		for _, k := range chosen {
			local = local.after(k)
		}
		if local.size >= 0 { // else floats disagree on whether the chosen subspaces fit
			cuts = append(cuts, local)
		}
	}
	return cuts
}
