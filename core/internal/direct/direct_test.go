package direct

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/field"
	"hitsub/core/internal/scalar"
)

// hiddenGraph returns random edges, and their planes in a random basis.
func hiddenGraph[E scalar.Element](f scalar.Field[E], n, m int, rng *rand.Rand) (edges []uint, planes Family[E]) {
	basis := make([][]E, n)
	for i := range basis {
		basis[i] = make([]E, n)
		basis[i][i] = 1
	}
	for range n {
		pair := rng.Perm(n)
		f.Axpy(f.Random(rng), basis[pair[0]], basis[pair[1]])
	}
	planes = Family[E]{Field: f, N: n}
	for range m {
		ends := rng.Perm(n)
		mixed := slices.Clone(basis[ends[0]])
		f.Axpy(f.Random(rng), basis[ends[1]], mixed)
		edges = append(edges, 1<<ends[0]|1<<ends[1])
		planes.Spans = append(planes.Spans, Span[E]{Sparse(mixed), Sparse(basis[ends[1]])})
	}
	return edges, planes
}

func matchingNumber(edges []uint, used uint) (most int) {
	for i, edge := range edges {
		if edge&used == 0 {
			most = max(most, 1+matchingNumber(edges[i+1:], used|edge))
		}
	}
	return most
}

// twiceFractionalNumber is the least, over the sets U of vertices, of n − |U| + |neighbours of U|.
func twiceFractionalNumber(edges []uint, n int) int {
	least := n
	for set := range uint(1) << n {
		var neighbours uint
		for _, edge := range edges {
			if edge&set == edge {
				neighbours |= edge
			} else if edge&set != 0 {
				neighbours |= edge &^ set
			}
		}
		least = min(least, n-bits.OnesCount(set)+bits.OnesCount(neighbours))
	}
	return least
}

func covered(edges []uint, chosen []int) (used uint) {
	for _, k := range chosen {
		used |= edges[k]
	}
	return used
}

func checkGraphs[E scalar.Element](t *testing.T, f scalar.Field[E]) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 60 {
		n := 2 + rng.IntN(8)
		edges, planes := hiddenGraph(f, n, 1+rng.IntN(10), rng)

		chosen := NewSkew(nil, planes, rng).Choose()
		if want := matchingNumber(edges, 0); len(chosen) != want || bits.OnesCount(covered(edges, chosen)) != 2*want {
			t.Fatalf("edges %b: chose %v, and the most is %d", edges, chosen, want)
		}
		if !planes.Select(chosen).IsDirect(nil) || planes.IsDirect(nil) != (len(chosen) == len(edges)) {
			t.Fatalf("edges %b: a direct sum is misjudged", edges)
		}

		q := planes.Quotient().Choose(nil, chosen[0])
		for k, edge := range edges {
			if slices.Contains(q.Live, k) != (edge&edges[chosen[0]] == 0) {
				t.Fatalf("edges %b: %v fit beside %d", edges, q.Live, chosen[0])
			}
		}
		if rank := q.Rank(nil); rank != bits.OnesCount(covered(edges, q.Live)) {
			t.Fatalf("edges %b: %v have rank %d", edges, q.Live, rank)
		}

		var seen uint
		for _, group := range planes.Components(nil) {
			if covered(edges, group)&seen != 0 {
				t.Fatalf("edges %b: the group %v is not apart", edges, group)
			}
			seen |= covered(edges, group)
		}

		total, loads := 0, make([]int, n)
		for k, half := range NewDoubled(nil, planes, rng).Halves(0) {
			total += half
			loads[bits.TrailingZeros(edges[k])] += half
			loads[bits.Len(edges[k])-1] += half
		}
		if want := twiceFractionalNumber(edges, n); total != want || slices.Max(loads) > 2 {
			t.Fatalf("edges %b: %d halves with loads %v, and the most is %d", edges, total, loads, want)
		}
	}
}

func TestHiddenGraphs(t *testing.T) {
	checkGraphs(t, scalar.Prime{Prime: field.Largest})
	checkGraphs(t, scalar.Extend(2, 1<<11, rand.New(rand.NewPCG(1, 1))))
	checkGraphs(t, scalar.NewFloats(1e-9))
}

func graph(n int, edges ...[2]int) Family[uint64] {
	planes := Family[uint64]{Field: scalar.Prime{Prime: field.Largest}, N: n}
	for _, edge := range edges {
		planes.Spans = append(planes.Spans, Span[uint64]{{edge[:1], []uint64{1}}, {edge[1:], []uint64{1}}})
	}
	return planes
}

func TestRequiredCoordinatesAreFilled(t *testing.T) {
	// The first pivot takes the edge 0–2, which leaves 1 without a partner unless 3 is given up.
	s := NewSkew(nil, graph(5, [2]int{0, 2}, [2]int{2, 3}, [2]int{0, 4}, [2]int{1, 2}), rand.New(rand.NewPCG(1, 1)))
	s.Require(2)
	if chosen := s.Choose(); !slices.Equal(chosen, []int{2, 3}) {
		t.Errorf("chose %v", chosen)
	}
}

func TestTheCoverOfAStarAndATriangle(t *testing.T) {
	planes := graph(6, [2]int{0, 1}, [2]int{2, 0}, [2]int{3, 4}, [2]int{4, 5}, [2]int{3, 5})
	lines := NewDoubled(nil, planes, rand.New(rand.NewPCG(1, 1))).Crossings()
	if want := []Line[uint64]{{1, 0}, {0, 1}, {}, {}, {}}; !slices.Equal(lines, want) {
		t.Errorf("the lines are %v", lines)
	}
	if groups := planes.Components(nil); len(groups) != 2 {
		t.Errorf("the components are %v", groups)
	}
}
