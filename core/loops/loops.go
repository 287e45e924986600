// Package loops bounds the communication of a loop nest.
//
// Christ, Demmel, Knight, Scanlon and Yelick show that M words of memory serve at most M^s iterations,
// where s is the least sum of exponents with Σ s_k·dim B_k·H ≥ dim H for every subspace H, and B_k are
// the linear parts of the subscripts. With S_k = ker B_k that is the packing LP: s = τ/(τ − 1) and
// s_k = x_k/(τ − 1). Its dual is a tile that attains the bound, with sides M^(p_i/(τ − 1)) along the flag.
package loops

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/run"
)

// Bound is the answer for a nest. If the status is not Optimal, it has only a Result.
type Bound struct {
	core.Outcome
	Exponent  core.Numbers // s; +Inf if some direction moves no subscript
	Exponents core.Numbers // by map; empty if s is infinite
	Tile      core.Matrix  // a basis of integer directions
	Sides     core.Numbers // by direction, the exponent of M in the tile's side; +Inf for no limit
	Result    *core.Result // the packing LP of the kernels; nil if a map is injective
}

// Solve bounds the nest whose maps have the problem's vectors as rows.
func Solve(maps *core.Problem, o core.Options) (*Bound, error) {
	return core.Run(o, func(r *run.Run) (*Bound, error) {
		if o.Field != 0 {
			return nil, errors.New("field does not apply to loop nests")
		}
		o.Exact, o.Vertex = true, true
		kernels, err := maps.Kernels(r.Unlimited())
		if err != nil {
			return nil, err
		}
		for k := range kernels.Len() {
			if kernels.Width(k) == 0 {
				return injective(k, kernels), nil
			}
		}
		result, err := core.SolveWithin(r, kernels, o)
		if err != nil {
			return nil, err
		}
		b := &Bound{Outcome: result.Outcome, Result: result}
		if b.Status == core.Optimal {
			b.read(result)
		}
		return b, nil
	})
}

// injective is the bound when map k tells all iterations apart: each needs a word of its own.
func injective(k int, kernels *core.Problem) *Bound {
	n := kernels.Dimension()
	b := &Bound{Exponent: core.Whole(1), Exponents: core.Whole(make([]int, kernels.Len())...), Sides: core.Whole(make([]int, n)...)}
	b.Tile = core.Identity(n)
	b.Exponents.Floats[k], b.Sides.Floats[0], b.Message = 1, 1, "one array has a word for every iteration, so there is no reuse"
	return b
}

func (b *Bound) read(result *core.Result) {
	tau := result.Bounds.Value(0)
	excess := new(big.Rat).Sub(tau, big.NewRat(1, 1))
	divided := func(values ...*big.Rat) core.Numbers {
		out := core.Numbers{Floats: make([]float64, len(values)), Exact: make([]*big.Rat, len(values))}
		for i, v := range values {
			if excess.Sign() > 0 {
				out.Exact[i] = new(big.Rat).Quo(v, excess)
				out.Floats[i], _ = out.Exact[i].Float64()
			} else if v.Sign() > 0 {
				out.Floats[i] = math.Inf(1)
			}
		}
		return out
	}
	prices, price := make([]*big.Rat, result.Problem().Dimension()), new(big.Rat)
	for step, size := range slices.Backward(result.Dims) {
		price = new(big.Rat).Add(price, result.Multipliers.Value(step))
		for i := range size {
			prices[i] = price
		}
	}
	b.Exponent, b.Tile, b.Sides = divided(tau), result.ShortBasis(), divided(prices...)
	if b.Message = "some direction moves no subscript, so reuse has no limit"; excess.Sign() > 0 {
		b.Exponents, b.Message = divided(result.X.Values()...), "the tile attains the bound, if the dependences allow it"
	}
}
