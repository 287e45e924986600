package parity

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/direct"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// The gap that floats can close, as a share of n times the greatest weight.
const (
	narrowest = 1e-14 // they seldom close less
	roomy     = 1e-11 // they nearly always close this
)

// solveByLP solves the LP, and finds a matching in its optimal face.
func (s *solver) solveByLP() (*Matching, error) {
	result, err := s.relax()
	if err != nil {
		return nil, err
	}
	var best []int
	var feasibility *core.Result
	status := result.Status
	if status == core.Optimal || status == core.Stalled {
		status = run.Guard(func() run.Status {
			find, rng := s.finder(result), s.options.Random()
			for attempt := range draws {
				halves := find(faceOf(result, attempt), rng)
				if best != nil && s.value(halves).Cmp(s.value(best)) <= 0 {
					continue
				}
				if proof := s.proveFeasible(s.run.Inner(), halves); proof != nil {
					best, feasibility = halves, proof
				}
				if best != nil && s.isOptimal(best, result) {
					return core.Optimal
				}
				s.run.Check()
			}
			return core.Stalled
		})
	}
	if status == core.Optimal {
		return s.matching(best, status, result, feasibility), nil
	}
	if greedy := s.greedy(); best == nil || s.value(greedy).Cmp(s.value(best)) > 0 {
		best, feasibility = greedy, s.proveFeasible(s.run.Unlimited().Within(graceSeconds), greedy)
	}
	return s.matching(best, status, result, feasibility), nil
}

// relax solves the LP. Where the weights are too large for floats to close a gap of eps, it asks for a wider
// one, which for whole weights still leaves room for only one value of a matching.
func (s *solver) relax() (*core.Result, error) {
	o, n, top := s.options, float64(s.planes.Dimension()), slices.Max(s.weights.Floats)
	if o.IsExact() {
		return s.subspaces.Solve(s.run, s.weights, core.Numbers{}, o)
	}
	// Below this gap, whole weights give the exact value, and the thresholds give an optimal cover.
	o.Eps = min(o.Eps, 0.01/n)
	// Among small weights, a gap of eps would leave the optimal face unknown.
	if scaled := o.Eps * top; scaled > 0 {
		o.Eps = min(o.Eps, scaled)
	}
	wider := roomy * n * top
	if step := s.step(); step != nil {
		half, _ := step.Float64()
		o.Sharp = o.Sharp || half/2 < wider
		wider = min(wider, half/2)
	}
	if o.Eps >= min(wider, narrowest*n*top) {
		result, err := s.subspaces.Solve(s.run, s.weights, core.Numbers{}, o)
		if err != nil || result.Status != core.Stalled || wider <= o.Eps {
			return result, err
		}
	}
	o.Eps = wider
	return s.subspaces.Solve(s.run, s.weights, core.Numbers{}, o)
}

// step returns a number of which the value of every matching is a multiple, if the weights are whole.
func (s *solver) step() *big.Rat {
	divisor := new(big.Int)
	for _, weight := range s.weights.Values() {
		if !weight.IsInt() {
			return nil
		}
		divisor.GCD(nil, nil, divisor, weight.Num())
	}
	if divisor.Sign() == 0 {
		return nil
	}
	return new(big.Rat).SetFrac(divisor, big.NewInt(2))
}

// isOptimal reports whether the upper bound leaves room for no better matching, or for weights that are
// not whole, for none that is better by more than eps.
func (s *solver) isOptimal(halves []int, result *core.Result) bool {
	value := integer.Dot(shares(halves).Exact, result.Problem().Weights.Values())
	short := new(big.Rat).Sub(result.Bounds.Value(1), value)
	if short.Sign() < 0 {
		return false
	}
	if step := s.step(); step != nil {
		return short.Cmp(step) < 0
	}
	return short.Cmp(new(big.Rat).SetFloat64(result.Eps())) <= 0
}

// proveFeasible returns the LP with halves/2 as its capacities, if it shows them to be a matching.
func (s *solver) proveFeasible(r *run.Run, halves []int) *core.Result {
	// A violation would be at least 1/2, and x would have to lose 1/4 to mend it.
	const eps, loss = 0.01, 0.1
	o := s.options
	o.Eps = eps
	feasibility, err := s.subspaces.Solve(r, core.Numbers{}, shares(halves), o)
	if err != nil || feasibility.Lower() < float64(total(halves))/2-loss {
		return nil
	}
	return feasibility
}

// face is what optimal prices ask of an optimal matching, by complementary slackness.
// Its coordinates are those of the flag.
type face struct {
	weights, prices []*big.Rat
	noise           *big.Rat // a price or a slack up to this counts as zero
	required        int      // the first so many coordinates have a price, and must be filled
}

// faceOf reads the prices of a result. In floats, each attempt takes another guess at their noise.
func faceOf(result *core.Result, attempt int) face {
	f := face{weights: result.Problem().Weights.Values(), noise: new(big.Rat)}
	if result.Bounds.Exact == nil {
		top, gap := slices.Max(result.Problem().Weights.Floats), result.Upper()-result.Lower()
		guesses := []float64{1e-12 * top, 1e-14 * top, 1e-10 * top, 2*gap + 1e-14*top}
		f.noise.SetFloat64(guesses[attempt%len(guesses)])
	}
	f.prices = make([]*big.Rat, result.Problem().Dimension())
	price := new(big.Rat)
	for step, d := range slices.Backward(result.Dims) {
		price = new(big.Rat).Add(price, result.Multipliers.Value(step))
		for j := d - 1; j >= 0 && (step == 0 || j >= result.Dims[step-1]); j-- {
			f.prices[j] = price
		}
		if price.Cmp(f.noise) > 0 {
			f.required = max(f.required, d)
		}
	}
	return f
}

// sort returns the planes that are paid just their weight, which a matching may use, and those that are
// paid less, which it must take whole. ends gives a coordinate in the block of each of a plane's two jumps.
func (f face) sort(ends func(k int) (int, int)) (tight []bool, forced []int) {
	tight = make([]bool, len(f.weights))
	for k, weight := range f.weights {
		i, j := ends(k)
		slack := new(big.Rat).Add(f.prices[i], f.prices[j])
		slack.Sub(slack, weight)
		switch {
		case new(big.Rat).Abs(slack).Cmp(f.noise) <= 0:
			tight[k] = weight.Sign() > 0
		case slack.Sign() < 0:
			forced = append(forced, k)
		}
	}
	return tight, forced
}

// finder returns the function that finds twice a matching in a face of the result.
// Whatever packs the graded pieces packs the planes, and the result's x shows that they lose nothing.
func (s *solver) finder(result *core.Result) func(face, *rand.Rand) []int {
	switch {
	case result.Order != nil:
		graph := s.graph().renumbered(result.Order)
		return func(f face, _ *rand.Rand) []int { return graph.halvesIn(s.run, f) }
	case result.Float != nil:
		pieces := result.Pieces()
		return func(f face, rng *rand.Rand) []int { return halvesIn(s.run, pieces, f, rng) }
	}
	pieces := s.exact.Graded(&integer.Ring{Prime: s.exact.Prime, Run: s.run}, result.ExactFlag())
	return func(f face, rng *rand.Rand) []int {
		return halvesIn(s.run, pieces.Image(2*pieces.N, rng), f, rng)
	}
}

// halvesIn returns twice a matching of graded planes that lies in the face, unless the draw is unlucky.
func halvesIn[E scalar.Element](r *run.Run, planes direct.Family[E], f face, rng *rand.Rand) []int {
	halves := make([]int, len(planes.Spans))
	if slices.ContainsFunc(planes.Spans, func(plane direct.Span[E]) bool { return len(plane) != 2 || len(plane[0].At)*len(plane[1].At) == 0 }) {
		return halves // the prime divides a whole vector
	}
	tight, forced := f.sort(func(k int) (int, int) { return planes.Spans[k][0].At[0], planes.Spans[k][1].At[0] })
	for _, k := range forced {
		halves[k] = 2
	}
	rest := planes.Quotient().Choose(r, forced...).Keep(func(k int) bool { return tight[k] })
	for i, half := range direct.NewDoubled(r, rest.Family(), rng).Halves(f.required) {
		halves[rest.Live[i]] = half
	}
	return halves
}
