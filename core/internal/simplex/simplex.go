// Package simplex solves packing LPs in exact arithmetic, by the dual simplex method.
package simplex

import (
	"math/big"
	"math/rand/v2"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// Method solves a packing LP exactly by the dual simplex method, and takes new constraints at any time.
//
// Each row of the tableau is integral and reads det·(its basic variable) = last entry − row·(the
// nonbasic variables). A variable at its cap is replaced by its distance from the cap, so all
// nonbasic variables are zero. A second, random objective breaks ties and so prevents cycling.
type Method struct {
	run              *run.Run
	caps             integer.Vector // times scale
	scale, costScale *big.Int       // the common denominators of the caps and of the weights
	det              big.Int
	rows             integer.Rows
	costs            [2]integer.Vector
	basic, nonbasic  []int // variable k < m is x_k, and m + i is the slack of constraint i
	flipped          []bool
}

// New starts with no constraint but the caps. The weights are not negative.
func New(r *run.Run, weights, caps []*big.Rat, rng *rand.Rand) *Method {
	m := len(weights)
	s := &Method{run: r, nonbasic: make([]int, m), flipped: make([]bool, m)}
	s.det.SetInt64(1)
	s.caps, s.scale = integer.Integers(caps)
	s.costs[0], s.costScale = integer.Integers(weights)
	s.costs[0], s.costs[1] = append(s.costs[0], big.Int{}), integer.NewVector(m+1)
	for k := range m {
		s.nonbasic[k], s.flipped[k] = k, true
		s.costs[1][k].SetInt64(1 + rng.Int64N(1<<40))
	}
	return s
}

// constrain adds Σ coefficients[k]·x_k ≤ size.
func (s *Method) constrain(coefficients []int, size int) {
	m := len(s.caps)
	row := integer.NewVector(m + 1)
	var a, t big.Int
	row[m].Mul(a.SetInt64(int64(size)), s.scale)
	signed := func(k int) *big.Int {
		if s.flipped[k] {
			return a.SetInt64(int64(-coefficients[k]))
		}
		return a.SetInt64(int64(coefficients[k]))
	}
	for k, flipped := range s.flipped {
		if flipped {
			row[m].Add(&row[m], t.Mul(signed(k), &s.caps[k]))
		}
	}
	row[m].Mul(&row[m], &s.det)
	for j, k := range s.nonbasic {
		if k < m {
			row[j].Mul(signed(k), &s.det)
		}
	}
	for i, k := range s.basic {
		if k < m && signed(k).Sign() != 0 {
			for j := range row {
				row[j].Sub(&row[j], t.Mul(&a, &s.rows[i][j]))
			}
		}
	}
	s.basic, s.rows = append(s.basic, m+len(s.rows)), append(s.rows, row)
}

// solve pivots until the basic variables are within their bounds.
func (s *Method) solve() {
	m := len(s.caps)
	var worst, room, left, right big.Int
	for {
		leaving := -1
		worst.SetInt64(0)
		for i, k := range s.basic {
			if k < m {
				if room.Sub(room.Mul(&s.caps[k], &s.det), &s.rows[i][m]); room.Sign() < 0 {
					for j := range m {
						s.rows[i][j].Neg(&s.rows[i][j])
					}
					s.rows[i][m].Set(&room)
					s.flipped[k] = !s.flipped[k]
				}
			}
			if s.rows[i][m].Cmp(&worst) < 0 {
				leaving = i
				worst.Set(&s.rows[i][m])
			}
		}
		if leaving < 0 {
			return
		}
		row, entering := s.rows[leaving], -1
		cheaper := func(j, other int) bool {
			for _, cost := range s.costs {
				if order := left.Mul(&cost[j], &row[other]).Cmp(right.Mul(&cost[other], &row[j])); order != 0 {
					return order > 0
				}
			}
			return false
		}
		for j := range m { // one exists, as x = 0 is feasible
			if row[j].Sign() < 0 && (entering < 0 || cheaper(j, entering)) {
				entering = j
			}
		}
		s.pivot(leaving, entering)
	}
}

func (s *Method) pivot(leaving, entering int) {
	pivot := s.rows[leaving]
	for j := range pivot {
		pivot[j].Neg(&pivot[j])
	}
	var det, t, u, rest big.Int
	det.Set(&pivot[entering])
	pivot[entering].Neg(&s.det)
	same := det.Cmp(&s.det) == 0
	update := func(row integer.Vector) {
		s.run.Check()
		for j := range row {
			changes := row[entering].Sign() != 0 && pivot[j].Sign() != 0
			if j != entering && (changes || !same && row[j].Sign() != 0) {
				t.Sub(t.Mul(&row[j], &det), u.Mul(&row[entering], &pivot[j]))
				row[j].QuoRem(&t, &s.det, &rest)
			}
		}
	}
	for i, row := range s.rows {
		if i != leaving {
			update(row)
		}
	}
	update(s.costs[0])
	update(s.costs[1])
	s.det.Set(&det)
	s.basic[leaving], s.nonbasic[entering] = s.nonbasic[entering], s.basic[leaving]
}

// Point returns the vertex, as numerators over one denominator.
func (s *Method) Point() (integer.Vector, *big.Int) {
	m := len(s.caps)
	x := integer.NewVector(m)
	for i, k := range s.basic {
		if k < m {
			x[k].Set(&s.rows[i][m])
		}
	}
	var full big.Int
	for k, flipped := range s.flipped {
		if flipped {
			x[k].Sub(full.Mul(&s.caps[k], &s.det), &x[k])
		}
	}
	return x, new(big.Int).Mul(&s.det, s.scale)
}

// Duals returns the multipliers of the constraints and of the caps.
func (s *Method) Duals() (multipliers, y []*big.Rat) {
	m := len(s.caps)
	all, denominator := integer.Zeros(m+len(s.rows)), new(big.Int).Mul(&s.det, s.costScale)
	for j, k := range s.nonbasic {
		if k >= m || s.flipped[k] {
			all[k].SetFrac(&s.costs[0][j], denominator)
		}
	}
	return all[m:], all[:m]
}

// Inequality is Σ meets[k]·x_k ≤ size.
type Inequality struct {
	Meets []int
	Size  int
}

// Excess returns the left side less the right, times the denominator of x.
func (q Inequality) Excess(x integer.Vector, denominator *big.Int) *big.Int {
	var a, t big.Int
	sum := new(big.Int).Mul(a.SetInt64(int64(-q.Size)), denominator)
	for k, meet := range q.Meets {
		if meet != 0 && x[k].Sign() != 0 {
			sum.Add(sum, t.Mul(a.SetInt64(int64(meet)), &x[k]))
		}
	}
	return sum
}

// SolveLazily optimises over count inequalities, taking in one at a time the most violated.
// It appends the number of each one taken to active.
func (s *Method) SolveLazily(count int, at func(i int) Inequality, active []int) []int {
	for {
		s.solve()
		x, denominator := s.Point()
		worst, most := -1, new(big.Int)
		for i := range count {
			s.run.Check()
			if excess := at(i).Excess(x, denominator); excess.Cmp(most) > 0 {
				worst, most = i, excess
			}
		}
		if worst < 0 {
			return active
		}
		q := at(worst)
		s.constrain(q.Meets, q.Size)
		active = append(active, worst)
	}
}
