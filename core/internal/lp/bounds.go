package lp

import (
	"math"
	"slices"
)

// The functions here round every operation in the safe direction, so their bounds hold exactly.

// AddUp returns the least float that is at least a + b.
func AddUp(a, b float64) float64 {
	sum := a + b
	back := sum - a
	if (a-(sum-back))+(b-back) > 0 {
		return math.Nextafter(sum, math.Inf(1))
	}
	return sum
}

// MulUp returns the least float that is at least a·b.
func MulUp(a, b float64) float64 {
	product := float64(a * b)
	if math.FMA(a, b, -product) > 0 {
		return math.Nextafter(product, math.Inf(1))
	}
	return product
}

// sumUp adds numbers with an error of a few units in the last place, however many there are.
type sumUp struct{ high, low float64 }

func (s *sumUp) add(v float64) {
	sum := s.high + v
	back := sum - s.high
	s.high, s.low = sum, AddUp(s.low, (s.high-(sum-back))+(v-back))
}

func (s *sumUp) total() float64 { return AddUp(s.high, s.low) }

// Value returns a lower bound on Weights·x.
func (p *Packing) Value(x []float64) float64 {
	var negated sumUp
	for k, c := range p.Weights {
		negated.add(MulUp(-c, x[k]))
	}
	return 0 - negated.total()
}

// Cover completes multipliers to a feasible dual solution, and returns an upper bound on its cost.
// A column without a cap gets no y: the multipliers rise until they cover it.
func (p *Packing) Cover(multipliers []float64) (raised, y []float64, cost float64) {
	raised, y = slices.Clone(multipliers), make([]float64, p.A.Cols())
	for i, v := range raised {
		raised[i] = simplify(v)
	}
	prices := make([]float64, len(raised))
	reprice := func() {
		var negated sumUp
		for i := len(raised) - 1; i >= 0; i-- {
			if !p.Nested {
				negated = sumUp{}
			}
			negated.add(-raised[i])
			prices[i] = -negated.total()
		}
	}
	shortfall := func(k int) float64 {
		rows, values := p.A.Column(k)
		short := sumUp{high: p.Weights[k]}
		for i, row := range rows {
			short.add(MulUp(-values[i], prices[row]))
		}
		return max(0, short.total())
	}
	reprice()
	for k := range y {
		for boost := 1.0; math.IsInf(p.Caps[k], 1) && shortfall(k) > 0; boost *= 2 {
			rows, values := p.A.Column(k)
			raised[rows[0]] = AddUp(raised[rows[0]], boost*shortfall(k)/values[0])
			if p.Nested {
				reprice()
			} else {
				prices[rows[0]] = raised[rows[0]]
			}
		}
	}

	var sum sumUp
	size := 0.0
	for i, v := range raised {
		if !p.Nested {
			size = 0
		}
		size += p.Sizes[i]
		sum.add(MulUp(v, size))
	}
	for k := range y {
		if y[k] = shortfall(k); y[k] > 0 {
			sum.add(MulUp(y[k], p.Caps[k]))
		}
	}
	return raised, y, sum.total()
}

// simplify moves v to a multiple of 1/720720, the least common multiple of 1 to 16, if only the
// error of the interior-point method lies between them. Then 1/2 comes out as 0.5.
func simplify(v float64) float64 {
	const grid = 720720
	if near := math.Round(v*grid) / grid; math.Abs(near-v) < 2e-14*v {
		return near
	}
	return v
}

// Shrink lowers x until it is within the caps and A·x ≤ 1.
func (a *Sparse) Shrink(x, caps []float64) {
	for k := range x {
		x[k] = min(simplify(max(x[k], 0)), caps[k])
	}
	loads := make([]sumUp, a.Rows)
	for k, v := range x {
		rows, values := a.Column(k)
		for i, row := range rows {
			loads[row].add(MulUp(values[i], v))
		}
	}
	for k, v := range x {
		rows, _ := a.Column(k)
		for _, row := range rows {
			x[k] = min(x[k], DivideDown(v, loads[row].total()))
		}
	}
}

// DivideDown returns x, divided by load if that exceeds 1, and never rounded up.
func DivideDown(x, load float64) float64 {
	if load <= 1 {
		return x
	}
	return math.Nextafter(x/load, 0)
}
