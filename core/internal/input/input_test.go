package input

import (
	"math"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
)

var doubles = Noise{Tol: DoubleTol, Precision: 0x1p-52}

// familyOf returns subspaces that each have so many of the vectors.
func familyOf(each int, vectors ...[]float64) flag.Family {
	n := len(vectors[0])
	f := flag.Family{Vectors: dense.Mat{Rows: len(vectors), Cols: n, Stride: n, Data: slices.Concat(vectors...)}}
	for start := 0; start <= len(vectors); start += each {
		f.Start = append(f.Start, start)
	}
	return f
}

func TestPrepareFindsTheRankAndNamesItsDoubts(t *testing.T) {
	stated := Noise{Tol: 1e-6, Precision: 0x1p-52, Stated: true}
	for _, c := range []struct {
		name   string
		second []float64 // the first vector is (1, 2, 3)
		noise  Noise
		rank   int
		doubts []Kind
	}{
		{"independent", []float64{3, 1, 2}, doubles, 2, nil},
		{"dependent", []float64{0.1, 0.2, 0.3}, doubles, 1, nil},
		{"zero", []float64{0, 0, 0}, doubles, 1, nil},
		{"just above tol", []float64{1, 2, 3 + 2e-8}, doubles, 2, []Kind{CloseRank}},
		{"just below tol", []float64{1, 2, 3 + 2e-9}, doubles, 1, []Kind{CloseRank}},
		{"below a stated tol", []float64{1, 2, 3 + 2e-8}, stated, 1, nil},
		{"tiny", []float64{3e-16, 1e-16, 2e-16}, doubles, 2, []Kind{TinyVector}},
		{"tiny beside a stated tol", []float64{3e-16, 1e-16, 2e-16}, stated, 1, []Kind{DroppedVector}},
	} {
		clean := Prepare(nil, familyOf(2, []float64{1, 2, 3}, c.second), false, c.noise)
		var doubts []Kind
		for _, d := range clean.Doubts {
			doubts = append(doubts, d.Kind)
		}
		if clean.Dim(0) != c.rank || !slices.Equal(doubts, c.doubts) {
			t.Errorf("%s: the rank is %d and the doubts are %v", c.name, clean.Dim(0), doubts)
		}
	}
}

func TestUnitsUndoAScalingOfTheCoordinates(t *testing.T) {
	clean := Prepare(nil, familyOf(1, []float64{1, 2e-4, 1e-10}, []float64{2, 1e-4, 3e-10}, []float64{1, 1e-4, 1e-10}), false, doubles)
	for i, v := range clean.Vectors.Data {
		if math.Abs(v) < 0.1 {
			t.Errorf("entry %d is still %g, with the units %v", i, v, clean.Units)
		}
	}
}

// The rows e_i − 10·e_(i+1) are far from parallel, yet d of them are within 10^−d of being dependent.
func TestLeastSpanningSeesErrorsThatGrowFromStepToStep(t *testing.T) {
	const n = 9
	for _, below := range []float64{0, 10} {
		rows := dense.Identity(n)
		cuts := []int{0, 1}
		for i := 1; i < n; i++ {
			rows.Row(i)[i-1], cuts = -below, append(cuts, i+1)
		}
		f := familyOf(1, slices.Collect(slices.Chunk(rows.Data, n))...)
		f.Orthonormalize(nil, n)
		least := LeastSpanning(nil, flag.Grade(nil, f, flag.Flag{Basis: dense.Identity(n), Cuts: cuts}, DoubleTol), n-1)
		truth := math.Pow(max(below, 1), -(n - 2))
		if least < truth/30 || least > 30*truth || Blurred(least, 0) != (below > 0) {
			t.Errorf("with %v below the diagonal the estimate is %g, and the truth about %g", -below, least, truth)
		}
	}
}

func TestShakenSeparatesEqualLinesAndKeepsThemComplex(t *testing.T) {
	clean := Prepare(nil, familyOf(1, []float64{1, 0, 2, 1}, []float64{1, 0, 2, 1}), true, doubles)
	shaken, turned := Shaken(nil, clean.Family, true), make([]float64, 4)
	flag.TimesI(turned, shaken.Vectors.Row(0))
	if sine := dense.Reject(slices.Clone(turned), shaken.Span(0), 4); sine > 1e-14 {
		t.Errorf("i·v lies %g from the line of v", sine)
	}
	if sine := dense.Reject(turned, shaken.Span(1), 4); sine < 1e-4 || sine > 0.1 {
		t.Errorf("the lines are %g apart", sine)
	}
}
