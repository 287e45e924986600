package matroid

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

const prime = field.LargestFast

func mask(has []bool) (set uint) {
	for j, inside := range has {
		if inside {
			set |= 1 << j
		}
	}
	return set
}

func members(list []int) (set uint) {
	for _, j := range list {
		set |= 1 << j
	}
	return set
}

// face returns a bit for each basis that spans the set.
func face(bases []uint, set uint) string {
	rank, out := 0, make([]byte, len(bases))
	for _, basis := range bases {
		rank = max(rank, bits.OnesCount(basis&set))
	}
	for i, basis := range bases {
		if bits.OnesCount(basis&set) == rank {
			out[i] = 1
		}
	}
	return string(out)
}

// brute returns the bases, and the facets as the greatest proper faces of Edmonds' inequalities.
func brute(vectors field.Rows) (bases []uint, facets []string) {
	n, all := vectors.Cols(), uint(1)<<len(vectors)
	for set := range all {
		var rows field.Rows
		for j, v := range vectors {
			if set>>j&1 == 1 {
				rows = append(rows, v)
			}
		}
		if len(rows) == n && prime.Rank(nil, rows.Clone()) == n {
			bases = append(bases, set)
		}
	}
	var faces []string
	for set := range all {
		if f := face(bases, set); f != face(bases, 0) && !slices.Contains(faces, f) {
			faces = append(faces, f)
		}
	}
	for _, f := range faces {
		if !slices.ContainsFunc(faces, func(other string) bool {
			within := other != f
			for i := range len(f) {
				within = within && f[i] <= other[i]
			}
			return within
		}) {
			facets = append(facets, f)
		}
	}
	slices.Sort(facets)
	return bases, facets
}

// randomLines returns sparse vectors of 0 and ±1, modulo the prime and in floats.
func randomLines(m, n int, rng *rand.Rand) (field.Rows, flag.Family) {
	vectors, lines := field.NewRows(m, n), flag.Family{Vectors: dense.New(m, n), Start: []int{0}}
	for j, v := range vectors {
		for range 1 + rng.IntN(3) {
			at, sign := rng.IntN(n), 2*rng.IntN(2)-1
			v[at], lines.Vectors.Row(j)[at] = uint64(int(prime)+sign)%uint64(prime), float64(sign)
		}
		lines.Start = append(lines.Start, j+1)
	}
	lines.Orthonormalize(nil, n)
	return vectors, lines
}

func TestPolytopeAgreesWithBruteForce(t *testing.T) {
	r, rng := run.New(run.Limits{}), rand.New(rand.NewPCG(1, 2))
	defer r.End()
	for trial := range 120 {
		n := 1 + trial%5
		m := n + rng.IntN(10-n)
		vectors, lines := randomLines(m, n, rng)
		bases, facets := brute(vectors)
		floats := NewFloats(r, lines, 1e-9)
		for _, start := range []Tableau{Modular(r, prime, vectors), floats.Start()} {
			if (start == nil) != (bases == nil) {
				t.Fatalf("trial %d: the tableau is %v for %d bases", trial, start, len(bases))
			} else if start == nil {
				continue
			}
			p := New(r, m)
			complete := p.Explore(start, len(bases))
			var found []uint
			for _, basis := range p.Bases {
				found = append(found, members(basis))
			}
			var faces []string
			for _, flat := range p.Flats {
				faces = append(faces, face(bases, mask(flat.Has)))
			}
			for _, j := range p.Removable {
				faces = append(faces, face(bases, (1<<m-1)&^(1<<j)))
			}
			slices.Sort(found)
			slices.Sort(faces)
			if !complete || !slices.Equal(found, bases) || !slices.Equal(faces, facets) {
				t.Fatalf("trial %d: %d bases and %d facets, not %d and %d", trial, len(found), len(faces), len(bases), len(facets))
			}
			if _, rounded := start.(*floatTableau); rounded && !floats.Consistent() {
				t.Fatalf("trial %d: the decisions disagree", trial)
			}
			if len(bases) > 1 && New(r, m).Explore(start, len(bases)-1) {
				t.Fatalf("trial %d: the limit was passed", trial)
			}
		}
	}
}

func TestASineNearTheToleranceHalts(t *testing.T) {
	r := run.New(run.Limits{})
	defer r.End()
	lines := flag.Family{Vectors: dense.Mat{Rows: 3, Cols: 2, Stride: 2, Data: []float64{1, 0, 0, 1, 1, 2e-9}}, Start: []int{0, 1, 2, 3}}
	status := run.Guard(func() run.Status {
		New(r, 3).Explore(NewFloats(r, lines, 1e-9).Start(), 10)
		return run.Optimal
	})
	if status != run.Stalled {
		t.Error(status)
	}
}
