package reveal

import (
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

func TestGradePolishesAFlagThatIsSlightlyOff(t *testing.T) {
	for seed := range 12 {
		in := planted.New(planted.Seeded(seed), 1+2*(seed%4), 3, 4, 2, 5)
		g := NewCleaner(nil, in.Family, tol, false).Grade(tilted(seed, in.Flag, []float64{1e-11, 1e-9, 1e-8}[seed%3]))
		if !slices.Equal(g.Cuts, in.Flag.Cuts) || !slices.Equal(g.Jump, slices.Concat(in.Jumps...)) || g.Residual > 1e-12 {
			t.Fatalf("seed %d: the cuts are %v and the residual is %v, or the jumps are wrong", seed, g.Cuts, g.Residual)
		}
		checkSteps(t, seed, g.Basis, g.Cuts[1:], in.Flag)
	}
}

func TestGradeDropsOnlyTheDoubtfulStep(t *testing.T) {
	for seed := range 5 {
		// Lines miss the second step by sines on both sides of the tolerance, but lie in the third.
		rng := planted.Seeded(seed)
		f := planted.Flag(rng, 2, 2, 2, 2)
		var spans []dense.Mat
		for _, sine := range []float64{tol / 3, tol / 3, tol / 3, 3 * tol, 3 * tol, 3 * tol} {
			line := planted.Basis(planted.Along(rng, f, 1))
			away := planted.Product(planted.Basis(planted.Gaussian(rng, 1, 2)), f.Basis.Band(4, 6))
			dense.Axpy(sine, away.Data, line.Data)
			spans = append(spans, line, planted.Along(rng, f, 0), planted.Along(rng, f, 2))
		}
		g := NewCleaner(nil, planted.Family(spans...), tol, false).Grade(f)
		if !slices.Equal(g.Cuts, []int{0, 2, 6, 8}) {
			t.Fatalf("seed %d: the cuts are %v", seed, g.Cuts)
		}
		checkSteps(t, seed, g.Basis, g.Cuts[1:], f)
	}
}

func TestGradeKeepsOnlyComplexStepsOfAComplexFamily(t *testing.T) {
	f := flag.Flag{Basis: dense.Identity(4), Cuts: []int{0, 1, 2, 3, 4}}
	family := planted.Family(f.Basis.Band(0, 2), f.Basis.Band(2, 4))
	for complex, want := range map[bool][]int{false: f.Cuts, true: {0, 2, 4}} {
		if g := NewCleaner(nil, family, tol, complex).Grade(f); !slices.Equal(g.Cuts, want) {
			t.Errorf("complex = %v: the cuts are %v", complex, g.Cuts)
		}
	}
}

func TestSnapClosesNearMisses(t *testing.T) {
	for seed := range 6 {
		in := planted.New(planted.Seeded(seed), 1, 4, 5)
		c := NewCleaner(nil, in.Family, tol, false)
		off := c.Grade(tilted(seed, in.Flag, 1e-5))
		if slices.Contains(off.Jump, 0) {
			t.Fatalf("seed %d: the step meets a line before it is snapped", seed)
		}
		g := c.Snap(off)
		if !slices.Equal(g.Jump, slices.Concat(in.Jumps...)) {
			t.Fatalf("seed %d: the jumps are %v, not %v", seed, g.Jump, in.Jumps)
		}
		checkSteps(t, seed, g.Basis, []int{4}, in.Flag)
	}
}

func TestSnapLeavesATrueMiss(t *testing.T) {
	rng := planted.Seeded(1)
	f := planted.Flag(rng, 2, 2)
	miss := planted.Disturb(rng, planted.Along(rng, f, 0), 1e-5)
	c := NewCleaner(nil, planted.Family(planted.Along(rng, f, 0), planted.Along(rng, f, 0), miss), tol, false)
	g := c.Snap(c.Grade(f))
	if !slices.Equal(g.Jump, []int{0, 0, 1}) {
		t.Fatalf("the jumps are %v", g.Jump)
	}
	checkSteps(t, 1, g.Basis, []int{2}, f)
}
