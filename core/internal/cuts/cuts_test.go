package cuts

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/simplex"
)

// everySubspace returns the nonzero subspaces of GF(p)ⁿ.
func everySubspace(p field.Prime, n int) []field.Rows {
	vectors := field.Rows{{}}
	for range n {
		var longer field.Rows
		for _, v := range vectors {
			for entry := range uint64(p) {
				longer = append(longer, append(slices.Clone(v), entry))
			}
		}
		vectors = longer
	}
	all, seen := []field.Rows{nil}, map[string]bool{"[]": true}
	for i := 0; i < len(all); i++ {
		for _, v := range vectors {
			if span, _ := p.Echelon(nil, slices.Concat(all[i], field.Rows{v}).Clone(), true); !seen[fmt.Sprint(span)] {
				all, seen[fmt.Sprint(span)] = append(all, span), true
			}
		}
	}
	return all[1:]
}

func naiveInequality(p Problem, x field.Rows) simplex.Inequality {
	q := simplex.Inequality{Size: len(x)}
	for _, span := range p.Spans {
		q.Meets = append(q.Meets, len(span)+len(x)-p.Prime.Rank(nil, slices.Concat(span, x).Clone()))
	}
	return q
}

// cost returns that of a priced flag, with the least y that it needs.
func cost(p Problem, h Hitting) *big.Rat {
	total, short := new(big.Rat), slices.Clone(p.Weights)
	before := simplex.Inequality{Meets: make([]int, len(short))}
	for b, price := range h.Prices {
		times := func(count int) *big.Rat { return new(big.Rat).Mul(price, big.NewRat(int64(count), 1)) }
		q := naiveInequality(p, h.Basis[:h.Cuts[b+1]])
		total.Add(total, times(q.Size-before.Size))
		for k := range short {
			short[k] = new(big.Rat).Sub(short[k], times(q.Meets[k]-before.Meets[k]))
		}
		before = q
	}
	for k, y := range short {
		if y.Sign() > 0 {
			total.Add(total, new(big.Rat).Mul(y, p.Caps[k]))
		}
	}
	return total
}

func randomProblem(prime field.Prime, n int, all []field.Rows, rng *rand.Rand) Problem {
	p, denominator := Problem{Prime: prime, N: n}, []int64{1, 4, 1e15}[rng.IntN(3)]
	for range 2 + rng.IntN(7) {
		span := all[rng.IntN(len(all))]
		p.Spans, p.Weights = append(p.Spans, span), append(p.Weights, big.NewRat(int64(len(span)+rng.IntN(3)), 1))
		p.Caps = append(p.Caps, big.NewRat(1+rng.Int64N(denominator), denominator))
	}
	return p
}

func TestCuttingPlanesAgreeWithTheLPOfEverySubspace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for prime, n := range []int{2: 5, 3: 4, 5: 3} {
		if n == 0 {
			continue
		}
		all := everySubspace(field.Prime(prime), n)
		for trial := range 20 {
			p := randomProblem(field.Prime(prime), n, all, rng)
			var inequalities []simplex.Inequality
			for _, x := range all {
				inequalities = append(inequalities, naiveInequality(p, x))
			}
			naive := simplex.New(nil, p.Weights, p.Caps, rng)
			naive.Solve(len(all), func(i int) simplex.Inequality { return inequalities[i] })
			optimum := integer.Dot(naive.Point().Fractions(), p.Weights)
			check := func(name string, packing *Packing) {
				x := simplex.NewPoint(packing.X)
				if slices.ContainsFunc(inequalities, func(q simplex.Inequality) bool { return x.Excess(q) > 0 }) {
					t.Fatalf("%v: %s gives %v, which is no packing", p, name, packing.X)
				}
			}

			s := New(nil, p, rng)
			check("Greedy", s.Greedy(simplex.NewPoint(p.Caps), 30))
			var proved *Packing
			for cut := true; cut; proved, cut = s.Judge() {
				if s.Price(); trial%2 == 0 {
					s.AddIntersections()
				}
				check("Count", s.Count())
				check("Greedy", s.Greedy(s.X(), 30))
				check("Settle", s.Settle(30))
			}
			if proved == nil || integer.Dot(proved.X, p.Weights).Cmp(optimum) != 0 || cost(p, s.Hitting).Cmp(optimum) != 0 {
				t.Fatalf("%v: the optimum is %v, not %v", p, optimum, s.Value())
			}
			check("Judge", proved)
			if rigid, _ := s.Rigid(); cost(p, rigid).Cmp(optimum) != 0 {
				t.Fatalf("%v: the rigid flag costs %v, not %v", p, cost(p, rigid), optimum)
			}
		}
	}
}

func TestAStepIsSplitIntoItsDirectSummands(t *testing.T) {
	p := Problem{Prime: 7, N: 5}
	for _, v := range (field.Rows{{1, 0, 0, 0, 0}, {0, 0, 1, 0, 0}, {0, 1, 0, 0, 0}, {0, 0, 1, 1, 0}, {1, 1, 0, 0, 0}, {0, 0, 1, 2, 0}}) {
		p.Spans = append(p.Spans, field.Rows{v})
	}
	s := New(nil, p, nil)
	s.addComponents(s.grade(Flag{field.Identity(5), field.Identity(5), []int{0, 4, 5}}))
	if got := fmt.Sprint(s.pool[1].Inequality, s.pool[2].Inequality); len(s.pool) != 3 || got != "{[1 0 1 0 1 0] 2} {[0 1 0 1 0 1] 2}" {
		t.Errorf("got %d members, with %s", len(s.pool), got)
	}
}
