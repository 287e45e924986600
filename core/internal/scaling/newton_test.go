package scaling

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/planted"
)

const tol = 1e-9

func all(int) bool { return true }

// smoothed is a scaling at a finite coldness, with what is needed to evaluate F from its definition.
type smoothed struct {
	*Scaling
	offsets, levels []float64 // T·reduced and −T·price
}

// newSmoothed has blocks of one and of several dimensions, subspaces on both sides of dimsPerWidth,
// x strictly inside the caps, and slacks that matter. An odd seed starts warm. From seed 6 on there
// are springs, of which the first pulls.
func newSmoothed(seed int) smoothed {
	const coldness = 2
	rng := planted.Seeded(seed)
	in := planted.New(rng, 7, 4, 1, 6)
	pieces := flag.Grade(nil, in.Family, in.Flag, tol).Pieces(all)
	caps, reduced, prices := make([]float64, len(in.X)), planted.Gaussian(rng, 1, len(in.X)).Data, []float64{0.9, 0.5, 0.2}
	for k := range caps {
		caps[k] = 0.2 + rng.Float64()
	}
	s := smoothed{Scaling: New(nil, pieces, caps, tol, func(b int) (dense.Mat, bool) {
		return dense.Lower(planted.Disturb(rng, dense.Identity(in.Flag.Size(b)), 0.2)), seed%2 == 1
	})}
	if seed >= 6 {
		prices = []float64{0.2, 4, 0.5}
		s.KeepOrder()
	}
	s.Cool(coldness, reduced, prices)
	floats.Scale(coldness, reduced)
	floats.Scale(-coldness, prices)
	s.offsets, s.levels = reduced, prices
	return s
}

func logDet(a dense.Mat) float64 {
	value, _ := mat.LogDet(planted.ToGonum(a))
	return value
}

// objective returns F and x after a step along z, which may be nil. It uses the given pieces and
// the moves, and none of the figures that the scaling updates as it goes.
func (s smoothed) objective(z []float64) (value float64, x []float64) {
	logits, levels := slices.Clone(s.offsets), make([]float64, len(s.Blocks))
	for i, b := range s.Blocks {
		step := dense.Identity(b.Size())
		if levels[i] = b.Level(); z != nil {
			levels[i] += b.part(z).Trace() / float64(b.Size())
			var power mat.Dense
			power.Exp(planted.ToGonum(b.part(z)))
			step = planted.FromGonum(&power)
		}
		h := planted.Product(b.Move, step, b.Move.T())
		h.Scale(math.Exp(b.Level() - s.levels[i]))
		value += math.Exp(s.levels[i])*h.Trace() - logDet(h)
		for j, k := range b.Given.Owner {
			u := planted.Product(b.Given.Span(j), b.Frame)
			logits[k] += logDet(planted.Product(u, h, u.T())) - logDet(planted.Product(u, u.T()))
		}
	}
	for i := range s.springs {
		value += s.stiffness(i) * math.Pow(max(0, levels[i]-levels[i+1]-leeway), 2) / 2
	}
	for k, logit := range logits {
		value += s.caps[k] * s.widths[k] * math.Log1p(math.Exp(logit/s.widths[k]))
		x = append(x, s.caps[k]/(1+math.Exp(-logit/s.widths[k])))
	}
	return value, x
}

// at returns F after the step alpha·a + beta·b.
func (s smoothed) at(alpha float64, a []float64, beta float64, b []float64) float64 {
	z := floats.ScaleTo(make([]float64, len(a)), alpha, a)
	floats.AddScaled(z, beta, b)
	value, _ := s.objective(z)
	return value
}

// direction returns a random one of length 1.
func (s *Scaling) direction(rng *rand.Rand) []float64 {
	z := make([]float64, len(s.gradient))
	for _, b := range s.Blocks {
		half := planted.Gaussian(rng, b.Size(), b.Size())
		floats.AddTo(b.part(z).Data, half.Data, half.T().Data)
	}
	floats.Scale(1/floats.Norm(z, 2), z)
	return z
}

func never(Descent) bool { return false }

func TestGradientAgainstFiniteDifferences(t *testing.T) {
	const h = 1e-4
	for seed := range 8 {
		s, rng := newSmoothed(seed), planted.Seeded(100+seed)
		for steps := range 3 {
			s.Measure()
			z := s.direction(rng)
			got, want := floats.Dot(s.gradient, z), (s.at(h, z, 0, z)-s.at(-h, z, 0, z))/(2*h)
			if !planted.Near(got, want, 1e-8) {
				t.Errorf("seed %d, after %d steps: the derivative is %v, not %v", seed, steps, got, want)
			}
			s.Minimize(Rule{Done: never, MaxSteps: 1})
		}
	}
}

func TestHessianAgainstFiniteDifferences(t *testing.T) {
	const h = 2e-3
	for seed := range 8 {
		s, rng := newSmoothed(seed), planted.Seeded(100+seed)
		for steps := range 3 {
			s.Measure()
			s.shift = 0
			s.linearize(0)
			a, b, product := s.direction(rng), s.direction(rng), make([]float64, len(s.gradient))
			s.hessian(product, a)
			for _, b := range [][]float64{a, b} {
				got, want := floats.Dot(product, b), (s.at(h, a, h, b)-s.at(h, a, -h, b)-s.at(-h, a, h, b)+s.at(-h, a, -h, b))/(4*h*h)
				if !planted.Near(got, want, 1e-6) {
					t.Errorf("seed %d, after %d steps: the second derivative is %v, not %v", seed, steps, got, want)
				}
			}
			s.Minimize(Rule{Done: never, MaxSteps: 1})
		}
	}
}

// Conjugate gradients need this.
func TestPreconditionerIsSymmetricAndPositive(t *testing.T) {
	for seed := range 4 {
		s, rng := newSmoothed(seed), planted.Seeded(100+seed)
		s.shift = 0.1
		s.linearize(s.Measure())
		a, b := s.direction(rng), s.direction(rng)
		ofA, ofB := slices.Clone(a), slices.Clone(b)
		s.precondition(ofA, a)
		s.precondition(ofB, b)
		if !planted.Near(floats.Dot(ofA, b), floats.Dot(ofB, a), 1e-6) || !(floats.Dot(ofA, a) > 0) {
			t.Errorf("seed %d: the products are %v, %v and %v", seed, floats.Dot(ofA, b), floats.Dot(ofB, a), floats.Dot(ofA, a))
		}
	}
}

func TestLineSearchesSeeTheChangeOfF(t *testing.T) {
	for seed := range 8 {
		for _, length := range []float64{1e-4, 0.5, 6} {
			s, rng := newSmoothed(seed), planted.Seeded(100+seed)
			s.Measure()
			before, _ := s.objective(nil)
			z := make([]float64, len(s.gradient))
			for i, b := range s.Blocks {
				s.scalars[i] = length * (rng.Float64() - 0.5)
				b.part(z).AddDiagonal(s.scalars[i])
			}
			if got, want := s.tryScalars(), s.at(1, z, 0, z)-before; !planted.Near(got, want, 1e-9) {
				t.Errorf("seed %d: scalars of length %v change F by %v, not %v", seed, length, want, got)
			}

			copy(s.step, s.direction(rng))
			for _, b := range s.Blocks {
				b.radius = b.prepare(s.Scaling)
			}
			got := s.try(length)
			s.accept(length)
			if after, _ := s.objective(nil); !planted.Near(got, after-before, 1e-9) {
				t.Errorf("seed %d: a step of length %v changes F by %v, not %v", seed, length, after-before, got)
			}
		}
	}
}

func TestAStepBendsByLessThanTheGradient(t *testing.T) {
	for _, gradient := range []float64{1e-2, 1e-5, 1e-9} {
		for _, length := range []float64{0.05, 1, 5} {
			s := newSmoothed(0)
			copy(s.step, s.direction(planted.Seeded(1)))
			b := s.Blocks[2]
			s.trend, b.radius = gradient, b.prepare(s.Scaling)
			b.exponential(s.Scaling, length)
			half := b.part(s.step).Clone()
			half.Scale(-length / 2)
			var back mat.Dense
			back.Exp(planted.ToGonum(half))
			undone := planted.Product(planted.FromGonum(&back), b.root)
			if bend := planted.Skew(undone); bend > 2*gradient {
				t.Errorf("at the gradient %v, a step of length %v bends by %v", gradient, length, bend)
			}
		}
	}
}

func TestSoftplusChangeAgainstItsIntegral(t *testing.T) {
	const points = 2000
	for _, from := range []float64{-100, -44, -3, 0, 0.7, 44, 100} {
		for _, change := range []float64{-60, -1, -9e-4, 1e-12, 9e-4, 2e-3, 1, 60} {
			want := 0.0
			for i := range points { // Simpson's rule
				for j, weight := range []float64{1, 4, 1} {
					want += weight / (1 + math.Exp(-from-change*(float64(i)+float64(j)/2)/points)) * change / (6 * points)
				}
			}
			if got := softplusChange(from, sigmoid(from), change); !planted.Near(got, want, 1e-10*math.Abs(change)) {
				t.Errorf("from %v by %v: the change is %v, not %v", from, change, got, want)
			}
		}
	}
}

func TestCorrectionCancelsTheGradient(t *testing.T) {
	const size = 1e-5
	in := planted.New(planted.Seeded(1), 2, 6)
	pieces := []flag.Pieces{planted.Whole(in.Family)}
	exact := Tight(nil, pieces, in.X, tol, Cold)
	exact.Minimize(until(1e-13))
	rng := planted.Seeded(2)
	pieces[0].Vectors = planted.Product(in.Family.Vectors, exact.Blocks[0].Map(nil), planted.Disturb(rng, dense.Identity(6), size))

	s := Fixed(nil, pieces, in.X, 0, true, func(int) (dense.Mat, bool) { return dense.Identity(6), true })
	s.Measure()
	move := s.Correction(s.Blocks[0].part(s.gradient).Clone())
	move.Scale(0.5)
	move.AddDiagonal(1)
	g := s.Blocks[0].Map(nil)
	before, after := planted.Load(pieces[0], g, in.X)-1, planted.Load(pieces[0], planted.Product(g, move), in.X)-1
	if !(before > size/10 && after < 100*before*before) {
		t.Errorf("the excess of the load went from %v to %v", before, after)
	}
}
