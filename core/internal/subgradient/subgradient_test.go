package subgradient

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
)

// planted returns a set system in a hidden integer basis of determinant 1, over every field, and its LP.
func planted(rng *rand.Rand, n, m int) (spans [][][]int, packing *lp.Packing) {
	basis := make([][]int, n)
	for i := range basis {
		basis[i] = make([]int, n)
		basis[i][i] = 1
	}
	for range 2 * n {
		if i, j := rng.IntN(n), rng.IntN(n); i != j {
			for c := range n {
				basis[i][c] += basis[j][c]
			}
		}
	}
	packing = &lp.Packing{A: lp.NewSparse(n, m, 0), Sizes: slices.Repeat([]float64{1}, n)}
	for range m {
		members := rng.Perm(n)[:1+rng.IntN(3)]
		slices.Sort(members)
		packing.A.AddCounts(members)
		packing.Weights, packing.Caps = append(packing.Weights, float64(1+rng.IntN(3))), append(packing.Caps, float64(1+rng.IntN(2))/2)
		var span [][]int
		for _, i := range members {
			span = append(span, basis[i])
		}
		spans = append(spans, span)
	}
	return spans, packing
}

func modular(p field.Prime, spans [][][]int) Flag {
	n, reduced := len(spans[0][0]), make([]field.Rows, len(spans))
	for k, span := range spans {
		reduced[k] = field.NewRows(len(span), n)
		for i, v := range span {
			for j, a := range v {
				reduced[k][i][j] = uint64(a) % uint64(p)
			}
		}
	}
	return NewModular(p, n, reduced)
}

func floating(spans [][][]int) Flag {
	n, family := len(spans[0][0]), flag.Family{Start: []int{0}}
	family.Vectors = dense.Mat{Cols: n, Stride: n}
	for k, span := range spans {
		for _, a := range slices.Concat(span...) {
			family.Vectors.Data = append(family.Vectors.Data, float64(a))
		}
		family.Vectors.Rows += len(span)
		family.Start = append(family.Start, family.Vectors.Rows)
		dense.OrthonormalizeRows(family.Span(k))
	}
	return newRealFlag(family, dense.Identity(n), 1e-9)
}

// The paper's theorem: after N sweeps, f is within 4(1 + log 3)(m + 1)·L·D/√(N + 2) of the optimum,
// with L·D = n·c_max. The run is long enough for that to say something, which the starting point fails.
func TestThePapersBound(t *testing.T) {
	const n, m, sweeps = 3, 4, 60000
	rng := rand.New(rand.NewPCG(1, 1))
	for done := 0; done < 5; {
		spans, packing := planted(rng, n, m)
		optimum := packing.Value(packing.Solve(nil, nil).X)
		bound := func(count int) float64 {
			return 4 * (1 + math.Log(3)) * (m + 1) * n * slices.Max(packing.Weights) / math.Sqrt(float64(count+2))
		}
		if packing.Value(packing.Caps) < optimum+bound(sweeps) { // f at the start
			continue
		}
		done++
		// Modulo the largest prime the method takes the steps that it takes over Q.
		for _, f := range []Flag{modular(2, spans), modular(3, spans), modular(field.Largest, spans), floating(spans)} {
			method := New(f, n, packing.Weights, packing.Caps)
			least := math.Inf(1)
			for i := range sweeps {
				method.Sweep(nil, method.PaperStep(i))
				if least = min(least, method.Value(nil)); least < optimum-1e-9 || least > optimum+bound(i+1) {
					t.Fatalf("after %d sweeps f is %v, and the optimum %v", i+1, least, optimum)
				}
				if least <= optimum+bound(sweeps) { // then the bound holds to the end
					break
				}
			}
		}
	}
}

func TestEveryFieldTakesTheSameStepsAndRecovers(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 20 {
		spans, packing := planted(rng, 6, 10)
		exact := New(modular(field.Largest, spans), 6, packing.Weights, packing.Caps)
		rounded := New(floating(spans), 6, packing.Weights, packing.Caps)
		for i := range 5 {
			exact.Sweep(nil, exact.PaperStep(i))
			rounded.Sweep(nil, rounded.PaperStep(i))
		}
		if !slices.Equal(exact.P, rounded.P) {
			t.Fatalf("the prices are %v and %v", exact.P, rounded.P)
		}
		before := exact.Value(nil)
		if exact.Recover(nil); exact.Value(nil) > before+1e-12 {
			t.Fatal("recovery raised f")
		}
		for k, u := range packing.Caps {
			if u == 1 && exact.shortfall(k, exact.Flag.Align(k)) > 1e-12 {
				t.Fatalf("subspace %d still needs a y", k)
			}
		}
	}
}
