package polyhedron

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

func slack(q Row, u []*big.Rat) int {
	sum := big.NewRat(int64(-q.Bound), 1)
	for k, c := range q.Coefficients {
		sum.Add(sum, new(big.Rat).Mul(big.NewRat(int64(c), 1), u[k]))
	}
	return sum.Sign()
}

// explore walks the polytope of some rows, which the judge gives away one at a time.
func explore(equation Row, hidden []Row, limit int) (*Walk, error) {
	r := run.New(run.Limits{})
	defer r.End()
	w := New(r, equation)
	return w, w.Explore(func(p Point) *Row {
		if i := slices.IndexFunc(hidden, func(q Row) bool { return slack(q, p.Fractions()) < 0 }); i >= 0 {
			return &hidden[i]
		}
		return nil
	}, limit)
}

// bruteVertices solves every choice of m − 1 rows together with the equation.
func bruteVertices(equation Row, rows []Row) map[string]bool {
	m, z, found := len(equation.Coefficients), &integer.Ring{}, map[string]bool{}
	var choose func(chosen, rest []Row)
	choose = func(chosen, rest []Row) {
		if len(chosen) < m {
			for i := range rest {
				choose(append(slices.Clip(chosen), rest[i]), rest[i+1:])
			}
			return
		}
		var system integer.Rows
		for _, q := range chosen {
			v := integer.NewVector(m + 1)
			for k, c := range append(slices.Clip(q.Coefficients), -q.Bound) {
				v[k].SetInt64(int64(c))
			}
			system = append(system, v)
		}
		if kernel := z.Annihilator(system, m+1); len(kernel) == 1 && kernel[0][m].Sign() != 0 {
			u := make([]*big.Rat, m)
			for k := range u {
				u[k] = new(big.Rat).SetFrac(&kernel[0][k], &kernel[0][m])
			}
			if !slices.ContainsFunc(rows, func(q Row) bool { return slack(q, u) < 0 }) {
				found[fmt.Sprint(u)] = true
			}
		}
	}
	choose([]Row{equation}, rows)
	return found
}

// Small coefficients make the vertices degenerate and the polytopes flat or empty. Large ones overflow words.
func TestWalkAgreesWithBruteForce(t *testing.T) {
	rng, sizes, long := rand.New(rand.NewPCG(1, 2)), map[int]int{}, 0
	for trial := range 150 {
		m, top := 1+trial%5, []int{2, 3, 1 << 24}[trial%3]
		equation := Row{slices.Repeat([]int{1}, m), 2}
		hidden := make([]Row, 5)
		for i := range hidden {
			for range m {
				hidden[i].Coefficients = append(hidden[i].Coefficients, rng.IntN(top))
			}
			hidden[i].Bound = rng.IntN(top + 1)
		}
		w, err := explore(equation, hidden, 1000)
		want := bruteVertices(equation, slices.Concat(w.Rows[:m], hidden))
		if err != nil || len(w.Vertices) != len(want) {
			t.Fatalf("trial %d: %d vertices, not %d: %v", trial, len(w.Vertices), len(want), err)
		}
		for _, v := range w.Vertices {
			if !want[fmt.Sprint(v.Fractions())] {
				t.Fatalf("trial %d: %v is no vertex", trial, v.Fractions())
			}
			if v.long != nil {
				long++
			}
		}
		sizes[min(len(want), 2)]++
	}
	if len(sizes) < 3 || long == 0 {
		t.Errorf("the trials lack a kind: sizes %v, %d long vertices", sizes, long)
	}
}

// The hypersimplex of pairs out of four is an octahedron. A fifth coordinate is forced to zero.
func octahedron() (Row, []Row) {
	hidden := []Row{{[]int{1, 1, 1, 1, 1}, 1}, {[]int{1, 1, 1, 1, 0}, 2}}
	for k := range 4 {
		hidden = append(hidden, Row{[]int{1, 1, 1, 1, 1}, 1})
		hidden[len(hidden)-1].Coefficients[k] = 0
	}
	return Row{[]int{1, 1, 1, 1, 1}, 2}, hidden
}

func TestDescribeDropsRedundantRows(t *testing.T) {
	equation, hidden := octahedron()
	w, err := explore(equation, hidden, 6)
	if equations, facets := w.Describe(); err != nil || len(w.Vertices) != 6 || len(equations) != 1 || len(facets) != 8 {
		t.Errorf("%d vertices, equations %v, facets %v: %v", len(w.Vertices), equations, facets, err)
	}
}

func TestTheLimitIsOnTheAnswer(t *testing.T) {
	equation, hidden := octahedron()
	if w, err := explore(equation, hidden, 5); !errors.Is(err, ErrTooMany) || len(w.Vertices) != 5 {
		t.Errorf("%d vertices: %v", len(w.Vertices), err)
	}
}

func TestAJudgeThatContradictsItself(t *testing.T) {
	r := run.New(run.Limits{})
	defer r.End()
	answers := []*Row{nil, {[]int{0, 0, 1}, 1}}
	err := New(r, Row{[]int{1, 1, 1}, 1}).Explore(func(Point) (answer *Row) {
		answer, answers = answers[0], answers[1:]
		return answer
	}, 10)
	if !errors.Is(err, ErrContradiction) {
		t.Error(err)
	}
}
