// Package bl answers questions about Brascamp-Lieb data: surjective maps B_k on Rⁿ, with exponents u_k.
//
// By Bennett, Carbery, Christ and Tao, the constant is finite just if Σ u_k·rank B_k = n (scaling)
// and Σ u_k·dim B_k·V ≥ dim V for every subspace V. With S_k the row space of B_k and X the
// annihilator of V, those are the inequalities of the packing LP (Hirai, section 4.2).
// In a core.Problem here, the vectors of subspace k are the rows of B_k.
package bl

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"hitsub/core"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// Verdict is the answer to a question that a run may leave open.
type Verdict int

const (
	Undecided Verdict = iota - 1
	No
	Yes
)

// Inequality is Σ Coefficients[k]·u_k ≥ Size: the dimensions of B_k·V, and that of V.
type Inequality struct {
	Coefficients []int
	Size         int
	Subspace     core.Matrix // a basis of V; empty for the inequality u_k ≥ 0
}

// lack returns by how much exponents fall short of the inequality.
func (q *Inequality) lack(u []*big.Rat) *big.Rat {
	return new(big.Rat).Neg(excess(q.Coefficients, u, q.Size))
}

// Membership says whether exponents lie in the polytope.
type Membership struct {
	core.Outcome
	Member  Verdict
	Witness *Inequality  // a violated one; nil unless Member is No, and also if scaling fails
	Result  *core.Result // the packing LP that decided it, if one was needed
	relaxed bool         // Yes holds only to within eps
	miss    string       // why the exponents then lie outside the polytope itself, if that is known
}

// datum is a list of maps of full row rank.
type datum struct {
	*core.Problem
	rowSpaces *core.Subspaces
	ranks     []int
}

func newDatum(r *run.Run, maps *core.Problem, o core.Options) (datum, error) {
	rowSpaces, err := core.Read(r, maps, o)
	if err != nil {
		return datum{}, err
	}
	ranks := rowSpaces.Dims()
	for k, rank := range ranks {
		rows := maps.Width(k)
		if rank == 0 && rows == 1 {
			return datum{}, fmt.Errorf("maps[%d] is zero, and a map needs full row rank; leave it out, and share its exponent among the others", k)
		}
		if rank < rows || rows == 0 {
			advice := "remove the dependent rows"
			if rows > maps.Dimension() {
				advice = "if its vectors are columns, transpose it"
			}
			return datum{}, fmt.Errorf("maps[%d] has %d rows but rank %d; a map needs full row rank, at least 1: %s", k, rows, rank, advice)
		}
	}
	return datum{maps, rowSpaces, ranks}, nil
}

// entries returns the number of those of all the maps.
func (d datum) entries() (count int) {
	for _, rank := range d.ranks {
		count += rank * d.Dimension()
	}
	return count
}

// rounding is how far float exponents, such as 2/3, may overstep an inequality without meaning to.
func (d datum) rounding(o core.Options) float64 {
	if o.Exact {
		return 0
	}
	return 1e-14 * float64(d.Dimension())
}

// excess returns Σ coefficients[k]·u_k − size.
func excess(coefficients []int, u []*big.Rat, size int) *big.Rat {
	sum := integer.Dot(core.Whole(coefficients...).Values(), u)
	return sum.Sub(sum, big.NewRat(int64(size), 1))
}

func exceeds(q *big.Rat, bound float64) bool { return q.Cmp(new(big.Rat).SetFloat64(bound)) > 0 }

// Member decides whether exponents lie in the polytope. For exact maps and exponents it decides just that.
// Otherwise Yes means that they lie in the paper's ε-relaxed polytope, and No that they lie outside the polytope itself.
func Member(maps *core.Problem, exponents core.Numbers, o core.Options) (*Membership, error) {
	o.Exact = o.IsExact()
	return core.Run(o, func(r *run.Run) (*Membership, error) {
		d, err := newDatum(r, maps, o)
		if err != nil {
			return nil, err
		}
		m, err := d.member(r, exponents, o)
		if err == nil {
			d.settle(r, m, exponents, o)
		}
		return m, err
	})
}

// leeway is how far exponents may lie outside the polytope and still count as inside.
type leeway struct {
	over  float64 // by which they may overstep an inequality
	short float64 // by which the packing may fall short of filling the space
}

func (d datum) leeway(o core.Options) leeway {
	if o.Exact {
		return leeway{}
	}
	return leeway{d.rounding(o), d.rounding(o) + o.Eps}
}

// finestViolation is the least that a solve in floats can be relied on to see.
const finestViolation = 1e-8

func (d datum) member(r *run.Run, exponents core.Numbers, o core.Options) (*Membership, error) {
	if err := core.CheckList("exponents", exponents, d.Len(), o.Exact); err != nil {
		return nil, err
	}
	u := exponents.Values()
	if o.Exact || !d.IsExact(o) || !exponents.IsExact(0) {
		m, err := d.memberWithin(r, u, d.leeway(o), o)
		if err == nil && m.Member == Yes && !o.Exact {
			m.relax()
		}
		return m, err
	}

	half := leastViolation(u) / 2
	if o.Sharp = half < finestViolation; !o.Sharp {
		o.Eps = min(o.Eps, half)
		return d.memberWithin(r, u, leeway{0, half}, o)
	}
	m, err := d.memberWithin(r, u, leeway{0, o.Eps}, o)
	if err == nil && m.Member == Yes && !(m.Result.Rounded && m.Result.Bounds.Value(0).Cmp(big.NewRat(int64(d.Dimension()), 1)) == 0) {
		m.relax()
		m.Warnings = append(m.Warnings, "the exponents are exact, but floats cannot tell whether they lie just outside the polytope; use exact=True for a proof")
	}
	return m, err
}

// leastViolation is a little below 1 over the denominator of exact exponents. They violate no inequality by less.
func leastViolation(u []*big.Rat) float64 {
	_, denominator := integer.Integers(u)
	return math.Ldexp(1, -denominator.BitLen())
}

func (m *Membership) relax() {
	if m.relaxed, m.Message = true, m.Message+", to within eps"; m.miss != "" {
		m.Message += "; the constant is still infinite, since " + m.miss
	}
}

func (d datum) memberWithin(r *run.Run, u []*big.Rat, allowed leeway, o core.Options) (*Membership, error) {
	n := d.Dimension()
	surplus := excess(d.ranks, u, n)
	lack := new(big.Rat).Neg(surplus)
	sharp := allowed.over == 0
	if exceeds(surplus, allowed.over) || exceeds(lack, allowed.short) || sharp && lack.Sign() > 0 {
		return &Membership{Outcome: core.Outcome{Message: d.scalingFails(u, o)}, Member: No}, nil
	}

	caps, heavy := slices.Clone(u), -1
	for k := range u {
		if over := new(big.Rat).Sub(u[k], big.NewRat(1, 1)); over.Sign() > 0 {
			if caps[k] = big.NewRat(1, 1); sharp || exceeds(over, allowed.short/float64(4*n)) {
				heavy = k
			}
		}
	}
	inner := o
	inner.Eps, inner.OnlyScalings = o.Eps/10, true
	capacities := core.Rationals(caps...)
	if !sharp { // they stand for the short fractions near them, and not for their face values
		capacities.Exact = nil
	}
	var result *core.Result
	var err error
	if heavy >= 0 {
		result, err = d.isolate(r, heavy, inner)
	} else {
		result, err = d.rowSpaces.Solve(r, core.Whole(d.ranks...), capacities, inner)
	}
	if err != nil {
		return nil, err
	}

	m := &Membership{Outcome: result.Outcome, Member: Undecided, Result: result}
	short := new(big.Rat).Sub(big.NewRat(int64(n), 1), result.Bounds.Value(0))
	fills := heavy < 0 && !exceeds(short, allowed.short)
	witness := d.mostViolated(result, u, allowed.over)
	switch {
	case witness != nil && (sharp || !fills):
		m.refute(witness, u, o)
	case fills:
		m.Member, m.Status, m.Message = Yes, core.Optimal, "the exponents lie in the polytope"
		if exceeds(lack, boundary*float64(n)) {
			m.miss = d.scalingFails(u, o)
		} else if witness != nil && exceeds(witness.lack(u), boundary*float64(n)) {
			amount, _ := witness.lack(u).Float64()
			m.miss = fmt.Sprintf("they fall short of one inequality by %.2g", amount)
		}
	case exceeds(lack, allowed.over):
		m.Member, m.Status, m.Message = No, core.Optimal, d.scalingFails(u, o)
	case m.Status == core.Optimal:
		m.Status, m.Message = core.Stalled, "eps is too small to decide in floats; raise it or use exact arithmetic"
	}
	return m, nil
}

// isolate returns a result that has the row space of map k as a step of its flag. For two copies of
// that space, each with the capacity 3/4 and nothing else of any weight, it is the only optimal hitting subspace.
func (d datum) isolate(r *run.Run, k int, o core.Options) (*core.Result, error) {
	weights := make([]int, d.Len()+1)
	weights[k], weights[d.Len()] = d.ranks[k], d.ranks[k]
	caps := slices.Repeat([]*big.Rat{big.NewRat(3, 4)}, len(weights))
	return core.SolveWithin(r, d.Repeat(k).With(core.Whole(weights...), core.Rationals(caps...)), o)
}

func (d datum) scalingFails(u []*big.Rat, o core.Options) string {
	return fmt.Sprintf("the scaling condition fails: the exponents times the ranks sum to %s, not %d",
		show(excess(d.ranks, u, 0), d.Dimension(), o), d.Dimension())
}

func (m *Membership) refute(witness *Inequality, u []*big.Rat, o core.Options) {
	m.Member, m.Status, m.Witness = No, core.Optimal, witness
	m.Message = fmt.Sprintf("the witness V has dimension %d, but the exponents times the dimensions of its images sum to %s",
		witness.Size, show(excess(witness.Coefficients, u, 0), witness.Size, o))
}

// mostViolated returns the inequality of a proper step of the result's flag, or nil if they all hold.
func (d datum) mostViolated(result *core.Result, u []*big.Rat, rounding float64) *Inequality {
	n, worst, most := d.Dimension(), -1, new(big.Rat).SetFloat64(rounding)
	images := func(step int) []int {
		dims := result.Meets(step)[:d.Len()]
		for k, rank := range d.ranks {
			dims[k] = rank - dims[k]
		}
		return dims
	}
	for step, size := range result.Dims[:len(result.Dims)-1] {
		if lack := excess(images(step), u, n-size); lack.Neg(lack).Cmp(most) > 0 {
			worst, most = step, lack
		}
	}
	if worst < 0 {
		return nil
	}
	return &Inequality{images(worst), n - result.Dims[worst], result.Annihilator(result.Dims[worst])}
}

// show writes a number that misses a target. It is a fraction where a float would hide that it does.
func show(q *big.Rat, target int, o core.Options) string {
	v, _ := q.Float64()
	if text := fmt.Sprintf("%.15g", v); !o.Exact && text != strconv.Itoa(target) {
		return text
	}
	return q.RatString()
}
