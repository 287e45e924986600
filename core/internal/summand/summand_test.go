package summand

import (
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

const tol = 1e-9

// split returns subspaces that each have one random line in two neighbouring summands, of the given size each,
// among the first rows of basis. The rows of a subspace are mixed, so that none of them shows a summand.
func split(rng *rand.Rand, basis dense.Mat, summands, size int) flag.Family {
	var spans []dense.Mat
	for k := range summands * (size + 2) {
		span := dense.New(2, basis.Cols)
		for i := range 2 {
			lo := (k + i*(1+k/summands%2)) % summands * size
			span.Band(i, i+1).Copy(planted.Product(planted.Gaussian(rng, 1, size), basis.Band(lo, lo+size)))
		}
		spans = append(spans, planted.Product(planted.Gaussian(rng, 2, 2), span))
	}
	return planted.Family(spans...)
}

// check compares a sum with the planted summands, and its dimensions with the true intersections.
func check(t *testing.T, s Sum, family flag.Family, basis dense.Mat, summands, size int) {
	t.Helper()
	if !slices.Equal(s.Sizes(), slices.Repeat([]float64{float64(size)}, summands)) {
		t.Fatalf("the sizes are %v", s.Sizes())
	}
	for want := range summands {
		i := slices.IndexFunc(s.Bases, func(b dense.Mat) bool { return planted.Sine(b, basis.Band(want*size, (want+1)*size)) < 1e-9 })
		if i < 0 {
			t.Fatalf("summand %d is missing", want)
		}
		unit := make([]float64, summands)
		unit[i] = 1
		for k := range family.Len() {
			if got, want := s.Dims.Dot(k, unit), planted.Meet(family.Span(k), s.Bases[i]); got != float64(want) {
				t.Errorf("subspace %d meets summand %d in %d dimensions, not %v", k, i, want, got)
			}
		}
	}
}

func TestFindSeesSummandsOfCoordinates(t *testing.T) {
	for seed := range 9 {
		size := 1 + seed%3
		basis := dense.Identity(5*size + seed/3) // the family need not span the space
		family := split(planted.Seeded(seed), basis, 5, size)
		s, ok := Find(nil, family, tol)
		if !ok {
			t.Fatalf("seed %d: it found no sum", seed)
		}
		check(t, s, family, basis, 5, size)
	}
}

func TestFindUncoversASetSystemInAnyBasis(t *testing.T) {
	for seed := range 9 {
		rng, n := planted.Seeded(seed), 12+seed%3
		basis := planted.Gaussian(rng, n, n)
		family := split(rng, basis, 12, 1)
		s, ok := Find(nil, family, tol)
		if !ok {
			t.Fatalf("seed %d: it found no sum", seed)
		}
		check(t, s, family, basis, 12, 1)
	}
}

func TestFindInventsNoSum(t *testing.T) {
	rng := planted.Seeded(1)
	var generic, star []dense.Mat
	hub := planted.Gaussian(rng, 4, 8)
	for k := range 12 {
		generic, star = append(generic, planted.Gaussian(rng, 2, 8)), append(star, planted.Gaussian(rng, 2, 8))
		copy(star[k].Row(0), hub.Row(k%4))
	}
	for name, spans := range map[string][]dense.Mat{"planes in general position": generic, "planes that only share some lines": star} {
		if s, ok := Find(nil, planted.Family(spans...), tol); ok {
			t.Errorf("%s: it found summands of the sizes %v", name, s.Sizes())
		}
	}
}

func TestMeetingsListsEachIntersectionOnce(t *testing.T) {
	rng := planted.Seeded(1)
	plane, spans := planted.Gaussian(rng, 2, 12), []dense.Mat{}
	for range 30 {
		span := planted.Gaussian(rng, 3, 12)
		span.Band(0, 2).Copy(plane)
		spans = append(spans, planted.Product(planted.Gaussian(rng, 3, 3), span))
	}
	found := meetings(nil, planted.Family(spans...), []int{4}, 1e-6)
	if len(found) != 1 || planted.Sine(found[0], plane) > 1e-9 {
		t.Errorf("it found %d intersections, not the one plane", len(found))
	}
}

func TestSineSquaresAgainstSingularValues(t *testing.T) {
	for seed := range 24 {
		rng := planted.Seeded(seed)
		a, b := planted.Basis(planted.Gaussian(rng, 1+seed%smallDim, 12)), planted.Basis(planted.Gaussian(rng, 2+seed%5, 12))
		cosines, want := planted.Product(a, b.T()), 1.0
		for _, cosine := range planted.Singular(cosines) {
			want *= 1 - cosine*cosine
		}
		if got := sineSquares(cosines); !planted.Near(got, want, 1e-12) {
			t.Errorf("seed %d: the product is %v, not %v", seed, got, want)
		}
	}
}

func TestFlagAddsTheSummandsByFallingKeys(t *testing.T) {
	for _, n := range []int{6, 7} {
		basis := planted.Gaussian(planted.Seeded(n), n, n)
		s := Sum{Bases: []dense.Mat{basis.Band(3, 6), basis.Band(0, 1), basis.Band(1, 3)}}
		f := s.Flag(nil, []float64{0, 2, 1})
		if !slices.Equal(f.Cuts, slices.Compact([]int{0, 1, 3, 6, n})) || planted.Skew(f.Basis) > 1e-12 {
			t.Fatalf("the cuts are %v, and the basis is skew by %v", f.Cuts, planted.Skew(f.Basis))
		}
		for b := range f.Blocks() {
			if sine := planted.Sine(planted.Step(f, b), basis.Band(0, f.Cuts[b+1])); sine > 1e-12 {
				t.Errorf("step %d is off by %v", b, sine)
			}
		}
	}
}

func TestPartitionAgainstLabels(t *testing.T) {
	const n = 30
	rng, p, labels := planted.Seeded(1), newPartition(n), planted.Seeded(2).Perm(n)
	for range 25 {
		a, b := rng.IntN(n), rng.IntN(n)
		from, to, size := labels[a], labels[b], 0
		for i, label := range labels {
			if label == from || label == to {
				labels[i], size = to, size+1
			}
		}
		if got := p.join(a, b); got != size {
			t.Fatalf("the union has %d elements, not %d", size, got)
		}
	}
	sets, place := p.parts()
	for a := range n {
		for b := range n {
			if slices.Contains(sets[place[a]], b) != (labels[a] == labels[b]) {
				t.Fatalf("%d and %d are misplaced in %v", a, b, sets)
			}
		}
	}
}
