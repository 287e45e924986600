package flag_test

import (
	"math"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

const tol = 1e-9

var shapes = [][]int{{4}, {1, 1}, {3, 2}, {1, 4, 2}, {2, 3, 1, 3, 2}, slices.Repeat([]int{1}, 9)}

// eachInstance calls check on planted instances of every shape, with small and with large subspaces.
func eachInstance(check func(seed int, in planted.Instance)) {
	for seed := range 3 * len(shapes) {
		check(seed, planted.New(planted.Seeded(seed), 1+3*(seed/len(shapes)), shapes[seed%len(shapes)]...))
	}
}

func jumps(g *flag.Graded, k int) []int { return g.Jump[g.Moved.Start[k]:g.Moved.Start[k+1]] }

// checkGrading checks that g shows the family, and that each row lies in the step of its jump.
func checkGrading(t *testing.T, seed int, g *flag.Graded, family flag.Family, want [][]int) {
	t.Helper()
	for k := range family.Len() {
		span := g.Moved.Span(k)
		if !slices.Equal(jumps(g, k), want[k]) {
			t.Fatalf("seed %d: subspace %d jumps at %v, not at %v", seed, k, jumps(g, k), want[k])
		}
		if sine := planted.Sine(planted.Product(span, g.Basis), family.Span(k)); sine > g.Residual+1e-13 || planted.Skew(span) > 1e-13 {
			t.Fatalf("seed %d: subspace %d moved by %v, and its basis is skew by %v", seed, k, sine, planted.Skew(span))
		}
		for i, b := range want[k] {
			if dense.Norm(span.Row(i)[g.Cuts[b+1]:]) != 0 {
				t.Fatalf("seed %d: row %d of subspace %d goes on after its jump", seed, i, k)
			}
		}
	}
}

func TestGradeFindsPlantedJumps(t *testing.T) {
	eachInstance(func(seed int, in planted.Instance) {
		given := in.Family.Vectors.Clone()
		g := flag.Grade(nil, in.Family, in.Flag, tol)
		checkGrading(t, seed, g, in.Family, in.Jumps)
		if !(g.Residual < 1e-12 && g.LeastSine > 1e-5) || !slices.Equal(given.Data, in.Family.Vectors.Data) {
			t.Errorf("seed %d: the residual is %v and the least sine %v, or the family changed", seed, g.Residual, g.LeastSine)
		}
	})
}

func TestGradeComparesSinesWithTheTolerance(t *testing.T) {
	f := flag.Flag{Basis: dense.Identity(4), Cuts: []int{0, 2, 4}}
	for _, sine := range []float64{tol / 100, tol / 2, 2 * tol, 100 * tol} {
		tilted := []float64{1, 0, sine, 0}
		for _, span := range []dense.Mat{planted.Rows(tilted), planted.Rows([]float64{0, 0.6, 0, 0.8}, tilted)} {
			g := flag.Grade(nil, planted.Family(planted.Rows([]float64{1, 1, 1, 1}), span), f, tol)
			jump, reported := 0, g.Residual
			if sine > tol {
				jump, reported = 1, g.LeastSine
			}
			if jumps(g, 1)[0] != jump || !planted.Near(reported/sine, 1, 1e-3) {
				t.Errorf("sine %v: the jumps are %v, the residual %v, the least sine %v", sine, jumps(g, 1), g.Residual, g.LeastSine)
			}
			if g.Closest.Subspace != 1 || !planted.Near(g.Closest.Margin/max(sine/tol, tol/sine), 1, 1e-3) {
				t.Errorf("sine %v: the closest decision is %+v", sine, g.Closest)
			}
		}
	}
}

func TestKeepLeast(t *testing.T) {
	var d flag.Decision
	for k, sine := range []float64{0, 8, 4, 0, 6} {
		d.KeepLeast(flag.Decision{Subspace: k, Sine: sine}, 2)
	}
	if d != (flag.Decision{Subspace: 2, Sine: 4, Margin: 2}) {
		t.Errorf("it kept %+v", d)
	}
}

func TestCoarsenRenamesTheJumps(t *testing.T) {
	in := planted.New(planted.Seeded(1), 4, 2, 3, 1, 3, 2)
	fine := flag.Grade(nil, in.Family, in.Flag, tol)
	coarse := fine.Coarsen(func(b int) bool { return b == 1 || b == 2 })
	if !slices.Equal(coarse.Cuts, []int{0, 5, 6, 11}) {
		t.Fatalf("the cuts are %v", coarse.Cuts)
	}
	want := make([][]int, len(in.Jumps))
	for k, list := range in.Jumps {
		for _, b := range list {
			want[k] = append(want[k], []int{0, 0, 1, 2, 2}[b])
		}
	}
	checkGrading(t, 1, coarse, in.Family, want)
	checkGrading(t, 1, fine, in.Family, in.Jumps)
}

func TestIncludeKeepsTheGradedMembers(t *testing.T) {
	eachInstance(func(seed int, in planted.Instance) {
		list := []int{in.Family.Len() - 1, 0, 2}
		part := flag.Grade(nil, in.Family.Select(list), in.Flag, tol)
		checkGrading(t, seed, part.Include(nil, in.Family, list, tol), in.Family, in.Jumps)

		// Merging every block leaves a flag that is trivial, but whose basis is not the identity.
		merged := part.Coarsen(func(int) bool { return false })
		whole, zeros := merged.Include(nil, in.Family, list, tol), make([][]int, in.Family.Len())
		for k := range zeros {
			zeros[k] = make([]int, in.Family.Dim(k))
		}
		checkGrading(t, seed, whole, in.Family, zeros)
		for i, k := range list {
			if planted.Difference(whole.Moved.Span(k), merged.Moved.Span(i)) != 0 {
				t.Errorf("seed %d: subspace %d has a new basis", seed, k)
			}
		}
	})
}

// piece returns a basis of the image of S ∩ X_b in X_b / X_{b−1}. Far powers of P_X·P_S·P_X project on S ∩ X.
func piece(span dense.Mat, f flag.Flag, b, dim int) dense.Mat {
	step := planted.Projector(planted.Step(f, b))
	meet := planted.Product(step, planted.Projector(span), step)
	for range 36 {
		meet = planted.Product(meet, meet)
	}
	return planted.Basis(planted.Product(meet, f.Basis.Band(f.Cuts[b], f.Cuts[b+1]).T())).Band(0, dim)
}

func TestPiecesAreTheQuotientsOfTheIntersections(t *testing.T) {
	for seed := range 4 {
		in := planted.New(planted.Seeded(seed), 4, 3, 1, 4)
		g := flag.Grade(nil, in.Family, in.Flag, tol)
		dims := g.Dims()
		for b, pieces := range g.Pieces(func(k int) bool { return k%3 != 0 }) {
			unit, j := make([]float64, g.Blocks()), 0
			unit[b] = 1
			for k, list := range in.Jumps {
				dim := len(slices.DeleteFunc(slices.Clone(list), func(jump int) bool { return jump != b }))
				if dims.Dot(k, unit) != float64(dim) {
					t.Fatalf("seed %d: Dims has %v for subspace %d in block %d, not %d", seed, dims.Dot(k, unit), k, b, dim)
				}
				if dim == 0 || k%3 == 0 {
					continue
				}
				if sine := planted.Sine(pieces.Span(j), piece(in.Family.Span(k), in.Flag, b, dim)); pieces.Owner[j] != k || sine > 1e-6 {
					t.Fatalf("seed %d: piece %d of block %d is off by %v, or not from subspace %d", seed, j, b, sine, k)
				}
				j++
			}
			if j != pieces.Len() {
				t.Fatalf("seed %d: block %d has %d pieces, not %d", seed, b, pieces.Len(), j)
			}
		}
	}
}

func TestSpreadAndMeans(t *testing.T) {
	f := flag.Flag{Cuts: []int{0, 2, 3, 7}}
	if got := f.Spread([]float64{5, 3, math.Pi}); !slices.Equal(got, []float64{5, 5, 3, math.Pi, math.Pi, math.Pi, math.Pi}) {
		t.Errorf("Spread gives %v", got)
	}
	if got := f.Means([]float64{1, 3, 7, 0, 0, 4, 8}); !slices.Equal(got, []float64{2, 7, 3}) {
		t.Errorf("Means gives %v", got)
	}
}
