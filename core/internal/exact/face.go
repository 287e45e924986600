package exact

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
)

// face is an affine space, with a float point near it.
type face struct {
	integer.Echelon            // the equations: the coefficients in the order of free, then the right side
	free            []int      // the unknowns, those with the most room first
	fixed           []*big.Rat // every variable; the free ones are overwritten
	guide           []float64
	unit            *big.Rat // what 1 in guide stands for
}

// newFace takes the equations Σ a[j, i]·variable[j] = targets[i], for the columns i that have a target.
// Variables with positive room are unknown, and the others keep their value in fixed.
func newFace(z *integer.Ring, a lp.Sparse, targets, fixed []*big.Rat, guide, room []float64, unit *big.Rat) *face {
	f := &face{fixed: fixed, guide: guide, unit: unit}
	for j, r := range room {
		if r > 0 {
			f.free = append(f.free, j)
		}
	}
	slices.SortStableFunc(f.free, func(i, j int) int { return cmp.Compare(room[j], room[i]) })
	place := make([]int, len(room))
	for at, j := range f.free {
		place[j] = at
	}
	for i, target := range targets {
		if target == nil || len(f.Rows) == len(f.free) {
			continue
		}
		row, rest := integer.NewVector(len(f.free)+1), new(big.Rat).Set(target)
		variables, values := a.Column(i)
		for at, j := range variables {
			if room[j] > 0 {
				row[place[j]].SetInt64(int64(values[at]))
			} else if fixed[j].Sign() != 0 {
				rest.Sub(rest, new(big.Rat).Mul(fixed[j], big.NewRat(int64(values[at]), 1)))
			}
		}
		for j := 0; !rest.IsInt() && j < len(f.free); j++ {
			row[j].Mul(&row[j], rest.Denom())
		}
		row[len(f.free)].Set(rest.Num())
		z.Extend(&f.Echelon, row, len(f.free))
	}
	return f
}

// grids are the denominators to which the loose coordinates of a face are rounded, the simplest first.
var grids = []int64{2, 12, 240, 1 << 12 * 15, 1 << 24, 1 << 40}

// round returns the point of the face whose loose coordinates are the guide's, rounded to the grid.
func (f *face) round(z *integer.Ring, grid int64) []*big.Rat {
	values := integer.Zeros(len(f.free) + 1)
	for at, j := range f.free {
		if !slices.Contains(f.Leads, at) {
			values[at].Mul(f.unit, big.NewRat(int64(math.Round(f.guide[j]*float64(grid))), grid))
		}
	}
	values[len(f.free)].SetInt64(-1)
	// The unknowns found so far are point/scale.
	point, scale := integer.Integers(values)
	var sum, g, factor big.Int
	for i, lead := range slices.Backward(f.Leads) {
		row := f.Rows[i]
		z.Dot(&sum, row, point)
		if factor.Quo(&row[lead], g.GCD(nil, nil, &sum, &row[lead])); factor.Cmp(one) != 0 {
			for j := range point {
				point[j].Mul(&point[j], &factor)
			}
			scale.Mul(scale, &factor)
		}
		point[lead].Neg(sum.Quo(&sum, &g))
	}
	out := slices.Clone(f.fixed)
	for at, j := range f.free {
		out[j] = new(big.Rat).SetFrac(&point[at], scale)
	}
	return out
}

// primalFace returns the optimal face that a float solution of the unnested LP suggests.
func (p program) primalFace(z *integer.Ring, s lp.Solution) *face {
	guide := s.X
	_, caps, _ := p.floats()
	fixed, room := integer.Zeros(len(guide)), make([]float64, len(guide))
	for k, reduced := range s.Reduced {
		if reduced > 0 {
			fixed[k] = p.Caps[k]
		} else if reduced == 0 {
			room[k] = max(min(guide[k], caps[k]-guide[k]), 1e-30)
		}
	}
	targets := make([]*big.Rat, len(p.sizes))
	for i, price := range s.Prices {
		if price > 0 {
			targets[i] = big.NewRat(int64(p.sizes[i]), 1)
		}
	}
	return newFace(z, p.a.Transpose(), targets, fixed, guide, room, unity)
}

// roundPrices returns the simplest prices near those of s that accept takes, or nil.
// The prices that are positive in s are the unknowns.
func (p program) roundPrices(z *integer.Ring, s lp.Solution, accept func(prices []*big.Rat) bool) []*big.Rat {
	targets := make([]*big.Rat, len(p.Weights))
	for k, reduced := range s.Reduced {
		if reduced == 0 {
			targets[k] = p.Weights[k]
		}
	}
	_, _, unit := p.floats()
	guide := slices.Clone(s.Prices)
	if scale, _ := unit.Float64(); 1 <= scale && scale <= 1000 { // the weights' own units are simpler
		for i := range guide {
			guide[i] *= scale
		}
		unit = unity
	}
	f := newFace(z, p.a, targets, integer.Zeros(len(p.sizes)), guide, s.Prices, unit)
	for _, grid := range grids {
		prices := f.round(z, grid)
		if !slices.ContainsFunc(prices, func(q *big.Rat) bool { return q.Sign() < 0 }) && accept(prices) {
			return prices
		}
	}
	return nil
}
