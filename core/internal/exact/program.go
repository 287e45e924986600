package exact

import (
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
)

// Objective holds positive weights and caps. A cap of 1 is no cap.
type Objective struct{ Weights, Caps []*big.Rat }

var (
	one   = big.NewInt(1)
	unity = big.NewRat(1, 1)
)

func (o Objective) uncapped(k int) bool { return o.Caps[k].Cmp(unity) >= 0 }

// floats returns the weights divided by unit, the greatest of them, and the caps.
func (o Objective) floats() (weights, caps []float64, unit *big.Rat) {
	const tiny = 1e-30
	unit = slices.MaxFunc(o.Weights, (*big.Rat).Cmp)
	for k, c := range o.Weights {
		weight, _ := new(big.Rat).Quo(c, unit).Float64()
		limit, _ := o.Caps[k].Float64()
		weights, caps = append(weights, max(weight, tiny)), append(caps, max(limit, tiny))
	}
	return weights, caps, unit
}

// program is a packing LP with small integer coefficients: the blocks of a flag, or a set system.
type program struct {
	Objective
	a     lp.Sparse
	sizes []float64
}

func (e *engine) program(g *integer.Graded) program { return e.programOf(g.Cuts, meetsOf(g)) }

// programOf returns the LP of a flag whose steps meet the subspaces in the given dimensions.
func (e *engine) programOf(cuts []int, meets [][]int) program {
	p := program{e.Objective, lp.NewSparse(len(meets), len(e.Spans), 0), make([]float64, len(meets))}
	for k := range e.Spans {
		before := 0
		for b, step := range meets {
			if step[k] > before {
				p.a.Add(b, float64(step[k]-before))
			}
			before = step[k]
		}
		p.a.Finish()
	}
	for b := range p.sizes {
		p.sizes[b] = float64(cuts[b+1] - cuts[b])
	}
	return p
}

// approximate solves the LP in floats, with the weights of Objective.floats.
func (p program) approximate(z *integer.Ring, nested bool) lp.Solution {
	weights, caps, _ := p.floats()
	for k := range caps {
		if p.uncapped(k) {
			caps[k] = math.Inf(1)
		}
	}
	return (&lp.Packing{A: p.a, Sizes: p.sizes, Weights: weights, Caps: caps, Nested: nested}).Solve(z.Run, nil)
}

// cover returns the y that the prices of the rows need, and the cost of both.
// It fails if a column without a cap would need one.
func (p program) cover(prices []*big.Rat) (y []*big.Rat, cost *big.Rat, ok bool) {
	scaled, scale := integer.Integers(slices.Concat(prices, p.Weights))
	var short, t, a big.Int
	y = integer.Zeros(len(p.Weights))
	for k := range y {
		short.Set(&scaled[len(prices)+k])
		rows, values := p.a.Column(k)
		for i, row := range rows {
			short.Sub(&short, t.Mul(a.SetInt64(int64(values[i])), &scaled[row]))
		}
		if short.Sign() > 0 {
			if y[k].SetFrac(&short, scale); p.uncapped(k) {
				return nil, nil, false
			}
		}
	}
	short.SetInt64(0)
	for i, size := range p.sizes {
		short.Add(&short, t.Mul(a.SetInt64(int64(size)), &scaled[i]))
	}
	cost = new(big.Rat).SetFrac(&short, scale)
	return y, cost.Add(cost, integer.Dot(y, p.Caps)), true
}

// loads returns A·x, counting every coefficient as 1 if plain.
func (p program) loads(x []*big.Rat, plain bool) []*big.Rat {
	scaled, scale := integer.Integers(x)
	sums := integer.NewVector(p.a.Rows)
	var t, a big.Int
	for k := range x {
		rows, values := p.a.Column(k)
		for i, row := range rows {
			if a.SetInt64(int64(values[i])); plain {
				a.SetInt64(1)
			}
			sums[row].Add(&sums[row], t.Mul(&a, &scaled[k]))
		}
	}
	return integer.Fractions(sums, scale)
}

func (p program) feasible(x []*big.Rat) bool {
	for k, share := range x {
		if share.Sign() < 0 || share.Cmp(p.Caps[k]) > 0 {
			return false
		}
	}
	for i, load := range p.loads(x, false) {
		if load.Cmp(big.NewRat(int64(p.sizes[i]), 1)) > 0 {
			return false
		}
	}
	return true
}

// shrunk lowers x until the columns that touch any one row have a total of at most 1.
func (p program) shrunk(x []*big.Rat) []*big.Rat {
	loads, out := p.loads(x, true), integer.Zeros(len(x))
	for k := range x {
		most := unity
		rows, _ := p.a.Column(k)
		for _, row := range rows {
			if loads[row].Cmp(most) > 0 {
				most = loads[row]
			}
		}
		out[k].Quo(x[k], most)
	}
	return out
}
