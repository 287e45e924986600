// Package lp solves packing LPs in floating point, by a primal-dual interior-point method.
//
// Such a method ends in the relative interior of both optimal faces (Goldman and Tucker's strict
// complementarity). The solver needs that: a vertex would hide which constraints are always tight.
package lp

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// Sparse is a matrix by columns: column k has Value[i] in row Index[i], for Start[k] ≤ i < Start[k+1].
// The rows of a column increase.
type Sparse struct {
	Rows  int
	Start []int
	Index []int
	Value []float64
}

// NewSparse returns a matrix with no columns and room for the given number of them and of entries.
func NewSparse(rows, cols, entries int) Sparse {
	return Sparse{rows, make([]int, 1, cols+1), make([]int, 0, entries), make([]float64, 0, entries)}
}

// Cols returns the number of finished columns.
func (a *Sparse) Cols() int { return len(a.Start) - 1 }

// Add appends an entry to the unfinished column.
func (a *Sparse) Add(row int, value float64) {
	a.Index, a.Value = append(a.Index, row), append(a.Value, value)
}

// Finish ends the unfinished column.
func (a *Sparse) Finish() { a.Start = append(a.Start, len(a.Index)) }

// AddCounts appends the column that counts how often each row occurs in a sorted list.
func (a *Sparse) AddCounts(rows []int) {
	for i, row := range rows {
		if i > 0 && row == rows[i-1] {
			a.Value[len(a.Value)-1]++
		} else {
			a.Add(row, 1)
		}
	}
	a.Finish()
}

// Column returns the rows and values of column k.
func (a *Sparse) Column(k int) ([]int, []float64) {
	lo, hi := a.Start[k], a.Start[k+1]
	return a.Index[lo:hi], a.Value[lo:hi]
}

// Dot returns the inner product of column k with y.
func (a *Sparse) Dot(k int, y []float64) (sum float64) {
	rows, values := a.Column(k)
	for i, row := range rows {
		sum += values[i] * y[row]
	}
	return sum
}

// Axpy adds alpha times column k to y.
func (a *Sparse) Axpy(k int, alpha float64, y []float64) {
	rows, values := a.Column(k)
	for i, row := range rows {
		y[row] += alpha * values[i]
	}
}

// Transpose returns the transposed matrix.
func (a *Sparse) Transpose() Sparse {
	t := Sparse{a.Cols(), make([]int, a.Rows+2), make([]int, len(a.Index)), make([]float64, len(a.Index))}
	for _, row := range a.Index {
		t.Start[row+2]++
	}
	for i := range a.Rows {
		t.Start[i+2] += t.Start[i+1]
	}
	for k := range a.Cols() {
		rows, values := a.Column(k)
		for i, row := range rows {
			t.Index[t.Start[row+1]], t.Value[t.Start[row+1]] = k, values[i]
			t.Start[row+1]++
		}
	}
	t.Start = t.Start[:a.Rows+1]
	return t
}

// Packing is: maximise Weights·x subject to A·x ≤ Sizes and 0 ≤ x ≤ Caps.
// A and Weights are nonnegative, and Sizes and Caps positive. A cap may be +Inf, unless its column is zero.
type Packing struct {
	A                    Sparse
	Sizes, Weights, Caps []float64
	// Nested replaces each constraint by its sum with all earlier ones, as the steps of a flag do.
	// The prices then decrease.
	Nested bool
	// Accuracy, if not zero, is the error in the optimum from which the LP is solved again in twice the precision.
	Accuracy float64
}

// Solution is a strictly complementary pair, accurate to rounding.
type Solution struct {
	X           []float64
	Multipliers []float64 // of the constraints; exactly zero where some optimal x has slack
	Prices      []float64 // of the rows of A: the multipliers, or if Nested their sums from each one on
	Reduced     []float64 // weight less price of each column; exactly zero where x can lie inside its bounds
}

// Solve returns the solution. If watch is not nil, it is given x and the prices before every
// iteration. They are feasible but for the errors of the steps, which are small beside the gap.
func (p *Packing) Solve(r *run.Run, watch func(x, prices []float64)) Solution {
	m, rows := p.A.Cols(), p.A.Rows
	unit := 0.0
	for _, c := range p.Weights {
		unit = max(unit, c)
	}
	s := Solution{make([]float64, m), make([]float64, rows), make([]float64, rows), make([]float64, m)}
	if unit == 0 {
		return s
	}
	var f form = primalForm{p}
	tall := !p.Nested && p.prefersDual()
	if tall {
		f = dualForm{p}
	}
	method := f.build(p.interiorPoint(unit), unit)
	if watch != nil {
		method.watch = func() {
			f.read(method, unit, &s)
			watch(s.X, s.Prices)
		}
	}
	method.large = !p.Nested && min(rows, m) > smallestCore
	method.solve(r)
	if p.Accuracy > 0 && !method.large && unit*method.violation() > p.Accuracy {
		method = f.build(p.interiorPoint(unit), unit)
		method.precise = true
		method.solve(r)
	}
	method.settle(tall)
	f.read(method, unit, &s)
	return s
}

// Slacks returns those of the constraints at the x that maximises Weights·x − bend·‖x‖²/2, and ‖x‖².
// That x is unique, so the maximum falls with every constraint that it violates, and needs none that has slack.
func (p *Packing) Slacks(r *run.Run, bend float64) (slacks []float64, square float64) {
	m, unit := p.A.Cols(), max(slices.Max(p.Weights), bend)
	method := primalForm{p}.build(p.interiorPoint(unit), unit)
	method.bend = make([]float64, method.a.Cols())
	for k := range m {
		method.bend[k] = bend / unit
		method.z[k] += method.bend[k] * method.x[k]
	}
	method.solve(r)
	return method.x[m : m+p.A.Rows], dense.Dot(method.x[:m], method.x)
}

// point is a strictly feasible pair, with weights divided by their maximum.
type point struct {
	x, slack            []float64
	prices, multipliers []float64
	surplus, y          []float64 // price + y − surplus = weight
}

func (p *Packing) interiorPoint(unit float64) point {
	m, rows := p.A.Cols(), p.A.Rows
	vector := func(n int) []float64 { return make([]float64, n) }
	v := point{vector(m), vector(rows), vector(rows), vector(rows), vector(m), vector(m)}
	load, price := vector(rows), 0.0
	for k := range m {
		p.A.Axpy(k, 1, load)
	}
	copy(v.slack, p.Sizes)
	for k := range m {
		index, values := p.A.Column(k)
		v.x[k] = min(p.Caps[k], 1) / 2
		size := 0.0
		for i, row := range index {
			v.x[k] = min(v.x[k], 0.7*p.Sizes[row]/load[row])
			size += values[i]
		}
		p.A.Axpy(k, -v.x[k], v.slack)
		price = max(price, 1.5*p.Weights[k]/unit/max(size, 1))
	}
	for i := range rows {
		v.prices[i], v.multipliers[i] = price, price
		if p.Nested && i > 0 {
			v.slack[i] += v.slack[i-1]
		}
	}
	for i := rows - 2; p.Nested && i >= 0; i-- {
		v.multipliers[i] = price / float64(rows)
		v.prices[i] = v.prices[i+1] + v.multipliers[i]
	}
	for k := range m {
		excess := p.A.Dot(k, v.prices) - p.Weights[k]/unit
		if !math.IsInf(p.Caps[k], 1) {
			v.y[k] = max(0, -excess) + (math.Abs(excess)+price)*v.x[k]/p.Caps[k]
		}
		v.surplus[k] = excess + v.y[k]
	}
	return v
}
