// Package parity solves fractional linear matroid parity: the packing LP of planes.
//
// The vertices of its polytope are half-integral (Vande Vate; Gijswijt and Pap), and for unit
// weights the optimum is the least cost of a nested 2-cover (Hirai, section 4.1).
package parity

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// Matching is a half-integral fractional matching. It is optimal unless the status says otherwise.
type Matching struct {
	core.Outcome
	Value, X core.Numbers
	// Cover has, for unit weights, bases of X ⊆ Y with dim(S ∩ X) + dim(S ∩ Y) ≥ 2 for every plane S,
	// and dim X + dim Y = 2·Value.
	Cover []core.Matrix
	// Result proves the upper bound, and Feasibility, which has X as its capacities, that X is a matching.
	Result, Feasibility *core.Result
}

// attempts bounds the perturbations of the weights; each is 8 times smaller than the last.
const attempts = 8

// Solve returns an optimal matching of the planes.
func Solve(planes *core.Problem, o core.Options) (*Matching, error) {
	return core.Run(o, func(r *run.Run) (*Matching, error) {
		if planes.Capacities.Len() > 0 {
			return nil, errors.New("capacities do not apply to matroid parity")
		}
		subspaces, err := core.Read(r, planes, o)
		if err != nil {
			return nil, err
		}
		ranks := subspaces.Dims()
		if k := slices.IndexFunc(ranks, func(rank int) bool { return rank != 2 }); k >= 0 {
			return nil, fmt.Errorf("planes[%d] has dimension %d; it must be a plane", k, ranks[k])
		}
		// Below this gap, integer weights give the exact value, and the thresholds give an optimal cover.
		o.Eps = min(o.Eps, 0.01/float64(planes.Dimension()))
		result, err := subspaces.Solve(r, planes.Weights, core.Numbers{}, o)
		if err != nil {
			return nil, err
		}
		m := &Matching{Outcome: result.Outcome, Result: result, Value: core.Whole(0), X: core.Whole(make([]int, planes.Len())...)}
		if m.Status == core.Optimal {
			if m.Status, err = m.findVertex(r, subspaces, o); m.Status == core.Optimal {
				m.Status = m.findCover()
			}
		}
		if m.Message = "the matching is optimal"; m.Status != core.Optimal {
			m.Message = fmt.Sprintf("%s; the optimum lies between %.15g and %.15g", core.Explain(m.Status), result.Lower(), result.Upper())
		}
		return m, err
	})
}

// findVertex perturbs the weights until the optimum is one vertex, which is optimal for the true weights too.
func (m *Matching) findVertex(r *run.Run, planes *core.Subspaces, o core.Options) (run.Status, error) {
	problem, rng := m.Result.Problem(), o.Random()
	weights := problem.Weights.Values()
	// Another vertex loses at least half of the weights' unit, and gains at most n/2 times this.
	scale := new(big.Rat).Quo(slices.MaxFunc(weights, (*big.Rat).Cmp), big.NewRat(int64(4*problem.Dimension()), 1))
	if whole, denominator := integer.Integers(weights); whole.BitLen() < 12 {
		scale.SetFrac(big.NewInt(1), denominator.Mul(denominator, big.NewInt(int64(problem.Dimension()))))
	}
	candidate := m.Result
	for attempt := 0; ; attempt++ {
		if done, err := m.adopt(r, planes, candidate.X, o); done || err != nil {
			return core.Optimal, err
		}
		if status := r.Ended(); status != core.Optimal {
			return status, nil
		} else if attempt == attempts {
			return core.Stalled, nil
		}
		perturbed := make([]*big.Rat, len(weights))
		for k, c := range weights {
			perturbed[k] = big.NewRat(1+rng.Int64N(1<<16), 1<<16)
			perturbed[k].Add(c, perturbed[k].Mul(perturbed[k], scale))
		}
		inner := o
		size, _ := scale.Float64()
		inner.Eps, inner.Vertex = max(size*1e-7, 1e-300), attempt > 1
		var err error
		if candidate, err = planes.Solve(r.Inner(), core.Rationals(perturbed...), core.Numbers{}, inner); err != nil {
			return core.Stalled, err
		}
		scale.Quo(scale, big.NewRat(8, 1))
	}
}

// adopt rounds x to halves, and takes it if it is optimal and provably feasible.
func (m *Matching) adopt(r *run.Run, planes *core.Subspaces, x core.Numbers, o core.Options) (bool, error) {
	problem := m.Result.Problem()
	halves, total := make([]*big.Rat, x.Len()), 0.0
	for k, v := range x.Floats {
		halves[k], total = big.NewRat(int64(math.Round(2*v)), 2), total+math.Round(2*v)/2
	}
	value := integer.Dot(halves, problem.Weights.Values())
	short, allowed := new(big.Rat).Sub(m.Result.Bounds.Value(1), value), new(big.Rat).SetFloat64(m.Result.Eps())
	if short.Sign() < 0 || short.Cmp(allowed) > 0 {
		return false, nil
	}
	// A violation would be at least 1/2, and x would have to lose 1/4 to mend it.
	o.Eps = 0.01
	feasibility, err := planes.Solve(r.Inner(), core.Numbers{}, core.Rationals(halves...), o)
	if err != nil || feasibility.Lower() < total-0.1 {
		return false, err
	}
	m.X, m.Value, m.Feasibility = core.Rationals(halves...), core.Rationals(value), feasibility
	return true, nil
}

// findCover applies thresholds to the optimal prices. For θ in (0, 1/2), the steps X = {p > 1 − θ}
// and Y = {p ≥ θ} form a 2-cover, and the mean of their costs over θ is the sum of the prices.
func (m *Matching) findCover() run.Status {
	result := m.Result
	for k := range result.Problem().Len() {
		if result.Problem().Weights.Value(k).Cmp(big.NewRat(1, 1)) != 0 {
			return core.Optimal
		}
	}
	prices, breaks := make([]float64, len(result.Dims)+1), []float64{0, 0.5}
	for step, multiplier := range slices.Backward(result.Multipliers.Floats) {
		prices[step] = prices[step+1] + multiplier
		breaks = append(breaks, max(0, min(prices[step], 1-prices[step])))
	}
	slices.Sort(breaks)
	theta, widest := 0.0, 0.0
	for i, b := range breaks[1:] {
		if b-breaks[i] > widest {
			theta, widest = (b+breaks[i])/2, b-breaks[i]
		}
	}
	cost, hits := 0, make([]int, result.Problem().Len())
	var cover []core.Matrix
	for _, threshold := range []float64{1 - theta, theta} {
		size := 0
		if steps := slices.IndexFunc(prices, func(p float64) bool { return p < threshold }); steps > 0 {
			size = result.Dims[steps-1]
			for k, meet := range result.Meets(steps - 1) {
				hits[k] += meet
			}
		}
		cost, cover = cost+size, append(cover, result.Basis(size))
	}
	if slices.Min(hits) < 2 || float64(cost) != 2*m.Value.Floats[0] {
		return core.Stalled
	}
	m.Cover = cover
	return core.Optimal
}
