package parity

import (
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core"
)

// heaviest returns twice the greatest weight of a half-integral matching, where vertex v has room for room[v] halves.
func heaviest(edges [][2]int, weights, room []int) (most int) {
	if len(edges) == 0 {
		return 0
	}
	u, v := edges[0][0], edges[0][1]
	for halves := range min(room[u], room[v]) + 1 {
		left := slices.Clone(room)
		left[u] -= halves
		left[v] -= halves
		most = max(most, halves*weights[0]+heaviest(edges[1:], weights[1:], left))
	}
	return most
}

// planesOf returns the planes of a graph, on the axes or in the basis whose vector j is e_j + e_(j+1).
func planesOf(t *testing.T, n int, edges [][2]int, hidden bool) *core.Problem {
	p, err := core.NewProblem(n)
	for _, edge := range edges {
		entries := make([]int, 2*n)
		for i, j := range edge {
			if entries[i*n+j] = 1; hidden && j+1 < n {
				entries[i*n+j+1] = 1
			}
		}
		if err == nil {
			err = p.Add([]int{2}, core.Whole(entries...), false)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestGraphsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 48 {
		n := 3 + rng.IntN(5)
		edges, weights := make([][2]int, 1+rng.IntN(8)), []int{}
		for k := range edges {
			edges[k] = [2]int(rng.Perm(n))
			weights = append(weights, []int{1, rng.IntN(4), 1e9 + rng.IntN(3)}[trial%3])
		}
		o := []core.Options{{}, {Tol: 1e-9}, {Exact: true}, {Field: 2}}[trial%4]
		o.Eps, o.Threads = 1e-6, 1
		for _, hidden := range []bool{false, true} {
			p := planesOf(t, n, edges, hidden)
			p.Weights = core.Whole(weights...)
			m, err := Solve(p, o)
			if err != nil {
				t.Fatal(err)
			}
			loads, value := make([]float64, n), 0.0
			for k, x := range m.X.Floats {
				loads[edges[k][0]] += x
				loads[edges[k][1]] += x
				value += x * float64(weights[k])
			}
			want := float64(heaviest(edges, weights, slices.Repeat([]int{2}, n))) / 2
			if m.Status != core.Optimal || m.Value.Floats[0] != want || value != want || slices.Max(loads) > 1 {
				t.Errorf("%v with weights %v and %+v: x = %v, and the optimum is %v: %s", edges, weights, o, m.X.Floats, want, m.Message)
			}
		}
	}
}
