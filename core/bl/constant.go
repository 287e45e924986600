package bl

import (
	"errors"
	"math"
	"math/rand/v2"

	"hitsub/core"
	"hitsub/core/internal/run"
)

// By Lieb's theorem Gaussians decide the constant, and so
//
//	−2·log C = inf over H ≻ 0 of  Σ u_k·log det B_k·H·B_kᵀ − log det H.
//
// This is the function that package scaling minimises. graded.go does so in floats, and precise.go
// takes over where their rounding errors could show in the constant.

var errComplex = errors.New("maps must be real here")

const (
	// boundary, times n, is the distance within which float exponents count as lying on a face.
	// The constant moves by about that distance times its logarithm.
	boundary = 1e-12
	// searchEps finds every subspace that is nearly tight. Whether it is violated is then plain arithmetic.
	searchEps = 1e-7
	accuracy  = 1e-9 // of the logarithm of the constant
	cheapWork = 2000 // n²·m, up to which long floats take about a second at most
)

// Constant is the best constant of the inequality.
type Constant struct {
	core.Outcome
	LogValue float64 // +Inf outside the polytope, and NaN if the run ended early
	// Gaussians has, if the constant is attained, a matrix A_k for each map, one after another.
	// The functions exp(−π·yᵀ·A_k·y) attain it.
	Gaussians []float64
	Witness   *Inequality // as in Membership
}

// FindConstant computes the constant. If the maps and the exponents are exact, so is the decision whether it is finite.
func FindConstant(maps *core.Problem, exponents core.Numbers, o core.Options) (*Constant, error) {
	return core.Run(o, func(r *run.Run) (*Constant, error) {
		if o.Field != 0 {
			return nil, errors.New("field does not apply to the constant, which is about integrals over real or complex space")
		}
		if maps.IsAlgebraic() {
			return nil, errors.New("the constant takes no exact algebraic entries; without exact, they are rounded")
		}
		if maps.IsComplex() {
			return nil, errComplex
		}
		insisted := o.Exact
		o.Exact = o.Exact || maps.IsExact(o) && exponents.IsExact(0)
		o.Eps = searchEps
		d, err := newDatum(r, maps, o)
		if err != nil {
			return nil, err
		}
		m, err := d.strictMember(r, exponents, o)
		if err != nil {
			return nil, err
		}

		c := &Constant{Outcome: m.Outcome, LogValue: math.NaN(), Witness: m.Witness}
		attained := Undecided
		switch m.Member {
		case No:
			c.LogValue = math.Inf(1)
			return c, nil
		case Yes:
			attained = d.attainedIfExact(r, exponents, m.Result, insisted, o)
			c.Status = run.Guard(func() run.Status { return c.compute(r, d, exponents, m.Result, attained, o) })
		}
		switch {
		case c.Status != core.Optimal:
			c.Message = core.Explain(c.Status) + "; the constant is not known"
			if c.Status == core.Stalled && !maps.IsExact(o) {
				c.Message += ", as it may depend on the rounding errors of the maps; give them as integers or fractions"
			}
		case c.Gaussians == nil:
			c.Message = "the constant is finite, but no Gaussians attain it"
		default:
			c.Message = "Gaussians attain the constant"
		}
		if c.Status == core.Optimal && attained == Undecided {
			c.Message += ", by an estimate in floats"
		}
		return c, nil
	})
}

// attainedIfExact decides whether Gaussians attain a finite constant, where the data are exact.
// Unless the caller insisted on exact arithmetic, it does so only within a budget.
func (d datum) attainedIfExact(r *run.Run, exponents core.Numbers, member *core.Result, insisted bool, o core.Options) Verdict {
	if member.Order != nil { // coordinate projections, for which H = I is optimal
		return Yes
	}
	if insisted {
		return d.attains(r, exponents.Values(), o)
	}
	if !d.IsExact(o) || d.Dimension() > mostDecided {
		return Undecided
	}
	u := exponents.Values()
	if !o.Exact {
		if u = d.simpleFractions(exponents); u == nil {
			return Undecided
		}
	}
	return d.attains(r.Within(core.BudgetSeconds), u, o)
}

// estimate is an outcome of the minimisation.
type estimate struct {
	found     bool
	logValue  float64
	attained  bool
	gaussians []float64 // at which the minimisation ended; nil if that was along a flag
	split     bool      // whether it rests on a flag
	magnified float64   // the factor by which errors in the maps may show in logValue
}

// compute takes exponents in the polytope, the result that shows them to be so, and what is known of Gaussians.
func (c *Constant) compute(r *run.Run, d datum, exponents core.Numbers, result *core.Result, attained Verdict, o core.Options) run.Status {
	exactMaps, exponents := d.IsExact(o), core.Numbers{Floats: exponents.Floats}
	if o.Exact {
		o.Exact = false
		_, result = memberAgain(r, d.Problem, exponents, o)
	}
	var e estimate
	trusted, allowed := false, accuracy
	if result != nil && !result.Rounded {
		if o.Tol > 0 || o.Precision > roundoff { // the caller has said that the maps are noisy
			allowed += 1000 * result.Residual
		}
		e = graded(r, d, exponents.Floats, result, exactMaps)
		trusted = e.fits(attained) && d.withstandsNoise(r, e, exponents, result, o, allowed)
	}
	// No test of a flag is sure, so small exact maps do without one unless they are a direct sum.
	n := d.Dimension()
	if cheap := n*n*d.Len() <= cheapWork; !trusted || exactMaps && cheap && e.split && !e.attained {
		// Rounded maps stand for all those near them, and so two such must agree.
		if long := precisely(r, d, exponents.Floats); long.found && (exactMaps || long.agrees(e, allowed/10)) {
			e = long
		} else if !trusted {
			return core.Stalled
		}
	}
	if c.LogValue = e.logValue; attained == Yes || attained == Undecided && e.attained {
		c.Gaussians = e.gaussians
	}
	return core.Optimal
}

// fits reports whether an estimate agrees with what is known of Gaussians.
func (e estimate) fits(attained Verdict) bool {
	return attained == Undecided || e.attained == (attained == Yes)
}

// withstandsNoise judges whether errors of the size of the residual move an estimate by less than is allowed.
func (d datum) withstandsNoise(r *run.Run, e estimate, exponents core.Numbers, result *core.Result, o core.Options, allowed float64) bool {
	noise := max(roundoff, result.Residual)
	if steady := e.found && noise*e.magnified < allowed/10; !steady || !e.split {
		return steady
	}
	// A flag can be further off than its residual shows, above all beside a block that is nearly split itself.
	if roundoff*e.magnified*e.magnified > allowed {
		return false
	}
	other, again := memberAgain(r, d.disturbed(r, result.Float.Units, max(32*roundoff, noise/2)), exponents, o)
	return again != nil && e.agrees(graded(r, other, exponents.Floats, again, false), allowed)
}

func (e estimate) agrees(other estimate, within float64) bool {
	return other.found && math.Abs(e.logValue-other.logValue) < within
}

// memberAgain reads maps in floats, and returns a result that shows the exponents to lie in their polytope, or nil.
func memberAgain(r *run.Run, maps *core.Problem, exponents core.Numbers, o core.Options) (datum, *core.Result) {
	d, err := newDatum(r, maps, o)
	if err != nil {
		return d, nil
	}
	m, err := d.strictMember(r.Inner(), exponents, o)
	r.Check()
	if err != nil || m.Member != Yes {
		return d, nil
	}
	return d, m.Result
}

// disturbed returns the maps with errors of up to a size, relative to each row in the given units.
func (d datum) disturbed(r *run.Run, units []float64, size float64) *core.Problem {
	random := rand.New(rand.NewPCG(0, 0))
	var entries []float64
	for k := range d.ranks {
		r.Check()
		for b, i := d.Vectors(k).Dense(), 0; i < b.Rows; i++ {
			largest := 0.0
			for j, entry := range b.Row(i) {
				largest = max(largest, math.Abs(entry/units[j]))
			}
			for j, entry := range b.Row(i) {
				entries = append(entries, entry+size*(2*random.Float64()-1)*largest*units[j])
			}
		}
	}
	return d.WithEntries(entries)
}

// strictMember is member, with the polytope relaxed by no more than boundary.
func (d datum) strictMember(r *run.Run, exponents core.Numbers, o core.Options) (*Membership, error) {
	m, err := d.member(r, exponents, o)
	if err != nil || m.Member != Yes || o.Exact {
		return m, err
	}
	u, slack := exponents.Values(), boundary*float64(d.Dimension())
	if surplus := excess(d.ranks, u, d.Dimension()); exceeds(surplus.Neg(surplus), slack) {
		m.Member, m.Message = No, d.scalingFails(u, o)
	} else if witness := d.mostViolated(m.Result, u, slack); witness != nil {
		m.refute(witness, u, o)
	}
	return m, nil
}
