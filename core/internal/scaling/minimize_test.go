package scaling

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
	"hitsub/core/internal/run"
)

// until gives Newton's method few enough steps that a linear rate would not do.
func until(gradient float64) Rule {
	return Rule{Done: func(d Descent) bool { return d.Gradient < gradient }, MaxSteps: 30}
}

func TestMinimizeDescendsToAFeasibleX(t *testing.T) {
	for seed := range 6 {
		s, rule := newSmoothed(seed), until(1e-11)
		last, _ := s.objective(nil)
		rule.AfterStep = func() {
			value, _ := s.objective(nil)
			if !(value < last+1e-11) {
				t.Errorf("seed %d: F rose from %v to %v", seed, last, value)
			}
			last = value
		}
		d := s.Minimize(rule)
		if _, x := s.objective(nil); !(d.Gradient < 1e-11) || !floats.EqualApprox(s.X, x, 1e-10) {
			t.Errorf("seed %d: it ended at %+v, with x = %v and not %v", seed, d, s.X, x)
		}
		for i, b := range s.Blocks {
			if load := planted.Load(b.Given, b.Map(nil), s.X); load > 1 {
				t.Errorf("seed %d: block %d has the load %v", seed, i, load)
			}
		}
	}
}

func TestMinimizeKeepsItsRule(t *testing.T) {
	var seen []Descent
	after := 0
	d := newSmoothed(0).Minimize(Rule{
		Done:      func(d Descent) bool { seen = append(seen, d); return false },
		MaxSteps:  3,
		AfterStep: func() { after++ },
	})
	if d.Steps != 3 || len(seen) != 3 || after != 3 || d.Products < 3 || d.Stuck || d.Gradient != seen[2].Gradient {
		t.Fatalf("it asked %d times, told of %d steps, and ended at %+v", len(seen), after, d)
	}
	if !math.IsInf(seen[0].Before, 1) || seen[2].Before != seen[1].Gradient || d.Travelled != seen[1].Shear+seen[2].Shear+d.Shear {
		t.Errorf("it went through %+v to %+v", seen, d)
	}
	if d := newSmoothed(0).Minimize(until(math.Inf(1))); d.Steps != 0 || d.Gradient != seen[0].Gradient {
		t.Errorf("a rule that is met at once gives %+v", d)
	}
}

func TestMinimizeIsStuckOnNaN(t *testing.T) {
	s := newSmoothed(0)
	s.Blocks[0].Scaled.Data[0] = math.NaN()
	if d := s.Minimize(until(1e-9)); !d.Stuck || d.Steps != 0 {
		t.Errorf("it ended at %+v", d)
	}
}

// The Mercedes frame, three lines at 60°, is balanced at x = 2/3. Every scaling must lead back to it.
func TestTightUndoesAChangeOfCoordinates(t *testing.T) {
	frame := planted.Rows([]float64{1, 0}, []float64{0.5, math.Sqrt(0.75)}, []float64{-0.5, math.Sqrt(0.75)})
	for _, stretch := range []float64{1, 30, 1e4} {
		change := planted.Product(planted.Gaussian(planted.Seeded(1), 2, 2), planted.Rows([]float64{stretch, 0}, []float64{0, 1}))
		pieces := planted.Whole(flag.Family{Vectors: planted.Product(frame, change), Start: []int{0, 1, 2, 3}})
		s := Tight(nil, []flag.Pieces{pieces}, []float64{2.0 / 3, 2.0 / 3, 2.0 / 3}, tol, Cold)
		d := s.Minimize(until(1e-13))
		if values := planted.Singular(planted.Product(change, s.Blocks[0].Map(nil))); !planted.Near(values[0]/values[1], 1, 1e-10) {
			t.Errorf("stretch %v: after %+v the two maps together have the singular values %v", stretch, d, values)
		}
	}
}

func TestFixedScalesAPlantedPacking(t *testing.T) {
	for seed := range 8 {
		in := planted.New(planted.Seeded(seed), 3, 5, 1, 7)
		pieces, full := flag.Grade(nil, in.Family, in.Flag, tol).Pieces(all), seed%2 == 0
		if !full {
			floats.Scale(0.9, in.X)
		}
		s := Fixed(nil, pieces, in.X, tol, full, Cold)
		d := s.Minimize(until(1e-10))
		for i, b := range s.Blocks {
			if load := planted.Load(pieces[i], b.Map(nil), in.X); load > 1+1e-9 || !slices.Equal(s.X, in.X) {
				t.Errorf("seed %d: after %+v block %d has the load %v, or x has changed", seed, d, i, load)
			}
		}
	}
}

func TestAWarmStartIsTheFirstMap(t *testing.T) {
	rng := planted.Seeded(1)
	in := planted.New(rng, 2, 5)
	start := dense.Lower(planted.Disturb(rng, dense.Identity(5), 0.3))
	s := New(nil, []flag.Pieces{planted.Whole(in.Family)}, in.Caps, tol, func(int) (dense.Mat, bool) { return start, true })
	g := s.Blocks[0].Map(nil)
	g.Scale(start.At(0, 0) / g.At(0, 0))
	if planted.Difference(g, start) > 1e-12 || !planted.Near(logDet(s.Blocks[0].Move), 0, 1e-12) {
		t.Errorf("the map is %v, not a multiple of %v, or the move changes volumes", g, start)
	}
}

func TestBalanceFillsEveryBlock(t *testing.T) {
	for seed := range 6 {
		s := newSmoothed(seed)
		s.Balance(1e-6)
		_, x := s.objective(nil)
		for i, b := range s.Blocks {
			filled := math.Exp(b.Level()) * b.Move.Norm() * b.Move.Norm()
			for j, k := range b.Given.Owner {
				filled += x[k] * float64(b.Given.Dim(j))
			}
			if !planted.Near(filled/float64(b.Size()), 1, 1e-6) {
				t.Errorf("seed %d: block %d of size %d holds %v", seed, i, b.Size(), filled)
			}
		}
	}
}

func TestThreadsDoNotChangeTheScaling(t *testing.T) {
	in := planted.New(planted.Seeded(1), 3, 40, 1, 12, 9, 2, 14)
	pieces := flag.Grade(nil, in.Family, in.Flag, tol).Pieces(all)
	moves := func(threads int) (entries []float64) {
		r := run.New(run.Limits{Threads: threads})
		defer r.End()
		s := Tight(r, pieces, in.X, tol, Cold)
		if len(s.large) == 0 || len(s.small) == 0 {
			t.Fatal("the scaling is too small for a schedule")
		}
		s.Minimize(Rule{Done: never, MaxSteps: 3})
		for _, b := range s.Blocks {
			entries = append(entries, b.Move.Data...)
		}
		return entries
	}
	if !slices.Equal(moves(1), moves(3)) {
		t.Error("one thread and three give different moves")
	}
}
