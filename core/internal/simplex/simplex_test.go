package simplex

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/integer"
)

type program struct {
	weights, caps []*big.Rat
	rows          []Inequality
}

// randomProgram has many ties, and every third one has capacities that floats cannot tell from halves.
func randomProgram(m, count int, rng *rand.Rand) (p program) {
	tiny := new(big.Rat).SetFrac(big.NewInt(rng.Int64N(3)/2), new(big.Int).Lsh(big.NewInt(1), 100))
	for range m {
		p.weights = append(p.weights, big.NewRat(rng.Int64N(5), 1+rng.Int64N(2)))
		p.caps = append(p.caps, new(big.Rat).Sub(big.NewRat(1+rng.Int64N(2), 2), tiny))
	}
	for range count {
		q := Inequality{Size: 1 + rng.IntN(4)}
		for range m {
			q.Meets = append(q.Meets, rng.IntN(q.Size+1))
		}
		p.rows = append(p.rows, q)
	}
	return p
}

func (p program) at(i int) Inequality { return p.rows[i] }

func fractions(entries []int) (out []*big.Rat) {
	for _, entry := range entries {
		out = append(out, big.NewRat(int64(entry), 1))
	}
	return out
}

func (p program) feasible(x []*big.Rat) bool {
	for k, share := range x {
		if share.Sign() < 0 || share.Cmp(p.caps[k]) > 0 {
			return false
		}
	}
	return !slices.ContainsFunc(p.rows, func(q Inequality) bool {
		return integer.Dot(fractions(q.Meets), x).Cmp(big.NewRat(int64(q.Size), 1)) > 0
	})
}

// naiveOptimum solves every square system of constraints, and keeps the best feasible solution.
func (p program) naiveOptimum() *big.Rat {
	m, best := len(p.caps), new(big.Rat)
	var equations integer.Rows
	add := func(left []int, right *big.Rat) {
		row, _ := integer.Integers(append(fractions(left), right))
		equations = append(equations, row)
	}
	for _, q := range p.rows {
		add(q.Meets, big.NewRat(int64(q.Size), 1))
	}
	for k, limit := range p.caps {
		axis := make([]int, m)
		axis[k] = 1
		add(axis, limit)
		add(axis, new(big.Rat))
	}
	for subset := range uint(1) << len(equations) {
		var system integer.Rows
		for i := 0; bits.OnesCount(subset) == m && i < len(equations); i++ {
			if subset>>i&1 == 1 {
				system = append(system, equations[i].Clone())
			}
		}
		if system = new(integer.Ring).Reduced(system); len(system) < m || system[m-1].Lead() == m {
			continue
		}
		x := integer.Zeros(m)
		for k, row := range system {
			x[k].SetFrac(&row[m], &row[k])
		}
		if value := integer.Dot(x, p.weights); value.Cmp(best) > 0 && p.feasible(x) {
			best = value
		}
	}
	return best
}

// cost returns that of the dual solution, or nil if it is not feasible.
func (p program) cost(s *Method) *big.Rat {
	multipliers, y := s.Duals(len(p.rows))
	cost := integer.Dot(y, p.caps)
	for i, q := range p.rows {
		cost.Add(cost, new(big.Rat).Mul(multipliers[i], big.NewRat(int64(q.Size), 1)))
	}
	for k, weight := range p.weights {
		var column []int
		for _, q := range p.rows {
			column = append(column, q.Meets[k])
		}
		if hit := integer.Dot(fractions(column), multipliers); hit.Add(hit, y[k]).Cmp(weight) < 0 {
			return nil
		}
	}
	if slices.ContainsFunc(slices.Concat(multipliers, y), func(q *big.Rat) bool { return q.Sign() < 0 }) {
		return nil
	}
	return cost
}

func TestTheOptimumIsThatOfTheBestVertex(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		p := randomProgram(1+rng.IntN(3), 1+rng.IntN(5), rng)
		s := New(nil, p.weights, p.caps, rng)
		s.Solve(len(p.rows), p.at)
		if got, want := integer.Dot(s.Point().Fractions(), p.weights), p.naiveOptimum(); got.Cmp(want) != 0 {
			t.Fatalf("%v: got %v, want %v", p, got, want)
		}
	}
}

func TestBothSolutionsProveEachOtherAsInequalitiesArrive(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 40 {
		all := randomProgram(1+rng.IntN(25), 30, rng)
		s := New(nil, all.weights, all.caps, rng)
		for _, count := range []int{0, 3, 30} {
			p := program{all.weights, all.caps, all.rows[:count]}
			curved := NewCurved(nil, p.weights, p.caps, rng)
			s.Solve(count, p.at)
			curved.Solve(count, p.at)
			x := s.Point().Fractions()
			for _, cost := range []*big.Rat{p.cost(s), p.cost(curved)} {
				if !p.feasible(x) || cost == nil || cost.Cmp(integer.Dot(x, p.weights)) != 0 {
					t.Fatalf("%v: x is %v, and the dual costs %v", p, x, cost)
				}
			}
		}
	}
}

func TestTheCurvedDualPrefersLargeSizes(t *testing.T) {
	p := program{fractions([]int{1, 1}), fractions([]int{1, 1}), []Inequality{{[]int{1, 1}, 1}, {[]int{3, 3}, 3}, {[]int{2, 2}, 2}}}
	s := NewCurved(nil, p.weights, p.caps, rand.New(rand.NewPCG(3, 3)))
	s.Solve(len(p.rows), p.at)
	if multipliers, _ := s.Duals(len(p.rows)); multipliers[1].Cmp(big.NewRat(1, 3)) != 0 {
		t.Errorf("the multipliers are %v", multipliers)
	}
}

func TestAPointRoundsToAGrid(t *testing.T) {
	x := NewPoint([]*big.Rat{big.NewRat(1, 3), big.NewRat(1, 2), new(big.Rat)})
	if x.Grid() != 6 || !slices.Equal(x.Floor(4), []int{1, 2, 0}) || !slices.Equal(x.Ceiling(4), []int{2, 2, 0}) {
		t.Errorf("got %d, %v and %v", x.Grid(), x.Floor(4), x.Ceiling(4))
	}
}
