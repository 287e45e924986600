// Package subgradient is the incremental Busemann subgradient method of Hirai's section 3.2.
//
// It minimises f(p, X) = Σ p_i + Σ u_k·max(0, c_k − p·J_k) over complete flags X and prices
// c_max ≥ p_1 ≥ … ≥ p_n ≥ 0, where J_k are the positions at which S_k jumps along X.
// The field enters through the interface Flag alone.
package subgradient

import (
	"math"
	"slices"

	"hitsub/core/internal/run"
)

// Flag is a complete flag over some field, with a family of subspaces to move it by.
type Flag interface {
	// Align chooses a basis v of the flag of which a part spans S_k, and returns the rising
	// positions of that part (the paper's lemma on apartments). The next call overwrites them.
	Align(k int) []int
	// Raise moves the basis vector that Align listed as the i-th from one position up to another.
	// It may be called for rising i.
	Raise(i, from, to int)
}

// Method is the point (p, X) of the building, and the objective.
type Method struct {
	Flag          Flag
	P             []float64
	Weights, Caps []float64
	cMax          float64
}

// New starts at p = 0 (step 0).
func New(f Flag, n int, weights, caps []float64) *Method {
	return &Method{f, make([]float64, n), weights, caps, slices.Max(weights)}
}

// PaperStep returns the step size t_i (step 1).
func (m *Method) PaperStep(i int) float64 {
	return m.cMax / (float64(len(m.Weights)+1) * math.Ceil(math.Sqrt(float64(i+1))))
}

// GeometricStep returns step i of count that fall from c_max/10 to c_max/10⁴. It has no guarantee,
// but ends several times closer than the paper's rule in a few thousand sweeps.
func (m *Method) GeometricStep(i, count int) float64 {
	return m.cMax / 10 * math.Pow(1e-3, float64(i)/float64(count))
}

// Sweep is step 2, with step size t.
func (m *Method) Sweep(r *run.Run, t float64) {
	for j, p := range m.P { // 2-0
		m.P[j] = max(0, p-t)
	}
	for k, u := range m.Caps {
		if k%32 == 0 || len(m.P) > 256 {
			r.Check()
		}
		jumps := m.Flag.Align(k)       // 2-1
		if m.shortfall(k, jumps) > 0 { // 2-2
			m.raise(jumps, t*u)
		}
	}
}

// shortfall is c_k + b_{S_k}(p, X).
func (m *Method) shortfall(k int, jumps []int) float64 {
	short := m.Weights[k]
	for _, j := range jumps {
		short -= m.P[j]
	}
	return short
}

// raise adds amount to the prices at the given positions (2-3), and sorts the prices again (2-4).
func (m *Method) raise(jumps []int, amount float64) {
	for i, from := range jumps {
		price, to := min(m.cMax, m.P[from]+amount), from
		for ; to > 0 && m.P[to-1] < price; to-- {
			m.P[to] = m.P[to-1]
		}
		m.P[to] = price
		m.Flag.Raise(i, from, to)
	}
}

// Value returns f(p, X).
func (m *Method) Value(r *run.Run) (f float64) {
	for _, p := range m.P {
		f += p
	}
	for k, u := range m.Caps {
		r.Check()
		f += u * max(0, m.shortfall(k, m.Flag.Align(k)))
	}
	return f
}

// Recover moves to a point at which no subspace with u_k = 1 falls short, without raising f
// (the paper's recovery lemma). Its hitting subspace then needs no y for them.
func (m *Method) Recover(r *run.Run) {
	for k, u := range m.Caps {
		r.Check()
		jumps := m.Flag.Align(k)
		if short := m.shortfall(k, jumps); u >= 1 && short > 0 {
			m.raise(jumps[:1], short)
		}
	}
}
