package bl

import (
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/blowup"
	"hitsub/core/internal/confirm"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/polystable"
	"hitsub/core/internal/run"
)

// Gaussians attain the constant just if every tight subspace has a tight complement. The inequalities of
// such a pair are equations of the whole polytope. So the exponents must lie in its relative interior,
// among the maps that they use, and there the answer is the same at every point. Exponents with long
// denominators can therefore be replaced by simpler ones.

const (
	// mostDecided is the dimension up to which the decision, whose cost grows like n⁶, is tried unasked.
	mostDecided = 32
	// simpleBits bounds the denominator of simple exponents. They miss a face by far more than boundary, or not at all.
	simpleBits = 20
	quickOrder = 512 // of a blow-up that is inverted in a fraction of a second
)

// attains decides for exact maps, and exact exponents in their polytope.
func (d datum) attains(r *run.Run, u []*big.Rat, o core.Options) (verdict Verdict) {
	var refusal error
	defer memory.Recover(&refusal)
	verdict = Undecided
	run.Guard(func() run.Status {
		if d.order(u) > quickOrder {
			verdict = d.attainsAsSimpler(r, u, o)
		}
		if verdict == Undecided {
			verdict = d.polystable(r, u, o)
		}
		return core.Optimal
	})
	return verdict
}

// simpleFractions returns the fractions that float exponents round, if those are short and meet the
// scaling condition, and otherwise nil.
func (d datum) simpleFractions(exponents core.Numbers) []*big.Rat {
	u := exponents.Simplest().Exact
	if _, denominator := integer.Integers(u); denominator.BitLen() > simpleBits || excess(d.ranks, u, d.Dimension()).Sign() != 0 {
		return nil
	}
	return u
}

// attainsAsSimpler decides from simple points of the polytope that use the same maps as u.
func (d datum) attainsAsSimpler(r *run.Run, u []*big.Rat, o core.Options) Verdict {
	used, total := make([]int, len(u)), 0
	for k, exponent := range u {
		used[k] = exponent.Sign()
		total += used[k] * d.ranks[k]
	}
	equal := make([]*big.Rat, len(u))
	for k := range equal {
		equal[k] = big.NewRat(int64(used[k]*d.Dimension()), int64(total))
	}
	if verdict := d.attainsAs(r, u, equal, o); verdict != Undecided {
		return verdict
	}
	sharp := o
	sharp.Sharp = true
	inside, err := d.rowSpaces.Solve(r.Inner(), core.Whole(d.ranks...), core.Whole(used...), sharp)
	if err != nil || inside.X.Exact == nil {
		return Undecided
	}
	return d.attainsAs(r, u, inside.X.Values(), o)
}

// attainsAs decides for u from the answer at another point c, which may lie outside the polytope.
func (d datum) attainsAs(r *run.Run, u, c []*big.Rat, o core.Options) Verdict {
	if d.decide(r, c, o) != Yes {
		return Undecided
	}
	// A subspace that is tight at u, and not at c, has no tight complement.
	if inside := d.decide(r, d.beyond(u, c), o); inside != Yes {
		return inside
	}
	// Now each subspace that is tight at u is tight at c.
	sameMaps := slices.EqualFunc(u, c, func(a, b *big.Rat) bool { return a.Sign() == b.Sign() })
	if !sameMaps {
		return Undecided
	}
	verdict := d.polystable(r, c, o)
	if verdict == No && d.decide(r, d.beyond(c, u), o) != Yes {
		return Undecided
	}
	return verdict
}

// beyond returns a point on the ray from c through u, so near to u that it violates only
// inequalities that are tight there. One that is not has a slack of at least 1 over the denominator.
func (d datum) beyond(u, c []*big.Rat) []*big.Rat {
	_, denominator := integer.Integers(u)
	step := new(big.Rat).SetFrac(big.NewInt(1), denominator.Mul(denominator, big.NewInt(int64(2*d.Dimension()))))
	out := make([]*big.Rat, len(u))
	for k := range out {
		out[k] = new(big.Rat).Sub(u[k], c[k])
		out[k].Add(u[k], out[k].Mul(out[k], step))
	}
	return out
}

// decide returns whether the exponents lie in the polytope.
func (d datum) decide(r *run.Run, u []*big.Rat, o core.Options) Verdict {
	m, err := d.member(r.Inner(), core.Rationals(u...), o)
	if err != nil || m.relaxed || len(m.Warnings) > 0 {
		return Undecided
	}
	return m.Member
}

// order returns that of the blow-up of the exponents, or more than any limit.
func (d datum) order(u []*big.Rat) int {
	_, denominator := integer.Integers(u)
	if denominator.Cmp(big.NewInt(blowup.MaxOrder)) > 0 {
		return blowup.MaxOrder + 1
	}
	return int(denominator.Int64()) * d.Dimension()
}

// polystable is Undecided if the blow-up of u is too large.
func (d datum) polystable(r *run.Run, u []*big.Rat, o core.Options) Verdict {
	if d.order(u) > blowup.MaxOrder {
		return Undecided
	}
	counts, denominator := integer.Integers(u)
	packing := blowup.Packing{Prime: confirm.Prime(), N: d.Dimension(), Denominator: int(denominator.Int64())}
	rows := d.Residues(packing.Prime)
	for k, rank := range d.ranks {
		packing.Spans, rows = append(packing.Spans, rows[:rank]), rows[rank:]
		packing.Counts = append(packing.Counts, int(counts[k].Int64()))
	}
	switch is, known := polystable.Decide(r, packing, o.Random()); {
	case !known:
		return Undecided
	case is:
		return Yes
	}
	return No
}
