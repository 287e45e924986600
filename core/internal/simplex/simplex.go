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
	basic, nonbasic  []int // variable k < m is x_k, and m + i is the slack of inequality i
	flipped          []bool
	curved           bool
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

// curveBits makes the ε of NewCurved smaller than the inverse of any determinant that occurs in practice.
const curveBits = 256

// NewCurved is New for the LP in which each size d is lowered to d − ε·d². Its dual solution is
// one of the true LP, and among those it has the greatest Σ multiplier·d².
func NewCurved(r *run.Run, weights, caps []*big.Rat, rng *rand.Rand) *Method {
	s := New(r, weights, caps, rng)
	s.curved = true
	s.scale.Lsh(s.scale, curveBits)
	for k := range s.caps {
		s.caps[k].Lsh(&s.caps[k], curveBits)
	}
	return s
}

// bound returns the right side of an inequality, times scale.
func (s *Method) bound(size int) *big.Int {
	d := big.NewInt(int64(size))
	bound := new(big.Int).Set(s.scale)
	if s.curved {
		bound.Sub(bound, d)
	}
	return bound.Mul(bound, d)
}

// constrain adds an inequality under its number.
func (s *Method) constrain(number int, q Inequality) {
	m, coefficients := len(s.caps), q.Meets
	row := integer.NewVector(m + 1)
	var a, t big.Int
	row[m].Set(s.bound(q.Size))
	signed := func(k int) *big.Int {
		if s.flipped[k] {
			return a.SetInt64(int64(-coefficients[k]))
		}
		return a.SetInt64(int64(coefficients[k]))
	}
	for k, flipped := range s.flipped {
		if flipped && coefficients[k] != 0 {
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
				if s.rows[i][j].Sign() != 0 {
					row[j].Sub(&row[j], t.Mul(&a, &s.rows[i][j]))
				}
			}
		}
	}
	s.basic, s.rows = append(s.basic, m+number), append(s.rows, row)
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
	newDet, newShort := short(&det)
	oldDet, oldShort := short(&s.det)
	update := func(row integer.Vector) {
		if same && row[entering].Sign() == 0 {
			return
		}
		s.run.Check()
		factor, inWords := short(&row[entering])
		inWords = inWords && newShort && oldShort
		for j := range row {
			changes := row[entering].Sign() != 0 && pivot[j].Sign() != 0
			if j == entering || !changes && (same || row[j].Sign() == 0) {
				continue
			}
			entry, entryShort := short(&row[j])
			if above, aboveShort := short(&pivot[j]); inWords && entryShort && aboveShort {
				row[j].SetInt64((entry*newDet - factor*above) / oldDet)
				continue
			}
			t.Sub(t.Mul(&row[j], &det), u.Mul(&row[entering], &pivot[j]))
			row[j].QuoRem(&t, &s.det, &rest)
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

// short returns v, and whether it is so short that a sum of two products of its kind fits in a word.
func short(v *big.Int) (int64, bool) {
	switch words := v.Bits(); len(words) {
	case 0:
		return 0, true
	case 1:
		return int64(v.Sign()) * int64(words[0]), words[0] < 1<<31
	}
	return 0, false
}

// Point returns the vertex.
func (s *Method) Point() Point {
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
	return Point{x, new(big.Int).Mul(&s.det, s.scale)}
}

// Duals returns the multipliers of the first count inequalities, and those of the caps.
func (s *Method) Duals(count int) (multipliers, y []*big.Rat) {
	m := len(s.caps)
	all, denominator := integer.Zeros(m+count), new(big.Int).Mul(&s.det, s.costScale)
	for j, k := range s.nonbasic {
		if k >= m || s.flipped[k] {
			all[k].SetFrac(&s.costs[0][j], denominator)
		}
	}
	return all[m:], all[:m]
}
