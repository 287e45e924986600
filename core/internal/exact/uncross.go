package exact

import (
	"cmp"
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/simplex"
)

// axis is a vector of the basis of a priced flag. Its rank is an infinitesimal part of its price.
type axis struct {
	vector integer.Vector
	price  *big.Rat
	rank   int
}

func (a axis) compare(b axis) int { return cmp.Or(b.price.Cmp(a.price), b.rank-a.rank) }

// uncross turns the dual solution of the pool's LP into a flag with prices, at the same cost.
// Other tight members of the pool refine the flag, which makes its blocks cheaper to judge.
func (e *engine) uncross(method *simplex.Method, active []int) (*integer.Graded, []*big.Rat) {
	axes := make([]axis, e.N)
	for i, v := range integer.Identity(e.N) {
		axes[i] = axis{vector: v, price: new(big.Rat)}
	}
	multipliers, y := method.Duals()
	used := map[int]bool{}
	for i, multiplier := range multipliers {
		if used[active[i]] = multiplier.Sign() > 0; used[active[i]] {
			e.insert(axes, e.pool.members[active[i]].span, multiplier)
		}
	}
	// The paper's recovery lemma: a subspace without a cap can pay for its y with itself.
	for k, excess := range y {
		if excess.Sign() > 0 && e.uncapped(k) {
			e.insert(axes, e.Spans[k], new(big.Rat).Quo(excess, big.NewRat(int64(len(e.Spans[k])), 1)))
		}
	}
	x, denominator := method.Point()
	budget := 2 * e.N
	for i, m := range slices.Backward(e.pool.members) {
		if budget > 0 && !used[i] && m.Size < e.N && m.Excess(x, denominator).Sign() == 0 {
			e.insert(axes, m.span, new(big.Rat))
			budget--
		}
	}

	var basis integer.Rows
	var prices []*big.Rat
	cuts := cutsOf(axes)
	for _, a := range axes {
		basis = append(basis, a.vector)
	}
	for _, d := range cuts {
		prices = append(prices, axes[d-1].price)
	}
	return e.Grade(e.Spans, e.FlagOf(e.N, basis, cuts)), prices
}

// cutsOf returns the dimensions after which the price falls, and the last.
func cutsOf(axes []axis) (cuts []int) {
	for i, a := range axes {
		if i+1 == len(axes) || a.compare(axes[i+1]) != 0 {
			cuts = append(cuts, i+1)
		}
	}
	return cuts
}

// insert adds a subspace with a multiplier to a priced flag, inside an apartment that holds both.
// By supermodularity, the result hits every subspace at least as well as the two did together.
func (e *engine) insert(axes []axis, span integer.Rows, multiplier *big.Rat) {
	// Zassenhaus's method: where a sum of axes falls in the span, the right half holds that sum.
	var sums integer.Echelon
	for _, v := range span {
		e.Extend(&sums, slices.Concat(v.Clone(), integer.NewVector(e.N)), e.N)
	}
	for i, a := range axes {
		if both := slices.Concat(a.vector.Clone(), a.vector.Clone()); !e.Extend(&sums, both, e.N) {
			axes[i] = axis{both[e.N:], new(big.Rat).Add(a.price, multiplier), a.rank + 1}
		}
	}
	slices.SortStableFunc(axes, axis.compare)

	// The canonical basis of the flag keeps the entries from growing.
	f := integer.Flag{Cuts: append([]int{0}, cutsOf(axes)...)}
	for _, a := range axes {
		f.Basis = append(f.Basis, a.vector)
	}
	for i, v := range e.Canonical(f) {
		axes[i].vector = v
	}
}
