package bl

import (
	"errors"
	"math"

	"hitsub/core"
	"hitsub/core/internal/run"
)

// By Lieb's theorem Gaussians decide the constant, and so
//
//	−2·log C = inf over H ≻ 0 of  Σ u_k·log det B_k·H·B_kᵀ − log det H.
//
// This is the function that package scaling minimises. graded.go does so in floats, and precise.go
// takes over where their rounding errors could show in the constant.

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
	// The functions exp(−π·y*·A_k·y) attain it.
	Gaussians []float64
	// Transform is then the positive definite g of determinant 1 with Σ u_k·P_{g·S_k} = I, unless floats cannot hold it.
	Transform *core.Matrix
	Witness   *Inequality // as in Membership
}

// FindConstant computes the constant. If the maps and the exponents are exact, so is the decision whether it is finite.
func FindConstant(maps *core.Problem, exponents core.Numbers, o core.Options) (*Constant, error) {
	return core.Run(o, func(r *run.Run) (*Constant, error) {
		if o.Field != 0 {
			return nil, errors.New("field does not apply to the constant, which is about integrals over real or complex space")
		}
		if maps.IsAlgebraic() && !maps.IsGaussian() {
			return nil, errors.New("the constant takes no exact algebraic entries but those of Q(i); without exact, they are rounded")
		}
		if o.Eps = searchEps; maps.IsComplex() || maps.IsGaussian() {
			return complexConstant(r, maps, exponents, o)
		}
		return realConstant(r, maps, exponents, false, o)
	})
}

// complexConstant finds that of the real forms. It asks the complex maps first, so that a witness is complex.
func complexConstant(r *run.Run, maps *core.Problem, exponents core.Numbers, o core.Options) (*Constant, error) {
	d, err := newDatum(r, maps, o)
	if err != nil {
		return nil, err
	}
	m, err := d.strictMember(r.Inner(), exponents, o)
	if err != nil {
		return nil, err
	} else if m.Member == No {
		return &Constant{Outcome: m.Outcome, LogValue: math.Inf(1), Witness: m.Witness}, nil
	}
	if err := core.CheckCopy(4 * float64(d.entries())); err != nil {
		return nil, err
	}
	c, err := realConstant(r, realForms(maps), exponents, true, o)
	if err != nil {
		return nil, err
	}
	if len(m.Warnings) > 0 { // these count the coordinates as the caller does
		c.Warnings = m.Warnings
	}
	if c.Witness != nil {
		c.Witness, c.Message = nil, "the exponents lie just outside the polytope; membership with exact arithmetic finds a witness"
	}
	return c, nil
}

// realConstant takes real maps. If they are the real forms of complex ones, it returns complex matrices.
func realConstant(r *run.Run, maps *core.Problem, exponents core.Numbers, complex bool, o core.Options) (*Constant, error) {
	asked := o
	o.Exact = o.Exact || maps.IsExact(o) && exponents.IsExact(0)
	d, err := newDatum(r, maps, o)
	if err != nil {
		return nil, err
	}
	m, err := d.strictMember(r, exponents, o)
	if err != nil {
		return nil, err
	}

	c := &Constant{Outcome: m.Outcome, LogValue: math.NaN(), Witness: m.Witness}
	switch m.Member {
	case No:
		c.LogValue = math.Inf(1)
		return c, nil
	case Yes:
		attained := d.attainedIfExact(r, exponents, m.Result, asked.Exact, o)
		c.Status = run.Guard(func() run.Status {
			e := d.estimate(r, exponents, m.Result, attained, o)
			if !e.found {
				return core.Stalled
			}
			c.describe(r, d, exponents.Floats, e, attained, complex)
			return core.Optimal
		})
	}
	if c.Status == core.Optimal {
		return c, nil
	}

	c = &Constant{Outcome: c.Outcome, LogValue: math.NaN()}
	c.Message = core.Explain(c.Status) + "; the constant is not known"
	if c.Status != core.Stalled || maps.IsExact(o) {
		return c, nil
	}
	if meant := unround(maps, o); meant != nil {
		if c, err = realConstant(r, meant, exponents, complex, asked); err == nil {
			c.Message += "; the maps were read as the short fractions that they round, since rounding errors could show"
		}
		return c, err
	}
	c.Message += ", as it may depend on the rounding errors of the maps; give them as integers or fractions"
	return c, nil
}

// describe fills in a finite constant from its estimate, and from what is known of Gaussians.
func (c *Constant) describe(r *run.Run, d datum, u []float64, e estimate, attained Verdict, complex bool) {
	c.LogValue, c.Message = e.logValue, "the constant is finite, but no Gaussians attain it"
	if attained == Yes || attained == Undecided && e.attained {
		c.Message = "Gaussians attain the constant"
		for _, a := range e.gaussians {
			if complex {
				a = nearestComplex(a, 1)
			}
			c.Gaussians = append(c.Gaussians, a.Data...)
		}
	}
	if attained == Undecided {
		c.Message += ", by an estimate in floats"
	}
	if c.Gaussians != nil && e.transform.Rows > 0 {
		if c.Transform = d.transform(r, u, e, complex); c.Transform == nil {
			c.Message += "; the transform is too badly conditioned for floats"
		}
	}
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
