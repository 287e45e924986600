package core

import (
	"encoding/json"
	"math/rand/v2"
	"testing"
)

// mixed returns a problem over Q(t), for t³ = 2, after the change of basis that adds t times each
// coordinate to the one before it.
func mixed(t *testing.T, p *Problem) *Problem {
	q, _ := NewProblem(p.n)
	q.Weights, q.Capacities = p.Weights, p.Capacities
	for k := range p.Len() {
		var entries []float64
		given := p.Vectors(k).Floats
		for j, entry := range given {
			next := 0.0
			if (j+1)%p.n != 0 {
				next = given[j+1]
			}
			entries = append(entries, entry, next, 0)
		}
		if err := q.AddAlgebraic(Whole(-2, 0, 0, 1), []int{p.Width(k)}, Numbers{Floats: entries}); err != nil {
			t.Fatal(err)
		}
	}
	return q
}

func TestALargerFieldKeepsTheOptimum(t *testing.T) {
	rng, o := rand.NewChaCha8([32]byte{1}), Options{Eps: DefaultEps, Exact: true}
	for i := range 20 {
		data := make([]byte, 10+4*i)
		rng.Read(data)
		p := problemOf(data)
		want, err := Solve(p, o)
		if err != nil {
			t.Fatal(err)
		}
		got, err := Solve(mixed(t, p), o)
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != Optimal || got.Bounds.Value(0).Cmp(want.Bounds.Value(0)) != 0 || got.Bounds.Value(1).Cmp(want.Bounds.Value(1)) != 0 {
			t.Errorf("case %d: %v with the bounds %v, and the optimum is %v", i, got.Status, got.Bounds.Floats, want.Upper())
		}
		if basis := got.Basis(p.n); basis.Rows != p.n || basis.Cols != 3*p.n || got.Version() != 2 || !json.Valid(got.Document()) {
			t.Errorf("case %d: the basis is %d by %d, or the file is wrong", i, basis.Rows, basis.Cols)
		}
	}
}
