package polystable

import (
	"math/rand/v2"
	"testing"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
)

func TestDecideInARandomBasis(t *testing.T) {
	const prime = field.Prime(1<<61 - 1)
	x, y, z := field.Rows{{1, 0}}, field.Rows{{0, 1}}, field.Rows{{1, 1}}
	pencil := func(a, b, c, d uint64) []field.Rows {
		return []field.Rows{
			{{1, 0, 0, 0}, {0, 1, 0, 0}}, {{0, 0, 1, 0}, {0, 0, 0, 1}}, {{1, 0, 1, 0}, {0, 1, 0, 1}}, {{1, 0, a, b}, {0, 1, c, d}},
		}
	}
	for _, c := range []struct {
		name              string
		spans             []field.Rows
		counts            []int
		denominator       int
		polystable, known bool
	}{
		{"Young's inequality inside its polytope", []field.Rows{x, y, z}, []int{2, 2, 2}, 3, true, true},
		{"the same on a facet", []field.Rows{x, y, z}, []int{2, 1, 1}, 2, false, true},
		{"the same at a vertex, where the lines form a basis", []field.Rows{x, y, z}, []int{1, 1, 0}, 1, true, true},
		{"a packing that is not feasible", []field.Rows{x, x, y}, []int{2, 2, 2}, 3, false, false},
		{"a pencil with two eigenvalues", pencil(2, 1, 0, 3), []int{1, 1, 1, 1}, 2, true, true},
		{"a pencil with irrational eigenvalues", pencil(0, 2, 1, 0), []int{1, 1, 1, 1}, 2, true, true},
		{"a scalar pencil", pencil(2, 0, 0, 2), []int{1, 1, 1, 1}, 2, true, true},
		{"a Jordan block", pencil(2, 1, 0, 2), []int{1, 1, 1, 1}, 2, false, true},
	} {
		for seed := range uint64(5) {
			rng, n := rand.New(rand.NewPCG(seed, 0)), len(c.spans[0][0])
			q, basis := blowup.Packing{Prime: prime, N: n, Counts: c.counts, Denominator: c.denominator}, randomRows(prime, n, n, rng)
			for _, span := range c.spans {
				q.Spans = append(q.Spans, prime.Product(nil, span, basis))
			}
			if polystable, known := Decide(nil, q, rng); polystable != c.polystable || known != c.known {
				t.Errorf("%s: polystable is %v and known is %v", c.name, polystable, known)
			}
		}
	}
}
