package core

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/refine"
	"hitsub/core/internal/run"
)

// setFamily is a family of coordinate subspaces, each a sorted list of axes. Only coordinate
// subspaces matter for it (the paper's section 5), which leaves the ordinary set packing LP.
type setFamily [][]int

func (f setFamily) dim(k int) int { return len(f[k]) }

// asSets reports whether every vector lies along an axis.
func (p *Problem) asSets(o Options) (f setFamily, ok bool, err error) {
	if o.IsExact() && p.stride() != p.n { // a proof over a number field is always one of restriction
		return nil, false, nil
	}
	axes := p.members
	if !p.sets {
		if axes, err = p.axes(o); axes == nil {
			return nil, false, err
		}
	}
	f = make(setFamily, p.Len())
	axes = slices.Clone(axes)
	for k := range f {
		members := axes[p.start[k]:p.start[k+1]]
		slices.Sort(members)
		if f[k] = slices.Compact(members); len(f[k]) > 0 && f[k][0] < 0 {
			f[k] = f[k][1:]
		}
	}
	return f, true, nil
}

// axes returns the axis of each vector, −1 for a zero vector, or nil if one lies along no axis.
func (p *Problem) axes(o Options) ([]int, error) {
	stride := p.stride()
	axes := make([]int, 0, min(p.start[p.Len()], 16))
	for i := range p.start[p.Len()] {
		axis := -1
		for j := range stride {
			if p.values.sign(i*stride+j) == 0 {
				continue
			}
			// A tiny entry may be noise, which is for the other engines to judge.
			tiny := !o.IsExact() && math.Abs(p.values.Floats[i*stride+j]) < max(o.Tol, 1e-14)
			if axis >= 0 && axis != j*p.n/stride || tiny {
				return nil, nil
			}
			axis = j * p.n / stride
		}
		if o.Field != 0 && o.Modulus == 0 && axis >= 0 {
			if v, err := p.vector(i, o.Field); err != nil {
				return nil, err
			} else if v[axis].Sign() == 0 {
				axis = -1
			}
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// incidence returns the listed sets as columns, with a row for each axis that they use, and those axes.
func (f setFamily) incidence(list []int) (a lp.Sparse, axes []int) {
	axes = slices.Concat(refine.Pick(f, list)...)
	entries := len(axes)
	slices.Sort(axes)
	axes = slices.Compact(axes)
	a = lp.NewSparse(len(axes), len(list), entries)
	for _, k := range list {
		for _, axis := range f[k] {
			row, _ := slices.BinarySearch(axes, axis)
			a.Add(row, 1)
		}
		a.Finish()
	}
	return a, axes
}

func (f setFamily) solve(r *run.Run, into *Result) {
	r.Offset = zeroSubspaceValue(into.problem, f)
	if into.options.IsExact() {
		f.solveExact(r, into)
		return
	}
	o := newFloatObjective(into.problem, f)
	a, axes := f.incidence(o.live)
	packing := lp.Packing{A: a, Sizes: slices.Repeat([]float64{1}, a.Rows), Weights: o.weights, Caps: lp.Uncapped(o.caps)}
	x, prices := slices.Clone(o.caps), make([]float64, a.Rows)
	into.Status = run.Guard(func() run.Status {
		s := packing.Solve(r, func(latestX, latestPrices []float64) {
			copy(x, latestX)
			copy(prices, latestPrices)
			_, _, upper := packing.Cover(prices)
			r.Report(dense.Dot(x, o.weights)/max(1, a.Load(x)), upper)
			r.Next()
		})
		x, prices = s.X, s.Prices
		return Optimal
	})
	a.Shrink(x, o.caps)
	prices, _, _ = packing.Cover(prices)

	// Prices that differ by rounding only are one price.
	byPrice := sortedIndices(a.Rows, func(i, j int) int { return cmp.Compare(prices[j], prices[i]) })
	for at, i := range byPrice {
		if before := byPrice[max(at-1, 0)]; prices[i] > prices[before]*(1-1e-14) {
			prices[i] = prices[before]
		}
	}
	into.setBounds(o, setFlag(into, f, axes, prices, 0, cmp.Compare), x)
}

func (f setFamily) solveExact(r *run.Run, into *Result) {
	live, objective := exactObjective(into.problem, f)
	a, axes := f.incidence(live)
	var answer exact.SetAnswer
	if len(live) > 0 {
		requireFloats(10*min(a.Rows, a.Cols()), max(a.Rows, a.Cols()))
		answer, into.Status = exact.SolveSets(r, a, objective, into.options.Vertex, into.options.Random())
	}
	prices := setFlag(into, f, axes, answer.Prices, new(big.Rat), (*big.Rat).Cmp)
	into.setExactBounds(f, live, exact.Differences(prices), answer.X, answer.Y)
}

func sortedIndices(n int, compare func(i, j int) int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(compare(i, j), i-j) })
	return order
}

// setFlag sets the result's flag to the axes in the order of falling price, and returns the prices
// of its blocks. Axes that are not listed have the price zero.
func setFlag[P any](into *Result, f setFamily, axes []int, prices []P, zero P, compare func(a, b P) int) (byBlock []P) {
	n := into.problem.n
	block := slices.Repeat([]int{-1}, n)
	place := func(axis int, price P) {
		if last := len(byBlock) - 1; last < 0 || compare(price, byBlock[last]) != 0 {
			byBlock, into.Dims = append(byBlock, price), append(into.Dims, 0)
		}
		into.Order = append(into.Order, axis)
		block[axis], into.Dims[len(byBlock)-1] = len(byBlock)-1, len(into.Order)
	}
	for _, i := range sortedIndices(len(axes), func(i, j int) int { return compare(prices[j], prices[i]) }) {
		place(axes[i], prices[i])
	}
	for axis, b := range block {
		if b < 0 {
			place(axis, zero)
		}
	}
	into.pieces = lp.NewSparse(len(byBlock), len(f), 0)
	for _, members := range f {
		blocks := refine.Pick(block, members)
		slices.Sort(blocks)
		into.pieces.AddCounts(blocks)
	}
	return byBlock
}

// Prices returns, for coordinate subspaces, the price of each axis: the fractional cover.
// In floats they are rounded up.
func (r *Result) Prices() Numbers {
	out := Numbers{Floats: make([]float64, len(r.Order))}
	if r.Multipliers.Exact != nil {
		out.Exact = make([]*big.Rat, len(r.Order))
	}
	price := Rationals(new(big.Rat))
	for b, d := range slices.Backward(r.Dims) {
		price = Rationals(new(big.Rat).Add(price.Exact[0], r.Multipliers.Value(b)))
		if out.Exact == nil && new(big.Rat).SetFloat64(price.Floats[0]).Cmp(price.Exact[0]) < 0 {
			price.Floats[0] = math.Nextafter(price.Floats[0], math.Inf(1))
		}
		for at := d - 1; at >= 0 && (b == 0 || at >= r.Dims[b-1]); at-- {
			if out.Floats[r.Order[at]] = price.Floats[0]; out.Exact != nil {
				out.Exact[r.Order[at]] = price.Exact[0]
			}
		}
	}
	return out
}
