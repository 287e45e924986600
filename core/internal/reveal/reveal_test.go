package reveal

import (
	"math"
	"slices"
	"testing"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
	"hitsub/core/internal/scaling"
)

const tol = 1e-9

var limits = Limits{Tol: tol, MinGap: MinGap, MaxRange: 44}

// scaled returns the block that an ideal scaling would leave: it shrinks the blocks of the flag apart,
// so that log H has the given gap between each and the next.
func scaled(family flag.Family, f flag.Flag, gap float64) *scaling.Block {
	n := f.Basis.Rows
	move := f.Basis.Clone()
	for b := range f.Blocks() {
		move.Band(f.Cuts[b], f.Cuts[b+1]).Scale(math.Exp(gap * float64(b) / 2))
	}
	axes := move.T()
	dense.OrthonormalizeRows(axes) // turning the image makes the move lower triangular
	return &scaling.Block{Given: planted.Whole(family), Frame: dense.Identity(n), Move: dense.Lower(planted.Product(move.T(), axes.T()))}
}

// tilted returns a flag whose basis is off by about the given size in each entry.
func tilted(seed int, f flag.Flag, size float64) flag.Flag {
	f.Basis = planted.Disturb(planted.Seeded(100+seed), f.Basis, size)
	dense.OrthonormalizeRows(f.Basis)
	return f
}

// checkSteps checks that each of the cuts ends a step of the planted flag.
func checkSteps(t *testing.T, seed int, basis dense.Mat, cuts []int, f flag.Flag) {
	t.Helper()
	for _, cut := range cuts {
		if sine := planted.Sine(basis.Band(0, cut), f.Basis.Band(0, cut)); sine > 1e-11 || planted.Skew(basis) > 1e-12 {
			t.Errorf("seed %d: the step of dimension %d is off by %v, and the basis is skew by %v", seed, cut, sine, planted.Skew(basis))
		}
	}
}

func TestAScalingRevealsThePlantedFlag(t *testing.T) {
	for seed := range 12 {
		in := planted.New(planted.Seeded(seed), 1+seed%3, [][]int{{1, 1}, {3, 5}, {4, 2, 5}, {3, 4, 3, 4}}[seed%4]...)
		s := scaling.New(nil, []flag.Pieces{planted.Whole(in.Family)}, in.Caps, tol, scaling.Cold)
		reduced := slices.Clone(in.Weights)
		for k := range reduced {
			reduced[k] -= 2 * float64(in.Family.Dim(k))
		}
		s.Cool(8, reduced, []float64{2})
		s.Minimize(scaling.Rule{Done: func(d scaling.Descent) bool { return d.Gradient < 1e-3 }, MaxSteps: 100})
		found, _ := Block(nil, s.Blocks[0], s.X, limits)
		want := in.Flag.Cuts[1:in.Flag.Blocks()]
		if slices.ContainsFunc(want, func(cut int) bool { return !slices.Contains(found.Cuts, cut) }) {
			t.Fatalf("seed %d: it found the cuts %v, not %v, and rejected %v", seed, found.Cuts, want, found.Rejected)
		}
		checkSteps(t, seed, found.Basis, want, in.Flag)
	}
}

func TestBlockPolishesInaccurateAxes(t *testing.T) {
	const gap = 9
	for seed := range 12 {
		in := planted.New(planted.Seeded(seed), 1+2*(seed%4), 6, 3, 7)
		found, logs := Block(nil, scaled(in.Family, tilted(seed, in.Flag, 1e-6), gap), in.X, limits)
		if !slices.Equal(found.Cuts, []int{6, 9}) {
			t.Fatalf("seed %d: it found the cuts %v, and rejected %v", seed, found.Cuts, found.Rejected)
		}
		checkSteps(t, seed, found.Basis, found.Cuts, in.Flag)
		for i, want := range in.Flag.Spread([]float64{0, gap, 2 * gap}) {
			if !planted.Near(logs[i], want, 1e-3) {
				t.Fatalf("seed %d: the spectrum is %v", seed, logs)
			}
		}
	}
}

func TestBlockIgnoresSubspacesWithoutX(t *testing.T) {
	rng := planted.Seeded(1)
	f := planted.Flag(rng, 2, 2)
	stray := planted.Disturb(rng, planted.Along(rng, f, 0), 1e-4)
	block := scaled(planted.Family(planted.Along(rng, f, 0), planted.Along(rng, f, 0), stray), f, 6)
	found, _ := Block(nil, block, []float64{1, 1, 0}, limits)
	if !slices.Equal(found.Cuts, []int{2}) {
		t.Fatalf("it found the cuts %v, and rejected %v", found.Cuts, found.Rejected)
	}
	checkSteps(t, 1, found.Basis, found.Cuts, f)
}

// Any line within a plane meets it, so only a second plane can hold that line in place.
func TestRigidRefusesOnlyAMovableSubspaceAtANarrowGap(t *testing.T) {
	rng := planted.Seeded(1)
	f := planted.Flag(rng, 1, 2)
	one, other := planted.Along(rng, f, 0, 1), planted.Along(rng, f, 0, 1)
	for _, c := range []struct {
		planes       []dense.Mat
		gap          float64
		rigid, found bool
	}{
		{[]dense.Mat{one}, 2, false, true},
		{[]dense.Mat{one}, 2, true, false},
		{[]dense.Mat{one}, 2 * wideGap, true, true},
		{[]dense.Mat{one, other}, 2, true, true},
	} {
		l := limits
		l.Rigid = c.rigid
		found, _ := Block(nil, scaled(planted.Family(c.planes...), f, c.gap), []float64{0.5, 0.5}, l)
		if slices.Equal(found.Cuts, []int{1}) != c.found || (found.Rejected[movable] == 0) != c.found {
			t.Errorf("%d planes, gap %v, rigid %v: the cuts are %v, and it rejected %v", len(c.planes), c.gap, c.rigid, found.Cuts, found.Rejected)
		}
	}
}

func TestBlockSaysWhyItFoundNothing(t *testing.T) {
	rng := planted.Seeded(1)
	f := planted.Flag(rng, 2, 3)
	inside := func() dense.Mat { return planted.Along(rng, f, 0) }
	near := func() dense.Mat { return planted.Disturb(rng, inside(), 1e-5) }
	line, outside := inside(), planted.Along(rng, f, 1)
	for _, c := range []struct {
		name  string
		gap   float64
		spans []dense.Mat
		want  Tally
	}{
		{"a flat spectrum", MinGap / 2, []dense.Mat{inside(), inside(), inside(), outside}, Tally{}},
		{"one line in a plane", 8, []dense.Mat{line, outside}, Tally{fewHeads: 1}},
		{"copies of one line in a plane", 8, []dense.Mat{line, line, line, outside}, Tally{fewHeads: 1}},
		{"lines that miss every plane", 8, []dense.Mat{near(), near(), near(), outside}, Tally{noMeeting: 1}},
	} {
		found, _ := Block(nil, scaled(planted.Family(c.spans...), f, c.gap), []float64{1, 1, 1, 1}, limits)
		if found.Cuts != nil || found.Rejected != c.want {
			t.Errorf("%s: it found the cuts %v, and rejected %v, not %v", c.name, found.Cuts, found.Rejected, c.want)
		}
	}
}

func TestAWideSpectrumIsCutWithoutAGap(t *testing.T) {
	in := planted.New(planted.Seeded(1), 2, 3, 9)
	even := flag.Flag{Basis: in.Flag.Basis, Cuts: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}}
	found, _ := Block(nil, scaled(in.Family, even, 2), in.X, Limits{Tol: tol, MinGap: 2.5, MaxRange: 30})
	if !slices.Equal(found.Cuts, []int{3}) {
		t.Fatalf("it found the cuts %v, and rejected %v", found.Cuts, found.Rejected)
	}
	checkSteps(t, 1, found.Basis, found.Cuts, in.Flag)
}

func viewOf(b *scaling.Block, x []float64) view {
	logs, axes := spectrum(nil, b)
	return look(nil, b, x, logs, axes)
}

func TestCutNearReadsTheDimensionFromTheHeads(t *testing.T) {
	for seed := range 6 {
		in := planted.New(planted.Seeded(seed), 1+seed%3, 4, 6)
		basis, d, failure := viewOf(scaled(in.Family, tilted(seed, in.Flag, 1e-6), 12), in.X).cutNear(nil, 4, tol)
		if failure != none || d != 4 {
			t.Fatalf("seed %d: it gives the dimension %d, and the failure %q", seed, d, failure)
		}
		checkSteps(t, seed, basis, []int{d}, in.Flag)
	}
}

func TestCutNearSaysWhyItFailed(t *testing.T) {
	rng := planted.Seeded(1)
	in := planted.New(rng, 1, 4, 6)
	noisy := flag.Family{Vectors: planted.Disturb(rng, in.Family.Vectors, 1e-6), Start: in.Family.Start}
	for _, c := range []struct {
		name  string
		block *scaling.Block
		lo    int
		want  Failure
	}{
		{"nothing before the axis", scaled(in.Family, in.Flag, 12), 0, noGap},
		{"nothing clear of the axis", scaled(in.Family, in.Flag, 12), 7, noGap},
		{"axes that are unrelated to the family", scaled(in.Family, planted.Flag(rng, 4, 6), 12), 4, fewHeads},
		{"noise above the tolerance", scaled(noisy, in.Flag, 12), 4, noMeeting},
	} {
		if _, _, failure := viewOf(c.block, in.X).cutNear(nil, c.lo, tol); failure != c.want {
			t.Errorf("%s: the failure is %q, not %q", c.name, failure, c.want)
		}
	}
}

func TestTally(t *testing.T) {
	var tally Tally
	if tally.String() != "none" {
		t.Errorf("an empty tally reads %q", tally)
	}
	tally.Add(Tally{noGap: 1, noMeeting: 2})
	tally.Add(Tally{fewHeads: 4, noMeeting: 1})
	if tally.Total() != 8 || tally.Misses() != 3 || tally.String() != "1 no gap, 4 too few vectors, 3 no such subspace" {
		t.Errorf("%q has the total %d, and %d misses", tally, tally.Total(), tally.Misses())
	}
	for f := range failures {
		if f.String() == "" {
			t.Errorf("failure %d has no name", f)
		}
	}
}
