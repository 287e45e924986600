// Package pack chooses subspaces of the greatest weight whose sum is direct. The packing LP is its relaxation.
//
// Lines form a matroid, so the greedy choice is best. Planes of equal weight are Lovász's matroid parity,
// which package direct solves. The rest is NP-hard: the LP is rounded, exchanges improve on that, and
// branch and bound closes the gap.
//
// Exact subspaces over Q are taken modulo a large random prime. A sum that is direct there is direct over Q.
package pack

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/input"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
	"hitsub/core/internal/whole"
	"hitsub/core/parity"
)

// Ground is what the claim rests on that no packing is better.
type Ground string

const (
	None   Ground = ""       // the run ended before it could make that claim
	LP     Ground = "lp"     // the LP's upper bound leaves no room for a better one
	Search Ground = "search" // a search has finished
	Rank   Ground = "rank"   // no random matrix had a greater rank
)

// Packing is a choice of subspaces whose sum is direct, whatever the status.
type Packing struct {
	core.Outcome
	Chosen       []int        // rising
	Value, Upper core.Numbers // the weight of Chosen, and a bound on that of any packing
	RestsOn      Ground
	// ErrorChance bounds the chance that unlucky random numbers have made Upper too low.
	ErrorChance float64
	Result      *core.Result // the LP
}

// call holds what does not depend on the field.
type call struct {
	run       *run.Run
	options   core.Options
	problem   *core.Problem
	exact     *whole.Family   // nil if the subspaces are floats that only approximate
	subspaces *core.Subspaces // nil until an engine needs them
	dims      []int
	weights   *weights
	wanted    []int // the nonzero subspaces of positive weight
	free      []int // the zero subspaces of positive weight, which every packing can take

	result       *core.Result
	chosen       []int    // of wanted
	value, upper *big.Int // in units, and without the free subspaces
	lpUpper      *big.Int // likewise, the bound of the LP alone; nil if it is in doubt
	ground       Ground
	chance       float64
	warnings     []string
}

// Solve returns a packing of the greatest weight. An error means bad input; a run that ends early has the
// best packing and the best bound so far.
func Solve(p *core.Problem, o core.Options) (*Packing, error) {
	return core.Run(o, func(r *run.Run) (*Packing, error) {
		c, err := newCall(r, p, o)
		if err != nil {
			return nil, err
		}
		var status core.Status
		if c.exact != nil {
			status, err = c.solveExact()
		} else {
			status, err = c.solveFloats()
		}
		if err != nil {
			return nil, err
		}
		return c.packing(status), nil
	})
}

func newCall(r *run.Run, p *core.Problem, o core.Options) (c *call, err error) {
	if p.Capacities.Len() > 0 {
		return nil, errors.New("capacities do not apply to a whole packing")
	}
	c = &call{run: r, options: o, problem: p, value: new(big.Int)}
	if c.exact, err = p.Whole(r, o); err != nil {
		return nil, err
	}
	if c.exact != nil {
		c.dims = c.exact.Dims()
	} else if err = c.read(); err == nil {
		c.dims = c.subspaces.Dims()
	} else {
		return nil, err
	}

	given := p.Weights
	if given.Len() == 0 {
		given = c.ones()
	}
	if err := core.CheckList("weights", given, p.Len(), o.IsExact()); err != nil {
		return nil, err
	}
	c.weights = newWeights(given, o)
	for k, dimension := range c.dims {
		switch {
		case c.weights.counts[k].Sign() == 0:
		case dimension == 0:
			c.free = append(c.free, k)
		default:
			c.wanted = append(c.wanted, k)
		}
	}
	c.upper = c.weights.total(c.wanted)
	return c, nil
}

func (c *call) ones() core.Numbers { return core.Whole(slices.Repeat([]int{1}, len(c.dims))...) }

func (c *call) read() (err error) {
	if c.subspaces == nil {
		c.subspaces, err = core.Read(c.run, c.problem, c.options)
	}
	return err
}

func (c *call) solveExact() (core.Status, error) {
	degree := 0
	if c.areEqualPlanes() {
		degree = min(c.exact.N, 2*len(c.wanted))
	}
	c.chance = c.exact.ChanceOfLoss()
	return solve(c, c.exact.Image(degree, c.options.Random()).Select(c.wanted))
}

func (c *call) solveFloats() (core.Status, error) {
	family := c.subspaces.Floats(c.options).Select(c.wanted)
	status, err := solve(c, family)
	f := family.Field.(*scalar.Floats)
	for _, sine := range []float64{f.Kept, f.Dropped} {
		if f.Tol/input.Close < sine && sine < f.Tol*input.Close {
			c.warnings = append(c.warnings, fmt.Sprintf("some subspaces come within a sine of %.1e of a sum that is not direct, "+
				"close to tol = %g; set tol a little above the noise in the data, or use exact=True", sine, f.Tol))
			break
		}
	}
	return status, err
}

// areLines reports whether all the wanted subspaces are lines.
func (c *call) areLines() bool {
	return !slices.ContainsFunc(c.wanted, func(k int) bool { return c.dims[k] != 1 })
}

// areEqualPlanes reports whether they are planes of one weight.
func (c *call) areEqualPlanes() bool {
	return !slices.ContainsFunc(c.wanted, func(k int) bool {
		return c.dims[k] != 2 || c.weights.counts[k].Cmp(&c.weights.counts[c.wanted[0]]) != 0
	})
}

// relax solves the LP, and lowers the upper bound to its own.
func (c *call) relax() (err error) {
	// Floats nearly always close a gap of this share of n times the greatest weight.
	const reach = 1e-11
	o := c.options
	if heaviest, _ := c.weights.weight(c.weights.top).Float64(); !o.IsExact() {
		o.Eps = max(o.Eps, reach*float64(c.problem.Dimension())*heaviest)
	}
	r := c.run.Inner()
	if o.Seconds > 0 && c.ground == None {
		r = r.Within(o.Seconds / 2) // the rest is for finding a good packing
	}
	if c.result, err = parity.Relax(r, c.problem, c.exact, o); err != nil {
		return err
	}
	if c.result == nil {
		if err := c.read(); err != nil {
			return err
		}
		// With capacities, zero subspaces are allowed.
		if c.result, err = c.subspaces.Solve(r, c.problem.Weights, c.ones(), o); err != nil {
			return err
		}
	}

	c.warnings = append(c.warnings, c.result.Warnings...)
	if !c.trusts(c.result) {
		return nil
	}
	bound := c.result.Bounds.Value(1)
	if c.result.Bounds.Exact == nil || !c.weights.exact {
		const rounding = 1e-12 // of the weights on their way into floats, and of the sums in a proof
		bound = new(big.Rat).SetFloat64(c.result.Upper() * (1 + rounding))
	}
	c.lpUpper = new(big.Int).Sub(c.weights.units(bound), c.weights.total(c.free))
	c.upper = smaller(c.upper, c.lpUpper)
	return nil
}

// trusts reports whether the bound and the flag of an LP may be used. For exact subspaces, a warning means that
// they hold only for nearby ones, and the search does without them. Floats have no truth apart from the reading
// that the first LP took, so only a new doubt counts.
func (c *call) trusts(result *core.Result) bool {
	if c.exact != nil {
		return len(result.Warnings) == 0
	}
	return len(result.Warnings) <= len(c.result.Warnings)
}

// offer keeps a packing, numbered as in wanted, if it is the best so far.
func (c *call) offer(places []int) {
	chosen := pick(c.wanted, places)
	if value := c.weights.total(chosen); value.Cmp(c.value) > 0 {
		c.chosen, c.value = chosen, value
	}
}

// isWithin reports whether a bound leaves no room for a packing that counts as better.
func (c *call) isWithin(bound *big.Int) bool {
	return bound.Cmp(plus(c.value, c.weights.slack(c.options.Eps))) <= 0
}

// number returns the weight of the free subspaces and so many more units.
func (c *call) number(units *big.Int) core.Numbers {
	return core.Rationals(c.weights.weight(plus(units, c.weights.total(c.free))))
}

func (c *call) report(value, upper *big.Int) {
	c.run.Report(c.number(value).Floats[0], c.number(larger(value, upper)).Floats[0])
}

// packing puts the answer together. status is the reason why the work ended.
func (c *call) packing(status core.Status) *Packing {
	switch byLP := c.lpUpper != nil && c.upper.Cmp(c.lpUpper) == 0; {
	case c.lpUpper != nil && c.lpUpper.Cmp(c.value) < 0:
		c.warnings = append(c.warnings, "the packing weighs more than the LP allows, so floats cannot tell which sums are direct; use exact=True")
		c.upper, c.ground, c.chance, status = c.weights.total(c.wanted), None, 0, core.Stalled
	case byLP && c.isWithin(c.upper):
		c.ground, c.chance = LP, 0
	case byLP:
		c.chance = 0
	case c.ground == None && c.isWithin(c.upper):
		c.ground = Search
	}
	if c.ground != None {
		status = core.Optimal
	}

	p := &Packing{
		Chosen: slices.Sorted(slices.Values(slices.Concat(c.chosen, c.free))),
		Value:  c.number(c.value), Upper: c.number(c.upper),
		RestsOn: c.ground, ErrorChance: c.chance, Result: c.result,
	}
	lower, upper := p.Value.Floats[0], p.Upper.Floats[0]
	p.Outcome = core.Outcome{Status: status, Warnings: c.warnings, History: c.run.Close(lower, upper)}
	switch c.ground {
	case LP:
		p.Message = "the packing is optimal, by the bound of the LP"
	case Search:
		p.Message = "the packing is optimal, by a finished search"
	case Rank:
		p.Message = "the packing is optimal, by the rank of a random matrix"
	case None:
		p.Message = fmt.Sprintf("%s; the greatest weight lies between %.15g and %.15g", core.Explain(status), lower, upper)
	}
	if c.chance > 0 {
		p.Message += fmt.Sprintf("; the chance of error is at most %.2g", c.chance)
	}
	return p
}
