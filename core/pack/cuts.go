package pack

import (
	"cmp"
	"slices"

	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// cut is an inequality Σ meets[k]·x_k ≤ size that holds for every packing in some part of the search.
// Most come from a subspace X, as Σ dim(S_k ∩ X)·x_k ≤ dim X.
type cut struct {
	meets []int
	size  int
}

// after returns what is left of the inequality once subspace k is chosen.
func (c cut) after(k int) cut { return cut{c.meets, c.size - c.meets[k]} }

// sharpSize returns the size rounded down to a multiple of what divides all the live coefficients,
// and whether the live subspaces could exceed it at all.
func (c cut) sharpSize(live []int) (size int, binding bool) {
	divisor, total := 0, 0
	for _, k := range live {
		total += c.meets[k]
		for rest := c.meets[k]; rest > 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	if total <= c.size {
		return c.size, false
	}
	return c.size - c.size%divisor, true
}

// relaxation is the solved LP of some cuts, with weights as shares of the greatest.
type relaxation struct {
	x       []float64 // by live subspace
	surplus []float64 // by live subspace, at most what choosing it takes off the bound
	bound   float64
	tight   []cut // those that x fills, or nearly
}

// relax solves the LP of the cuts on the live subspaces, none of which exceeds a cut alone.
func relax(r *run.Run, cuts []cut, live []int, shares []float64) relaxation {
	packing := lp.Packing{Weights: pick(shares, live), Caps: slices.Repeat([]float64{1}, len(live))}
	var rows []cut
	for _, c := range cuts {
		if size, binding := c.sharpSize(live); binding {
			rows, packing.Sizes = append(rows, c), append(packing.Sizes, float64(size))
		}
	}
	packing.A = lp.NewSparse(len(rows), len(live), 0)
	for _, k := range live {
		for i, c := range rows {
			if c.meets[k] > 0 {
				packing.A.Add(i, float64(c.meets[k]))
			}
		}
		packing.A.Finish()
	}
	solution := lp.Solution{X: packing.Caps}
	if len(rows) > 0 {
		solution = packing.Solve(r, nil)
	}

	prices, _, bound := packing.Cover(solution.Prices)
	out, loads := relaxation{x: solution.X, bound: bound}, make([]float64, len(rows))
	for i, share := range packing.Weights {
		// The margin is far above the rounding of a sum of positive terms, and of the bound less the surplus.
		const margin = 1e-9
		price := packing.A.Dot(i, prices)
		out.surplus = append(out.surplus, max(0, price-share-margin*(price+bound)))
		packing.A.Axpy(i, solution.X[i], loads)
	}
	for i, c := range rows {
		const near = 0.5 // a cut with more room than this seldom binds further down
		if packing.Sizes[i]-loads[i] < near {
			out.tight = append(out.tight, c)
		}
	}
	return out
}

// conflicts says of each two subspaces whether they meet.
type conflicts [][]bool

// cliques returns cuts that x violates, each of which allows one of some subspaces that meet pairwise.
// It grows a clique greedily from each subspace that no earlier clique has.
func (meet conflicts) cliques(live []int, x []float64) (cuts []cut) {
	const violated = 1.01 // a lesser load is not worth a further row
	if meet == nil {
		return nil
	}
	order := indices(len(live))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(x[j], x[i]) })
	used := make([]bool, len(live))
	for _, seed := range order {
		if used[seed] || x[seed] < violated-1 {
			continue
		}
		members, load := []int{seed}, x[seed]
		for _, i := range order {
			if !slices.ContainsFunc(members, func(j int) bool { return !meet[live[i]][live[j]] }) {
				members, load = append(members, i), load+x[i]
			}
		}
		if load < violated {
			continue
		}
		clique := cut{make([]int, len(meet)), 1}
		for _, i := range members {
			clique.meets[live[i]], used[i] = 1, true
		}
		cuts = append(cuts, clique)
	}
	return cuts
}

// indices returns the numbers below n.
func indices(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}
