package lp

import (
	"math"
	"slices"
)

// form writes a Packing in standard form. The cost of an iteration grows with the number of
// equations, so there is one form with an equation for each row and one for each column.
type form interface {
	build(start point, unit float64) *interior
	// read fills s from the iterate.
	read(method *interior, unit float64, s *Solution)
}

// prefersDual estimates which form has the cheaper normal equations.
func (p *Packing) prefersDual() bool {
	cost := func(a *Sparse) float64 {
		order := float64(a.Rows)
		work := order * math.Pow(min(order, 1000), 2) / 60 // dense work is some twenty times faster
		for k := range a.Cols() {
			work += math.Pow(float64(a.Start[k+1]-a.Start[k]), 2)
		}
		return work
	}
	transposed := p.A.Transpose()
	return cost(&transposed) < cost(&p.A)
}

// primalForm has the variables x and the slacks. Its duals are the prices.
type primalForm struct{ *Packing }

func (p primalForm) build(start point, unit float64) *interior {
	rows := p.A.Rows
	a := Sparse{rows, grown(p.A.Start, rows), grown(p.A.Index, 2*rows), grown(p.A.Value, 2*rows)}
	for i := range rows {
		if a.Add(i, 1); p.Nested && i+1 < rows {
			a.Add(i+1, -1)
		}
		a.Finish()
	}
	caps := slices.Concat(p.Caps, slices.Repeat([]float64{math.Inf(1)}, rows))
	return newInterior(a, p.Sizes, caps, slices.Concat(start.x, start.slack), start.prices,
		slices.Concat(start.surplus, start.multipliers), start.y)
}

// grown returns a copy with room for more entries.
func grown[E any](list []E, more int) []E { return append(make([]E, 0, len(list)+more), list...) }

func (p primalForm) read(method *interior, unit float64, s *Solution) {
	m := p.A.Cols()
	for k := range m {
		s.X[k], s.Reduced[k] = method.x[k], -unit*method.z[k]
		if at := method.capOf[k]; at > 0 {
			if s.Reduced[k] += unit * method.z[at]; method.x[at] == 0 {
				s.X[k] = p.Caps[k]
			}
		}
	}
	for i := p.A.Rows - 1; i >= 0; i-- {
		s.Multipliers[i] = unit * method.z[m+i]
		if s.Prices[i] = s.Multipliers[i]; p.Nested && i+1 < p.A.Rows {
			s.Prices[i] += s.Prices[i+1]
		}
	}
}

// dualForm has the variables prices, surpluses and y. Its duals are −x.
type dualForm struct{ *Packing }

func (p dualForm) build(start point, unit float64) *interior {
	m := p.A.Cols()
	a := p.A.Transpose()
	weights, negated := make([]float64, m), make([]float64, m)
	variables, duals := slices.Concat(start.prices, start.surplus), slices.Concat(start.slack, start.x)
	for k := range m {
		weights[k], negated[k] = p.Weights[k]/unit, -start.x[k]
		a.Add(k, -1)
		a.Finish()
	}
	for k, limit := range p.Caps {
		if !math.IsInf(limit, 1) {
			variables, duals = append(variables, start.y[k]), append(duals, limit-start.x[k])
			a.Add(k, 1)
			a.Finish()
		}
	}
	return newInterior(a, weights, slices.Repeat([]float64{math.Inf(1)}, a.Cols()), variables, negated, duals, nil)
}

func (p dualForm) read(method *interior, unit float64, s *Solution) {
	rows := p.A.Rows
	for i := range rows {
		s.Prices[i] = unit * method.x[i]
	}
	copy(s.Multipliers, s.Prices)
	next := rows + p.A.Cols()
	for k, limit := range p.Caps {
		s.X[k], s.Reduced[k] = method.z[rows+k], -unit*method.x[rows+k]
		if !math.IsInf(limit, 1) {
			if s.Reduced[k] += unit * method.x[next]; method.z[next] == 0 {
				s.X[k] = limit
			}
			next++
		}
	}
}
