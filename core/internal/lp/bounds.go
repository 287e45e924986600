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

// Cover completes prices to a feasible dual solution, and returns an upper bound on its cost.
// A column without a cap gets no y: the prices rise until they cover it.
func (p *Packing) Cover(prices []float64) (raised, y []float64, cost float64) {
	raised, y = make([]float64, len(prices)), make([]float64, p.A.Cols())
	// If Nested, rows of one price rise together, so that no step gains a multiplier.
	group, lifted := make([]int, len(prices)), make([]float64, len(prices))
	for i, price := range prices {
		if raised[i], group[i] = simplify(price), i; p.Nested && i > 0 && raised[i] >= raised[i-1] {
			raised[i], group[i] = raised[i-1], group[i-1]
		}
	}
	for k, limit := range p.Caps {
		rows, values := p.A.Column(k)
		short, dearest := sumUp{high: p.Weights[k]}, 0
		for i, row := range rows {
			if short.add(MulUp(-values[i], raised[row])); raised[row] > raised[rows[dearest]] {
				dearest = i
			}
		}
		if y[k] = max(0, short.total()); y[k] > 0 && math.IsInf(limit, 1) {
			at := group[rows[dearest]]
			lifted[at], y[k] = max(lifted[at], AddUp(raised[at], math.Nextafter(y[k]/values[dearest], math.Inf(1)))), 0
		}
	}
	for i := len(raised) - 1; i >= 0; i-- {
		if raised[i] = max(raised[i], lifted[group[i]]); p.Nested && i+1 < len(raised) {
			raised[i] = max(raised[i], raised[i+1])
		}
	}

	var sum sumUp
	multipliers, size := raised, 0.0
	if p.Nested {
		multipliers = Multipliers(raised)
	}
	for i, v := range multipliers {
		if !p.Nested {
			size = 0
		}
		size += p.Sizes[i]
		sum.add(MulUp(v, size))
	}
	for k, v := range y {
		if v > 0 {
			sum.add(MulUp(v, p.Caps[k]))
		}
	}
	return raised, y, sum.total()
}

// Uncapped returns the caps with +Inf for each 1, which the subspace itself implies.
func Uncapped(caps []float64) []float64 {
	out := slices.Clone(caps)
	for k, u := range out {
		if u >= 1 {
			out[k] = math.Inf(1)
		}
	}
	return out
}

// Multipliers returns those of the nested constraints whose rows have at least the given falling prices.
func Multipliers(prices []float64) []float64 {
	out := slices.Clone(prices)
	for i := range len(out) - 1 {
		out[i] = AddUp(prices[i], -prices[i+1])
	}
	return out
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

// Load returns the largest entry of A·x, rounded to nearest.
func (a *Sparse) Load(x []float64) float64 {
	loads := make([]float64, a.Rows)
	for k, v := range x {
		a.Axpy(k, v, loads)
	}
	return slices.Max(loads)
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
