package exact

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
)

func generic(n int, dims []int, rng *rand.Rand) Problem {
	p := Problem{N: n}
	for _, d := range dims {
		span := make(integer.Rows, d)
		for i := range span {
			span[i] = integer.NewVector(n)
			for j := range n {
				span[i][j].SetInt64(rng.Int64N(199) - 99)
			}
		}
		p.Spans, p.Weights, p.Caps = append(p.Spans, span), append(p.Weights, big.NewRat(int64(d)*(10+rng.Int64N(20)), 1)), append(p.Caps, unity)
	}
	return p
}

func start(t *testing.T, p Problem, seed uint64) *engine {
	r := run.New(run.Limits{Threads: 1})
	t.Cleanup(r.End)
	e := &engine{Problem: p, Ring: &integer.Ring{Prime: p.Prime, Run: r}, rng: rand.New(rand.NewPCG(seed, seed))}
	e.offerPlain()
	return e
}

func TestTheTwoRoutesAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(10) {
		p := generic(7, []int{2, 2, 2, 3, 3, 4}, rng)
		modular, floats := start(t, p, seed), start(t, p, seed)
		floats.startFromFloats()
		if modular.cutModuloPrimes(); !modular.closed() || floats.best.Lower.Cmp(modular.best.Lower) > 0 || floats.best.Upper.Cmp(modular.best.Upper) < 0 {
			t.Fatalf("seed %d: the optimum %v is outside [%v, %v]", seed, modular.best.Lower, floats.best.Lower, floats.best.Upper)
		}
		// The dimensions were found modulo a prime.
		if want := modular.Meets(p.Spans, modular.best.Flag); !slices.EqualFunc(want, modular.best.Meets, slices.Equal) {
			t.Fatalf("seed %d: the flag meets the subspaces in %v, not %v", seed, want, modular.best.Meets)
		}
		// On that flag, the float answer rounds.
		if !floats.round(floats.Grade(p.Spans, modular.best.Flag)) || floats.best.Lower.Cmp(modular.best.Lower) != 0 {
			t.Fatalf("seed %d: rounding gives %v, not %v", seed, floats.best.Lower, modular.best.Lower)
		}
	}
}

func TestAnUnluckyPrimeIsReplaced(t *testing.T) {
	vector := func(a, b int64) integer.Vector { return integer.Vector{*big.NewInt(a), *big.NewInt(b)} }
	p := Problem{N: 2, Spans: []integer.Rows{{vector(1, 1)}}, Objective: Objective{[]*big.Rat{unity}, []*big.Rat{unity}}}
	first := int64(start(t, p, 1).randomPrime())
	for _, other := range []integer.Rows{{vector(1, 1+first)}, {vector(1, 0), vector(1, first)}} {
		q := Problem{N: 2, Spans: append(p.Spans, other), Objective: Objective{[]*big.Rat{unity, big.NewRat(int64(len(other)), 1)}, []*big.Rat{unity, unity}}}
		e := start(t, q, 1)
		if status := e.cutModuloPrimes(); status != run.Optimal || !e.closed() || e.best.Lower.Cmp(big.NewRat(2, 1)) != 0 {
			t.Errorf("%v: got %v between %v and %v", other, status, e.best.Lower, e.best.Upper)
		}
	}
}

func TestARunThatEndsEarlyProvesWhatItHasFound(t *testing.T) {
	for _, prime := range []field.Prime{0, 1000003} {
		rng, early := rand.New(rand.NewPCG(2, 2)), 0
		for seed := range uint64(8) {
			p := generic(14, []int{4, 5, 6, 7, 8, 9}, rng)
			if p.Prime = prime; prime != 0 {
				for k, span := range p.Spans {
					p.Spans[k] = integer.FromField(span.Modulo(prime))
				}
			}
			full, e := start(t, p, seed), start(t, p, seed)
			full.solve()
			e.Run = run.New(run.Limits{Threads: 1, Iterations: 1})
			t.Cleanup(e.Run.End)
			e.Run.Next()
			plain := new(big.Rat).Sub(e.best.Upper, e.best.Lower)
			if run.Guard(e.solve) == run.Optimal {
				continue
			}
			early++
			e.salvage(run.IterationLimit, 0)
			optimum, lower, upper := full.best.Lower, e.best.Lower, e.best.Upper
			if lower.Cmp(optimum) > 0 || upper.Cmp(optimum) < 0 || !full.closed() {
				t.Fatalf("field %d, seed %d: the optimum %v is outside [%v, %v]", prime, seed, optimum, lower, upper)
			}
			// Over GF(p) both bounds rest on one flag, and the one with the least gap need not be the last.
			reached := upper.Cmp(e.modular.Value()) <= 0 || prime != 0
			if gap := new(big.Rat).Sub(upper, lower); !reached || gap.Mul(gap, big.NewRat(3, 1)).Cmp(plain) > 0 {
				t.Errorf("field %d, seed %d: got [%v, %v] for %v, from a pool of value %v", prime, seed, lower, upper, optimum, e.modular.Value())
			}
		}
		if early < 3 {
			t.Errorf("field %d: only %d runs ended early", prime, early)
		}
	}
}

func TestOnlyATrueClaimIsConfirmed(t *testing.T) {
	p := generic(14, []int{4, 5, 6, 7, 8, 9}, rand.New(rand.NewPCG(4, 4)))
	solve := func(claim *Claim) Answer {
		p.Claim = claim
		answer, _ := Solve(start(t, p, 0).Run, p, rand.New(rand.NewPCG(5, 5)))
		return answer
	}
	truth := solve(nil)
	claim := func(change func(c *Claim)) *Claim {
		c := &Claim{X: simplex.NewPoint(truth.X).Floats()}
		for i, d := range truth.Cuts[1:truth.Blocks()] {
			c.Steps = append(c.Steps, simplex.Inequality{Meets: slices.Clone(truth.Meets[i]), Size: d})
		}
		change(c)
		return c
	}
	if !solve(claim(func(*Claim) {})).Confirmed {
		t.Error("the exact answer itself is not confirmed")
	}
	for name, change := range map[string]func(c *Claim){
		"a greater share":        func(c *Claim) { c.X[0] += 1e-7 },
		"a greater value":        func(c *Claim) { c.X[0] += 1e-10 },
		"a greater intersection": func(c *Claim) { c.Steps[0].Meets[0]++ },
		"a smaller step":         func(c *Claim) { c.Steps[0].Size-- },
	} {
		if answer := solve(claim(change)); answer.Confirmed || answer.Upper.Cmp(truth.Lower) != 0 {
			t.Errorf("a claim with %s is confirmed, or is not solved instead", name)
		}
	}
}
