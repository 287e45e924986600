package confirm

import (
	"math"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/flag"
)

type vectors = [][]float64

func familyOf(spans ...vectors) flag.Family {
	f := flag.Family{Start: []int{0}}
	for k, span := range spans {
		f.Start = append(f.Start, f.Start[k]+len(span))
	}
	rows := slices.Concat(spans...)
	f.Vectors = dense.Mat{Rows: len(rows), Cols: len(rows[0]), Stride: len(rows[0]), Data: slices.Concat(rows...)}
	return f
}

func residuesOf(f flag.Family) field.Rows {
	rows := field.NewRows(f.Vectors.Rows, f.Vectors.Cols)
	for i, row := range rows {
		for j, v := range f.Vectors.Row(i) {
			row[j] = Residue(v, Prime())
		}
	}
	return rows
}

func exactly(f flag.Family) *Family {
	return New(nil, f, slices.Repeat([]float64{1}, f.Vectors.Cols), Prime(), residuesOf(f))
}

// along grades the family in floats, along the flag whose one proper step the vectors span.
func along(f flag.Family, step vectors) *flag.Graded {
	n, basis, bases := f.Vectors.Cols, familyOf(step).Vectors, flag.Family{Vectors: f.Vectors.Clone(), Start: f.Start}
	dense.OrthonormalizeRows(basis)
	bases.Orthonormalize(nil, n)
	return flag.Grade(nil, bases, flag.Flag{Basis: dense.Complete(nil, basis), Cuts: []int{0, len(step), n}}, 1e-9)
}

// graph is the plane of the vectors (v, v·m) in R⁴.
func graph(a, b, c, d float64) vectors { return vectors{{1, 0, a, b}, {0, 1, c, d}} }

func TestAnswer(t *testing.T) {
	const big = 1e9
	// The transversal meets each of these planes in a line, since (1, √2) is an eigenvector of their matrices.
	planes := []vectors{graph(0, 0, 0, 0), {{0, 0, 1, 0}, {0, 0, 0, 1}}, graph(1, 0, 0, 1), graph(0, 2, 1, 0)}
	transversal := vectors{{1, math.Sqrt2, 0, 0}, {0, 0, 1, math.Sqrt2}}
	for _, c := range []struct {
		name  string
		spans []vectors
		step  vectors
		want  error
	}{
		{"two equal lines", []vectors{{{3, 4}}, {{6, 8}}, {{1, 0}}}, vectors{{3, 4}}, nil},
		{"two lines that only floats find equal", []vectors{{{big, big + 1}}, {{big + 1, big + 2}}}, vectors{{big, big + 1}}, ErrCoincidence},
		{"three planes through a line", []vectors{{{1, 2, 0}, {0, 0, 3}}, {{1, 0, 1}, {0, 2, 2}}, {{2, 2, 3}, {1, 0, 0}}}, vectors{{1, 2, 3}}, nil},
		{"a plane that misses the line", []vectors{{{1, 2, 0}, {0, 0, 3}}, {{1, 0, 1}, {0, 2, 2}}, {{1e14, 2e14, 3e14 + 1}, {1, 0, 0}}}, vectors{{1, 2, 3}}, ErrCoincidence},
		{"an irrational step with independent equations", planes, transversal, nil},
		{"an irrational step with one equation too many", append(planes[:4:4], graph(3, 10, 5, 3)), transversal, ErrUnexplained},
		{"a double root, which has short coordinates", append(planes[:3:3], graph(2, 1, 0, 2)), vectors{{1e-12, 1, 0, 0}, {0, 0, 1e-12, 1}}, nil},
		{"a plane that floats take for a line", []vectors{{{big, big + 1}, {big + 1, big + 2}}}, vectors{{1, 0}}, ErrRank},
	} {
		f := familyOf(c.spans...)
		if got := exactly(f).Answer(nil, along(f, c.step), Packing{}); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestAMapThatStretchesIsFragileUnlessTheDirectionIsSpare(t *testing.T) {
	const stretch = 1e12
	g := dense.Identity(2)
	g.Row(1)[1] = stretch
	for _, c := range []struct {
		second vectors
		share  float64
		want   error
	}{{vectors{{2, 0}}, 0.5, nil}, {vectors{{stretch, 1}}, 0.55, ErrFragile}, {vectors{{1, 1}}, 0.55, ErrFragile}} {
		f := familyOf(vectors{{1, 0}}, c.second)
		bases := flag.Family{Vectors: f.Vectors.Clone(), Start: f.Start}
		bases.Orthonormalize(nil, 2)
		packing := Packing{X: []float64{c.share, c.share}, Maps: []dense.Mat{g}, Fragility: 1 / stretch}
		if got := exactly(f).Answer(nil, flag.Grade(nil, bases, flag.Trivial(2), 1e-9), packing); got != c.want {
			t.Errorf("%v: got %v, want %v", c.second, got, c.want)
		}
	}
}

func TestRanksAreExact(t *testing.T) {
	chain := make(vectors, 20) // its least singular value is below rounding, and the others are near 10
	for i := range chain {
		chain[i] = make([]float64, 21)
		chain[i][i], chain[i][i+1] = 1, -10
	}
	chain[19][20] = 0
	twice, zero := vectors{chain[0], chain[1], chain[0]}, vectors{make([]float64, 21)}
	if got := exactly(familyOf(chain, twice, zero)).Ranks; !slices.Equal(got, []int{20, 2, 0}) {
		t.Errorf("the ranks are %v", got)
	}
}

func TestRealFormHasTwiceTheComplexRank(t *testing.T) {
	// (1, i) and (i, −1) span one complex line. (1, i) and (1, −i) span the plane.
	f := familyOf(vectors{{1, 0, 0, 1}, {0, 1, -1, 0}}, vectors{{1, 0, 0, 1}, {1, 0, 0, -1}})
	doubled, residues := RealForm(f, Prime(), residuesOf(f))
	if got := New(nil, doubled, []float64{1, 1, 1, 1}, Prime(), residues).Ranks; !slices.Equal(got, []int{2, 4}) {
		t.Errorf("the ranks are %v", got)
	}
}
