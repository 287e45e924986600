package whole

import (
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/extension"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

func rows(entries ...[]int64) (out integer.Rows) {
	for _, row := range entries {
		v := integer.NewVector(len(row))
		for j, entry := range row {
			v[j].SetInt64(entry)
		}
		out = append(out, v)
	}
	return out
}

func TestComplexVectorsAreDependentOverC(t *testing.T) {
	z, f := new(integer.Ring), &Family{N: 2, Extension: extension.Gaussian()}
	f.Add(z, rows([]int64{1, 0, 0, 1}, []int64{0, 1, -1, 0})) // (1, i) and (i, −1)
	f.Add(z, rows([]int64{0, 2, -2, 0}))
	f.Add(z, rows([]int64{1, 0, 0, -1}))
	residues := f.Image(0, rand.New(rand.NewPCG(1, 1)))
	if !slices.Equal(f.Dims(), []int{1, 1, 1}) || residues.Select([]int{0, 1}).IsDirect(nil) || !residues.Select([]int{0, 2}).IsDirect(nil) {
		t.Errorf("the dimensions are %v, and the residues %v", f.Dims(), residues.Spans)
	}
}

func TestTheFrameIsDualToTheBasis(t *testing.T) {
	z := new(integer.Ring)
	line, plane := rows([]int64{2, 3, 1, 5}), rows([]int64{2, 0, -2, -1}, []int64{0, 1, 1, 2})
	flag, nested := FlagOf(z, 4, line, plane)
	if !nested || !slices.Equal(flag.Cuts, []int{0, 1, 2, 4}) {
		t.Fatalf("the cuts are %v", flag.Cuts)
	}
	for j, covector := range flag.Frame {
		if first := z.Apply(flag.Basis, covector).Lead(); first != j {
			t.Errorf("covector %d first sees vector %d", j, first)
		}
	}
	if _, nested := FlagOf(z, 4, rows([]int64{2, 3, 1, 4}), plane); nested {
		t.Error("a line outside the plane passes")
	}
}

func TestOnlyPackingsAreProved(t *testing.T) {
	for _, p := range []field.Prime{0, 2} {
		z, f := &integer.Ring{Prime: p}, &Family{N: 5, Prime: p}
		for _, edge := range [][]int{{0, 1}, {1, 2}, {0, 2}, {3, 4}} {
			f.AddAxes(edge)
		}
		rng, flag := rand.New(rand.NewPCG(1, 1)), integer.TrivialFlag(5)
		if f.Prove(z, flag, []int{1, 1, 1, 2}, rng) == nil {
			t.Errorf("p = %d: a packing is not proved", p)
		}
		for _, halves := range [][]int{{2, 1, 0, 0}, {2, 2, 0, 1}} {
			if f.Prove(z, flag, halves, rng) != nil {
				t.Errorf("p = %d: %v is proved", p, halves)
			}
		}
	}
}
