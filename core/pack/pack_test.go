package pack

import (
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core"
	"hitsub/core/internal/run"
)

// hiddenSets returns random sets as bit masks, and their subspaces in the basis whose vector j is e_j + e_(j+1).
func hiddenSets(t *testing.T, n, m int, rng *rand.Rand) (sets []uint, p *core.Problem) {
	p, err := core.NewProblem(n)
	for range m {
		members := rng.Perm(n)[:2+rng.IntN(3)]
		set, entries := uint(0), make([]int, len(members)*n)
		for i, j := range members {
			set |= 1 << j
			entries[i*n+j], entries[i*n+min(j+1, n-1)] = 1, 1
		}
		if sets = append(sets, set); err == nil {
			err = p.Add([]int{len(members)}, core.Whole(entries...), false)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return sets, p
}

func heaviest(sets []uint, weights []int, used uint) (most int) {
	for k, set := range sets {
		if set&used == 0 {
			most = max(most, weights[k]+heaviest(sets[k+1:], weights[k+1:], used|set))
		}
	}
	return most
}

func TestEveryStopBracketsTheOptimum(t *testing.T) {
	rng, searches := rand.New(rand.NewPCG(1, 2)), 0
	for range 8 {
		sets, p := hiddenSets(t, 11, 16, rng)
		weights := make([]int, len(sets))
		for k := range weights {
			weights[k] = 10*p.Width(k) + rng.IntN(3)
		}
		p.Weights = core.Whole(weights...)
		optimum := float64(heaviest(sets, weights, 0))
		for _, nodes := range []int{1, 4, 0} {
			packing, err := Solve(p, core.Options{Eps: 1e-6, Limits: core.Limits{Iterations: nodes, Threads: 1}})
			if err != nil {
				t.Fatal(err)
			}
			value, upper := packing.Value.Floats[0], packing.Upper.Floats[0]
			own := heaviest(pick(sets, packing.Chosen), pick(weights, packing.Chosen), 0)
			if float64(own) != value || value > optimum || upper < optimum || (value == upper) != (packing.Status == core.Optimal) {
				t.Errorf("%d nodes: %v between %v and %v, and the optimum is %v", nodes, packing.Status, value, upper, optimum)
			}
			if nodes == 0 && packing.Status != core.Optimal {
				t.Error(packing.Message)
			}
			if packing.RestsOn == Search {
				searches++
			}
		}
	}
	if searches == 0 {
		t.Error("no case needed a search")
	}
}

func TestCliquesCutOffATriangle(t *testing.T) {
	live, shares := []int{0, 1, 2}, []float64{1, 1, 1}
	edges := []cut{{[]int{1, 1, 0}, 1}, {[]int{0, 1, 1}, 1}, {[]int{1, 0, 1}, 1}}
	relaxed := relax(nil, edges, live, shares)
	meet := conflicts{{false, true, true}, {true, false, true}, {true, true, false}}
	cliques := meet.cliques(live, relaxed.x)
	if relaxed.bound < 1.5 || len(cliques) != 1 || !slices.Equal(cliques[0].meets, []int{1, 1, 1}) {
		t.Fatalf("the bound is %v, and the cliques are %v", relaxed.bound, cliques)
	}
	if bound := relax(nil, append(edges, cliques...), live, shares).bound; bound < 1 || bound > 1.001 {
		t.Errorf("with the clique, the bound is %v", bound)
	}
}

func TestCapacitiesAreRefused(t *testing.T) {
	_, p := hiddenSets(t, 5, 2, rand.New(rand.NewPCG(1, 1)))
	p.Capacities = core.Whole(1, 1)
	if _, err := Solve(p, core.Options{Eps: 1e-6}); err == nil {
		t.Error("no error")
	}
}

func TestAFlagInDoubtGivesNoCuts(t *testing.T) {
	_, p := hiddenSets(t, 6, 9, rand.New(rand.NewPCG(1, 1)))
	o := core.Options{Eps: 1e-6}
	c, err := newCall(run.New(o.Limits), p, o)
	if err != nil {
		t.Fatal(err)
	}
	defer c.run.End()
	if err := c.relax(); err != nil || len(c.stepCuts(c.result)) == 0 {
		t.Fatalf("no cuts: %v", err)
	}
	c.result.Warnings = []string{"the answer is proved only for nearby subspaces"}
	if cuts := c.stepCuts(c.result); cuts != nil {
		t.Errorf("the cuts are %v", cuts)
	}
}
