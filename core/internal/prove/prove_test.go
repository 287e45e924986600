package prove

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

const eps, tol = 1e-7, 1e-9

func newProver(t *testing.T, family flag.Family, weights, caps []float64) *Prover {
	r := run.New(run.Limits{Threads: 1})
	t.Cleanup(r.End)
	return New(r, Problem{Family: family, Weights: weights, Caps: caps, Eps: eps, Tol: tol})
}

func (e *Prover) usualEffort() Effort { return Effort{Travel: Reach * e.MaxRange, Steps: 1} }

// conclude returns the answer of a run that stalls now, after checking that it proves its bounds and
// that they enclose the optimum.
func conclude(t *testing.T, e *Prover, optimum float64) (Answer, run.Status) {
	t.Helper()
	a, status := e.Conclude(run.Stalled)
	checkCover(t, e.Problem, a)
	checkPacking(t, e.Problem, a)
	if !(a.Lower <= optimum+1e-12 && a.Upper >= optimum-1e-12) || (status == run.Optimal) != (a.Upper-a.Lower <= e.Eps) {
		t.Errorf("the bounds on %v are %v and %v, with the status %v", optimum, a.Lower, a.Upper, status)
	}
	return a, status
}

func checkCover(t *testing.T, p Problem, a Answer) {
	t.Helper()
	if !slices.IsSortedFunc(a.Prices, func(a, b float64) int { return cmp.Compare(b, a) }) || slices.Min(a.Prices) < 0 {
		t.Errorf("the prices %v do not fall to at least 0", a.Prices)
	}
	for k, weight := range p.Weights {
		charge, before := a.Y[k], 0
		for b, price := range a.Prices {
			meet := planted.Meet(p.Family.Span(k), planted.Step(a.Flag, b))
			charge, before = charge+price*float64(meet-before), meet
		}
		if !(charge >= weight*(1-1e-14)) || a.Y[k] < 0 || p.Caps[k] == 1 && a.Y[k] != 0 {
			t.Errorf("subspace %d weighs %v, and is charged %v with y = %v", k, weight, charge, a.Y[k])
		}
	}
	if cost := floats.Sum(a.Spread(a.Prices)) + floats.Dot(a.Y, p.Caps); !planted.Near(cost, a.Upper, 1e-12) {
		t.Errorf("the upper bound is %v, but its proof costs %v", a.Upper, cost)
	}
}

func checkPacking(t *testing.T, p Problem, a Answer) {
	t.Helper()
	for k, x := range a.X {
		if sine := planted.Sine(planted.Product(a.Moved.Span(k), a.Basis), p.Family.Span(k)); sine > p.Tol || !(x >= 0 && x <= p.Caps[k]) {
			t.Errorf("subspace %d has moved by %v, and has x = %v", k, sine, x)
		}
	}
	for b, pieces := range a.Pieces(func(k int) bool { return a.X[k] > 0 }) {
		if proof, ok := a.BlownUp[b]; ok {
			checkBlowUp(t, pieces, proof, a.X)
		} else if load := planted.Load(pieces, a.Maps[b], a.X); load > 1+1e-14 {
			t.Errorf("block %d has the load %v", b, load)
		}
	}
	if weight := floats.Dot(a.X, p.Weights); !planted.Near(weight, a.Lower, 1e-12) {
		t.Errorf("the lower bound is %v, but x weighs %v", a.Lower, weight)
	}
}

func checkBlowUp(t *testing.T, pieces flag.Pieces, proof scaling.BlowUp, x []float64) {
	t.Helper()
	var rows [][]float64
	for j, k := range pieces.Owner {
		i := slices.Index(proof.Owners, k)
		if i < 0 || float64(proof.Vectors[i].Rows) < x[k]*float64(proof.Order) {
			t.Fatalf("the blow-up has too few vectors for subspace %d", k)
		}
		var product mat.Dense
		product.Kronecker(planted.ToGonum(proof.Vectors[i]), planted.ToGonum(pieces.Span(j)))
		for i := range product.RawMatrix().Rows {
			rows = append(rows, product.RawRowView(i))
		}
	}
	if rank := planted.Rank(planted.Rows(rows...)); rank != len(rows) {
		t.Errorf("the %d products of the blow-up have rank %d", len(rows), rank)
	}
}

func instance(seed int) planted.Instance {
	return planted.New(planted.Seeded(seed), 1+seed%3, [][]int{{5}, {1, 1}, {3, 4}, {2, 1, 4, 3}}[seed%4]...)
}

func TestCertifyClosesTheGapOnAnOptimalFlag(t *testing.T) {
	for seed := range 12 {
		in := instance(seed)
		e := newProver(t, in.Family, in.Weights, in.Caps)
		closed := e.Certify(in.Flag)
		if a, status := conclude(t, e, in.Value); !closed || status != run.Optimal {
			t.Errorf("seed %d: the bounds are %v and %v", seed, a.Lower, a.Upper)
		}
	}
}

func TestCertifyClaimsNoMoreThanAWrongFlagShows(t *testing.T) {
	for seed := range 8 {
		rng := planted.Seeded(seed)
		in := planted.New(rng, 1+seed%2, 3, 4)
		e := newProver(t, in.Family, in.Weights, in.Caps)
		closed := e.Certify([]flag.Flag{flag.Trivial(7), planted.Flag(rng, 3, 4)}[seed/4])
		if a, status := conclude(t, e, in.Value); closed || status != run.Stalled || a.Lower < in.Value/2 {
			t.Errorf("seed %d: the bounds on %v are %v and %v, with the status %v", seed, in.Value, a.Lower, a.Upper, status)
		}
	}
}

func TestCapsBind(t *testing.T) {
	// Any three of these lines are a basis. So the heaviest take their caps until x sums to 3.
	family := flag.Family{Vectors: planted.Gaussian(planted.Seeded(1), 6, 3), Start: []int{0, 1, 2, 3, 4, 5, 6}}
	family.Orthonormalize(nil, 3)
	e := newProver(t, family, []float64{6, 5, 4, 3, 2, 1}, []float64{0.5, 0.75, 0.75, 0.75, 0.5, 0.5})
	e.Certify(flag.Trivial(3))
	a, status := conclude(t, e, 6*0.5+(5+4+3)*0.75+2*0.25)
	if status != run.Optimal || !floats.EqualApprox(a.Y, []float64{4, 3, 2, 1, 0, 0}, 1e-6) {
		t.Errorf("the status is %v, with y = %v", status, a.Y)
	}
}

func TestARunThatEndsAtOnceStillProvesBounds(t *testing.T) {
	for seed := range 8 {
		in := instance(seed)
		if a, _ := conclude(t, newProver(t, in.Family, in.Weights, in.Caps), in.Value); !(a.Lower > 0) || math.IsInf(a.Upper, 1) {
			t.Errorf("seed %d: the bounds are %v and %v", seed, a.Lower, a.Upper)
		}
	}
}

func TestSmoothingLosesLessAsItCools(t *testing.T) {
	in := instance(7)
	e := newProver(t, in.Family, in.Weights, in.Caps)
	at := e.Price(e.Grade(in.Flag))
	var first Pass
	for _, coldness := range []float64{1, 3, 9} {
		gap := e.Gap()
		p := e.Smooth(at.Graded, at.Prices, Warm{}, coldness, at.Cost, 0, e.usualEffort())
		// Smooth stops as soon as the spectrum can be read, but the claim is about the minimum.
		p.Scaling.Minimize(scaling.Rule{Done: func(d scaling.Descent) bool { return d.Gradient < 1e-6 }})
		e.Offer(at, p)
		if !p.Converged() || !(e.Gap() < gap/2) || e.Gap() > float64(e.N)/coldness {
			t.Errorf("at T = %v the gap goes from %v to %v, after %+v", coldness, gap, e.Gap(), p.Descent)
		}
		if first.Scaling == nil {
			first = p
		}
	}
	gap := e.Gap()
	if e.Offer(at, first); e.Gap() != gap {
		t.Errorf("a worse offer took the gap from %v to %v", gap, e.Gap())
	}
	conclude(t, e, in.Value)
}

// A scaling can pull two lines apart however close they are. Within the tolerance they are one line.
func TestOfferRejectsAProofThatRestsOnNoise(t *testing.T) {
	for sine, want := range map[float64]bool{1e-3: true, tol / 1000: false} {
		lines := planted.Rows([]float64{1, 0}, []float64{1, sine})
		e := newProver(t, planted.Family(lines.Band(0, 1), lines.Band(1, 2)), []float64{1, 1}, []float64{1, 1})
		e.Eps = 0.01
		at := e.Price(e.Grade(flag.Trivial(2)))
		s := scaling.Fixed(nil, []flag.Pieces{planted.Whole(e.Family)}, []float64{1, 1}, 0, true, scaling.Cold)
		s.Measure()
		s.Blocks[0].Frame, s.Blocks[0].Move = planted.Rows([]float64{sine, -sine}, []float64{0, 2}), dense.Identity(2)
		if closed := e.Offer(at, Pass{Graded: at.Graded, Scaling: s}); closed != want {
			t.Errorf("for lines at the angle %v the gap is %v", sine, e.Gap())
		}
	}
}

func TestAGapBelowRoundingExhaustsTheProver(t *testing.T) {
	in := instance(2)
	e := newProver(t, in.Family, in.Weights, in.Caps)
	e.Eps = 1e-20
	at := e.Price(e.Grade(in.Flag))
	for tries := 0; !e.Exhausted(); tries++ {
		if p, closed := e.Freeze(at, at, Warm{}, e.usualEffort()); closed || tries == 20 {
			t.Fatalf("try %d leaves the gap %v, after %+v", tries, e.Gap(), p.Descent)
		}
	}
	if a, _ := conclude(t, e, in.Value); a.Upper-a.Lower > 1e-11 {
		t.Errorf("it gave up at the gap %v", a.Upper-a.Lower)
	}
}

func TestWarmKeepsHWithinEachBlock(t *testing.T) {
	g, warm := planted.Gaussian(planted.Seeded(1), 4, 4), NewWarm(8)
	warm.Keep(nil, dense.Identity(2), 0, 0)
	warm.Keep(nil, g, 2, 1)
	for _, size := range []int{4, 3} { // a step of the block inherits the corner of H
		start, ok := warm.start(2, 2+size)
		if !ok || planted.Difference(planted.Product(start, start.T()), planted.Product(g, g.T()).Slice(0, size, 0, size)) > 1e-13 {
			t.Errorf("the first %d dimensions of the block start from %v", size, start)
		}
	}
	for _, span := range [][2]int{{1, 4}, {5, 7}, {6, 8}} {
		if _, ok := warm.start(span[0], span[1]); ok {
			t.Errorf("the dimensions %v were never scaled together, but start warm", span)
		}
	}
}

func TestABlowUpProvesAJordanBlock(t *testing.T) {
	const n = 20
	for _, allowed := range []bool{false, true} {
		e := newProver(t, planted.Jordan(n), []float64{1, 1, 1, 1}, []float64{0.5, 0.5, 0.5, 0.5})
		e.BlowUps = allowed
		at := e.Price(e.Grade(flag.Trivial(2 * n)))
		p, closed := e.Freeze(at, at, Warm{}, e.usualEffort())
		if closed {
			t.Fatal("a scaling closed the gap, so no blow-up is needed")
		}
		closed = e.BlowUp(at, at, p, e.usualEffort(), false)
		if a, _ := conclude(t, e, 2); closed != allowed || (len(a.BlownUp) > 0) != allowed {
			t.Errorf("with BlowUps = %v the gap is %v, after %+v", allowed, e.Gap(), p.Descent)
		}
	}
}
