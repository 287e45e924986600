package extension

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

func fields() []*Field {
	return []*Field{
		{2, vectorOf(1, 1, 1)}, {2, vectorOf(1, 1, 0, 0, 1)}, {3, vectorOf(1, 2, 0, 1)},
		Gaussian(), {0, vectorOf(-2, 0, 0, 1)}, {0, vectorOf(1, 0, -10, 0, 1)},
	}
}

// combinations returns small random combinations over F.
func combinations(z *integer.Ring, rows integer.Rows, count int, rng *rand.Rand) integer.Rows {
	factors := make(integer.Rows, count)
	for i := range factors {
		factors[i] = integer.NewVector(len(rows))
		for j := range rows {
			factors[i][j].SetInt64(rng.Int64N(2))
		}
	}
	return z.Product(factors, rows)
}

// openFlag returns a flag over F whose steps have a random part of each of some subspaces over K,
// and the demand that those subspaces, and the sums of neighbours among them, be hit as it hits them.
func openFlag(k *Field, z *integer.Ring, n int, rng *rand.Rand) (flag integer.Flag, multipliers []*big.Rat, demand Demand) {
	all := integer.Identity(n * k.Degree())
	for range 3 {
		demand.Spans = append(demand.Spans, k.Span(z, append(combinations(z, all, 1+rng.IntN(2), rng), all[rng.IntN(len(all))])))
	}
	b := z.NewBuilder(len(all))
	for range 2 {
		for _, span := range demand.Spans {
			b.AddAll(combinations(z, span, rng.IntN(k.Degree()+1), rng), len(all))
		}
		b.Cut()
	}
	flag = b.Finish()
	for i := range 2 {
		demand.Spans = append(demand.Spans, k.Span(z, k.Leading(slices.Concat(demand.Spans[i:i+2]...))))
	}
	for range flag.Blocks() {
		multipliers = append(multipliers, big.NewRat(1+rng.Int64N(5), 3))
	}
	demand.Needs = hits(multipliers, z.Meets(demand.Spans, flag))
	return flag, multipliers, demand
}

func weigh(multipliers []*big.Rat, dims []int) *big.Rat {
	sum := new(big.Rat)
	for step, multiplier := range multipliers {
		sum.Add(sum, new(big.Rat).Mul(multiplier, big.NewRat(int64(dims[step]), 1)))
	}
	return sum
}

func hits(multipliers []*big.Rat, meets [][]int) (out []*big.Rat) {
	for i := range meets[0] {
		var dims []int
		for _, step := range meets {
			dims = append(dims, step[i])
		}
		out = append(out, weigh(multipliers, dims))
	}
	return out
}

// check tests a hitting subspace by ranks alone.
func check(t *testing.T, k *Field, z *integer.Ring, h Hitting, demand Demand) {
	t.Helper()
	for step, dimension := range h.Dims {
		rows := k.Restrict(h.Basis[:dimension]...)
		for i, span := range demand.Spans {
			if meet := len(rows) + len(span) - len(z.Independent(slices.Concat(rows, span))); meet != k.Degree()*h.Meets[step][i] {
				t.Fatalf("step %d meets span %d in %d dimensions over F, but in %d over K", step, i, meet, h.Meets[step][i])
			}
		}
	}
	for i, hit := range hits(h.Multipliers, h.Meets) {
		if hit.Cmp(demand.Needs[i]) < 0 {
			t.Fatalf("span %d is hit by %v, and needs %v", i, hit, demand.Needs[i])
		}
	}
	flag := k.OverF(h.Flag)
	for j, v := range flag.Basis {
		if values := z.Apply(flag.Frame[j:], v); values.Lead() != 0 || values[1:].Lead() != len(values)-1 {
			t.Fatalf("the frame is not dual to vector %d", j)
		}
	}
}

func TestClosingKeepsTheCost(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, k := range fields() {
		z, searches := &integer.Ring{Prime: k.Prime}, 0
		for range 8 {
			flag, multipliers, demand := openFlag(k, z, 5, rng)
			cost := weigh(multipliers, flag.Cuts[1:])
			h, status := k.Close(z, nil, demand, flag, multipliers, rng)
			if check(t, k, z, h, demand); status != run.Optimal || weigh(h.Multipliers, h.Dims).Cmp(cost) != 0 {
				t.Fatalf("modulo %v: %v, and the cost %v became %v", polynomialOf(k.Modulus), status, cost, weigh(h.Multipliers, h.Dims))
			}

			// Without time to search, the demand is met all the same.
			ended := run.New(run.Limits{Seconds: 1e-12})
			h, status = k.Close(z, ended, demand, flag, multipliers, rng)
			ended.End()
			if check(t, k, z, h, demand); (status == run.Optimal) != (weigh(h.Multipliers, h.Dims).Cmp(cost) == 0) {
				t.Fatalf("%v, and the cost %v became %v", status, cost, weigh(h.Multipliers, h.Dims))
			}
			if status == run.TimeLimit {
				searches++
			}
		}
		if searches == 0 {
			t.Errorf("modulo %v, no case needed a search", polynomialOf(k.Modulus))
		}
	}
}
