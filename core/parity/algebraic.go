package parity

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/direct"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
	"hitsub/core/internal/whole"
)

const (
	// quickInFloats is the dimension up to which the float engine takes milliseconds. A caller who asks for
	// floats then gets its proof, which is the quicker to check.
	quickInFloats = 64
	// maxPrimes bounds the lift of a cover to Q, at entries of about 10,000 digits.
	maxPrimes = 1024
)

// isAlgebraic reports whether the problem is one for solveAlgebraically.
func (s *solver) isAlgebraic() bool {
	switch o := s.options; {
	case s.exact == nil || s.exact.Extension != nil || s.exact.AreSets() || o.Method != core.Auto:
		return false
	case s.exact.N > core.MaxDimension || !o.IsExact() && !o.Sharp && s.exact.N <= quickInFloats:
		return false
	}
	weights := s.weights.Values()
	differs := func(c *big.Rat) bool { return c.Cmp(weights[0]) != 0 }
	return weights[0].Sign() > 0 && !slices.ContainsFunc(weights, differs) && !slices.ContainsFunc(s.exact.Dims(), isNoPlane)
}

// proof is a matching with its proof, along a flag that has the two steps of a 2-cover.
type proof struct {
	*exact.Answer
	halves       []int
	inner, outer int // the dimensions of the cover
}

// solveAlgebraically solves exact planes of equal weight. Chance only suggests the matching and the cover,
// which are then proved in integers. It returns nil if that proof would be too large.
func (s *solver) solveAlgebraically() (*Matching, error) {
	var found *proof
	status := run.Guard(func() run.Status {
		found = s.draw()
		return core.Optimal
	})
	if status != core.Optimal {
		found = s.settleForGreedy()
	}
	if found == nil {
		return nil, nil
	}

	weight, m := s.weights.Simplest().Exact[0], len(found.halves)
	half := new(big.Rat).Quo(weight, big.NewRat(2, 1))
	hitting := *found.Answer
	hitting.Multipliers, hitting.Y = integer.Zeros(found.Blocks()), integer.Zeros(m)
	for _, d := range []int{found.inner, found.outer} {
		if step := slices.Index(found.Cuts, d) - 1; step >= 0 {
			hitting.Multipliers[step] = new(big.Rat).Add(hitting.Multipliers[step], half)
		}
	}
	result, err := s.planes.Proved(s.run, s.options, s.exact, hitting, status)
	if err != nil {
		return nil, err
	}

	// With x as the capacities, nothing but they bounds the LP.
	capped := *found.Answer
	capped.Multipliers, capped.Y = integer.Zeros(found.Blocks()), slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, m)
	feasibility, err := s.planes.With(core.Numbers{}, shares(found.halves)).Proved(s.run.Inner(), s.options, s.exact, capped, core.Optimal)
	return s.matching(found.halves, status, result, feasibility), err
}

// draw draws matrices until the matching and the cover of one have the same value, and proves them.
func (s *solver) draw() *proof {
	z, rng := &integer.Ring{Prime: s.exact.Prime, Run: s.run}, s.options.Random()
	for range draws {
		s.run.Next()
		first := s.coverModulo(s.exact.RandomPrime(rng), rng)
		if first == nil {
			continue
		}
		halves := first.matrix.Halves(0)
		if total(halves) != first.size() {
			continue
		}
		steps := s.lift(z, first, rng)
		if steps == nil {
			continue
		}
		flag, nested := whole.FlagOf(z, s.exact.N, steps...)
		if !nested {
			continue
		}
		found := &proof{s.exact.Prove(z, flag, halves, rng), halves, len(steps[0]), len(steps[1])}
		if found.Answer != nil && found.covers() {
			return found
		}
	}
	return nil
}

func total(halves []int) (sum int) {
	for _, half := range halves {
		sum += half
	}
	return sum
}

// covers reports whether the two steps hit every plane twice, at the cost of the matching.
func (p *proof) covers() bool {
	hits := make([]int, len(p.halves))
	for _, d := range []int{p.inner, p.outer} {
		if step := slices.Index(p.Cuts, d) - 1; step >= 0 {
			for k, meet := range p.Meets[step] {
				hits[k] += meet
			}
		}
	}
	return slices.Min(hits) >= 2 && p.inner+p.outer == total(p.halves)
}

// settleForGreedy returns a greedy matching under the cover of the whole space. If there is no time to prove
// it, one plane of it has to do.
func (s *solver) settleForGreedy() *proof {
	found, flag := &proof{halves: s.greedy(), outer: s.exact.N}, integer.TrivialFlag(s.exact.N)
	prove := func(r *run.Run) run.Status {
		found.Answer = s.exact.Prove(&integer.Ring{Prime: s.exact.Prime, Run: r}, flag, found.halves, s.options.Random())
		return core.Optimal
	}
	run.Guard(func() run.Status { return prove(s.run.Unlimited().Within(graceSeconds)) })
	if found.Answer == nil {
		clear(found.halves[slices.Index(found.halves, 2)+1:])
		prove(s.run.Unlimited())
	}
	return found
}

// modularCover is an optimal 2-cover modulo a prime, and the matrix that it came from.
type modularCover struct {
	prime  field.Prime
	steps  [2]field.Rows // in reduced echelon form
	matrix *direct.Doubled[uint64]
}

func (c *modularCover) size() int { return len(c.steps[0]) + len(c.steps[1]) }

// coverModulo returns nil if the draw was unlucky.
func (s *solver) coverModulo(p field.Prime, rng *rand.Rand) *modularCover {
	n := s.exact.N
	extension := scalar.Extend(p, 2*n, rng)
	c := &modularCover{prime: p, matrix: direct.NewDoubled(s.run, s.exact.Modulo(p, extension), rng)}
	planes := s.exact.Modulo(p, scalar.Prime{Prime: p})

	var lines, others field.Rows
	for k, line := range c.matrix.Crossings() {
		a, b := planes.Spans[k][0].Dense(n), planes.Spans[k][1].Dense(n)
		slope, rational := extension.Residue(line[1])
		switch {
		case !rational:
			return nil
		case line == direct.Line[uint64]{}:
			others = append(others, a, b)
		case line[0] == 0:
			lines = append(lines, b)
		default:
			p.Axpy(slope, b, a)
			lines = append(lines, a)
		}
	}
	c.steps[0], _ = p.Echelon(s.run, lines, true)
	c.steps[1], _ = p.Echelon(s.run, append(c.steps[0].Clone(), others...), true)
	if c.size() != c.matrix.Size() {
		return nil
	}
	return c
}

// lift returns the two steps of the cover in the field of the planes, or nil. The cover is the one with the
// greatest Y, which is defined without any choice. So over Q, its images modulo all but a few primes agree.
func (s *solver) lift(z *integer.Ring, c *modularCover, rng *rand.Rand) []integer.Rows {
	if s.exact.Prime != 0 {
		return []integer.Rows{integer.FromField(c.steps[0]), integer.FromField(c.steps[1])}
	}
	var inner, outer integer.Remainders
	for primes := 1; primes <= maxPrimes; primes++ {
		if c == nil || !inner.Add(c.prime, c.steps[0]) || !outer.Add(c.prime, c.steps[1]) {
			return nil
		}
		if x, short := inner.Rows(z); short {
			if y, short := outer.Rows(z); short {
				return []integer.Rows{x, y}
			}
		}
		c = s.coverModulo(field.Random(rng, field.Limit), rng)
	}
	return nil
}
