package bl

import (
	"math"
	"math/rand/v2"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// estimate is an outcome of the minimisation.
type estimate struct {
	found     bool
	logValue  float64
	attained  bool
	gaussians []dense.Mat // at which the minimisation ended; nil if that was along a flag
	transform dense.Mat   // a g for which H is a multiple of gᵀ·g there, or empty
	blur      float64     // the error that the noise in the maps allows, if the caller has spoken of noise
	split     bool        // whether it rests on a flag
	magnified float64     // the factor by which errors in the maps may show in logValue
}

// estimate takes exponents in the polytope, the result that shows them to be so, and what is known of Gaussians.
// What it finds can be trusted.
func (d datum) estimate(r *run.Run, exponents core.Numbers, result *core.Result, attained Verdict, o core.Options) (e estimate) {
	exactMaps, exponents := d.IsExact(o), core.Numbers{Floats: exponents.Floats}
	if o.Exact {
		o.Exact = false
		_, result = memberAgain(r, d.Problem, exponents, o)
	}
	trusted := false
	if result != nil && !result.Rounded {
		e = graded(r, d, exponents.Floats, result, exactMaps)
		if o.Tol > 0 || o.Precision > roundoff {
			e.blur = 1000 * result.Residual
		}
		trusted = e.fits(attained) && d.withstandsNoise(r, e, exponents, result, o)
	}
	// No test of a flag is sure, so small exact maps do without one unless they are a direct sum.
	n := d.Dimension()
	if cheap := n*n*d.Len() <= cheapWork; trusted && !(exactMaps && cheap && e.split && !e.attained) {
		return e
	}
	// Rounded maps stand for all those near them, and so two such must agree. Short fractions serve better.
	if exactMaps || unround(d.Problem, o) == nil {
		if long := precisely(r, d, exponents.Floats); long.found && (exactMaps || long.agrees(e, (accuracy+e.blur)/10)) {
			return long
		}
	}
	e.found = trusted
	return e
}

// fits reports whether an estimate agrees with what is known of Gaussians.
func (e estimate) fits(attained Verdict) bool {
	return attained == Undecided || e.attained == (attained == Yes)
}

// withstandsNoise judges whether errors of the size of the residual move an estimate by less than is allowed.
func (d datum) withstandsNoise(r *run.Run, e estimate, exponents core.Numbers, result *core.Result, o core.Options) bool {
	noise, allowed := max(roundoff, result.Residual), accuracy+e.blur
	if steady := e.found && noise*e.magnified < allowed/10; !steady || !e.split {
		return steady
	}
	// A flag can be further off than its residual shows, above all beside a block that is nearly split itself.
	// Unless the maps are noisy, the residual is the flag's own error, which a second run would only repeat.
	own := noise
	if e.blur > 0 {
		own = roundoff
	}
	if own*e.magnified*e.magnified > allowed {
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
