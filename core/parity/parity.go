// Package parity solves fractional linear matroid parity: the packing LP of planes.
//
// The vertices of its polytope are half-integral (Vande Vate; Gijswijt and Pap), and for unit
// weights the optimum is the least cost of a nested 2-cover (Hirai, section 4.1).
//
// Exact planes of equal weight need no LP: one random matrix gives the matching and the cover (algebraic.go).
// Otherwise the LP is solved, and the same matrix, made of the graded pieces, finds a matching in its
// optimal face (face.go).
package parity

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/whole"
)

// Matching is a half-integral fractional matching. It is optimal unless the status says otherwise.
type Matching struct {
	core.Outcome
	Value, X core.Numbers
	// Cover has, for unit weights, bases of X ⊆ Y with dim(S ∩ X) + dim(S ∩ Y) ≥ 2 for every plane S,
	// and dim X + dim Y = 2·Value.
	Cover []core.Matrix
	// Result proves the upper bound, and Feasibility, which has X as its capacities, that X is a matching.
	// After an early end, Feasibility is nil if it would have taken long.
	Result, Feasibility *core.Result
}

const (
	// draws bounds the random matrices of one stage. Each fails with a chance of a few percent at the most.
	draws = 12
	// graceSeconds is how long a run that has ended may still take to prove a matching.
	graceSeconds = 0.5
)

// solver holds one call.
type solver struct {
	run       *run.Run
	options   core.Options
	planes    *core.Problem
	weights   core.Numbers
	exact     *whole.Family   // nil if the planes are floats that only approximate
	subspaces *core.Subspaces // nil until an LP is solved
}

// Solve returns an optimal matching of the planes.
func Solve(planes *core.Problem, o core.Options) (*Matching, error) {
	return core.Run(o, func(r *run.Run) (*Matching, error) {
		if planes.Capacities.Len() > 0 {
			return nil, errors.New("capacities do not apply to matroid parity")
		}
		exact, err := planes.Whole(r, o)
		if err != nil {
			return nil, err
		}
		s, err := newSolver(r, planes, exact, o)
		if err != nil {
			return nil, err
		}
		m, err := s.solve()
		if err != nil {
			return nil, err
		}
		if s.exact != nil && !o.IsExact() && m.Status == core.Stalled {
			m = s.retryExactly(m)
		}
		m.Message = s.describe(m)
		return m, nil
	})
}

func (s *solver) describe(m *Matching) string {
	value := m.Value.Floats[0]
	switch {
	case m.Status != core.Optimal:
		return fmt.Sprintf("%s; the matching has the value %.15g, and the optimum lies between %.15g and %.15g",
			core.Explain(m.Status), value, max(value, m.Result.Lower()), m.Result.Upper())
	case s.step() == nil && m.Result.Upper()-value > s.options.Eps && !s.options.IsExact():
		return fmt.Sprintf("the matching is optimal to within %.2g; at these weights floats cannot reach eps", m.Result.Upper()-value)
	}
	return "the matching is optimal"
}

// Relax returns the solved LP of a problem, given its Whole, if it is one of planes that need no engine.
// Otherwise it returns nil.
func Relax(r *run.Run, p *core.Problem, exact *whole.Family, o core.Options) (*core.Result, error) {
	s, err := newSolver(r, p, exact, o)
	if err != nil || !s.isAlgebraic() {
		return nil, err
	}
	m, err := s.solveAlgebraically()
	if m == nil {
		return nil, err
	}
	return m.Result, nil
}

func newSolver(r *run.Run, planes *core.Problem, exact *whole.Family, o core.Options) (*solver, error) {
	s := &solver{run: r, options: o, planes: planes, weights: planes.Weights, exact: exact}
	if s.weights.Len() == 0 {
		s.weights = core.Whole(slices.Repeat([]int{1}, planes.Len())...)
	}
	return s, core.CheckList("weights", s.weights, planes.Len(), o.IsExact())
}

// solve returns a matching, with its cover if it is optimal.
func (s *solver) solve() (*Matching, error) {
	m, err := s.match()
	if err == nil && m.Status == core.Optimal {
		m.Status = m.findCover()
	}
	return m, err
}

// retryExactly returns an optimal matching of exact planes that floats could not resolve, or else the one that they found.
func (s *solver) retryExactly(stalled *Matching) *Matching {
	s.options.Sharp = true
	if m, err := s.solve(); err == nil && m.Status == core.Optimal {
		return m
	}
	return stalled
}

func (s *solver) match() (m *Matching, err error) {
	if s.exact != nil {
		if err := checkPlanes(s.exact.Dims()); err != nil {
			return nil, err
		}
	}
	if s.isAlgebraic() {
		if m, err := s.solveAlgebraically(); m != nil || err != nil {
			return m, err
		}
	}
	if s.subspaces, err = core.Read(s.run, s.planes, s.options); err != nil {
		return nil, err
	}
	if err := checkPlanes(s.subspaces.Dims()); err != nil {
		return nil, err
	}
	return s.solveByLP()
}

func checkPlanes(dims []int) error {
	if k := slices.IndexFunc(dims, isNoPlane); k >= 0 {
		return fmt.Errorf("planes[%d] has dimension %d; it must be a plane", k, dims[k])
	}
	return nil
}

func isNoPlane(dimension int) bool { return dimension != 2 }

// shares returns halves/2.
func shares(halves []int) core.Numbers {
	x := make([]*big.Rat, len(halves))
	for k, half := range halves {
		x[k] = big.NewRat(int64(half), 2)
	}
	return core.Rationals(x...)
}

// value returns the weight of halves/2.
func (s *solver) value(halves []int) *big.Rat {
	return integer.Dot(shares(halves).Exact, s.weights.Values())
}

// matching returns halves/2 as an answer.
func (s *solver) matching(halves []int, status core.Status, result, feasibility *core.Result) *Matching {
	m := &Matching{Outcome: result.Outcome, Value: core.Rationals(s.value(halves)), X: shares(halves), Result: result, Feasibility: feasibility}
	m.Status = status
	if feasibility != nil && len(m.Warnings) == 0 {
		m.Warnings = feasibility.Warnings
	}
	return m
}

// greedy returns the matching that takes whole planes by falling weight, as far as it gets in a moment.
func (s *solver) greedy() []int {
	weights, order := s.weights.Values(), make([]int, s.planes.Len())
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(j, k int) int { return weights[k].Cmp(weights[j]) })

	var taken []int
	switch r := s.run.Unlimited().Within(graceSeconds); {
	case s.exact == nil:
		taken, _ = s.subspaces.Floats(s.options).Greedy(r, order)
	case s.exact.AreSets():
		taken = s.graph().greedy(order)
	default:
		taken, _ = s.exact.Image(0, s.options.Random()).Greedy(r, order)
	}
	halves := make([]int, len(order))
	for _, k := range taken {
		halves[k] = 2
	}
	return halves
}
