package core

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"time"

	"hitsub/core/internal/confirm"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/field"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
)

// The budget for confirming an answer, and for the exact engine if that fails, is so many seconds plus a
// multiple of the time of the float solve. A run that has already reached a limit gets only the grace.
const (
	BudgetSeconds  = 2.0
	budgetMultiple = 30
	graceSeconds   = 0.5
	canonicalShare = 0.25 // of the budget, for a second float solve
)

var errBudget = errors.New("confirming it took too long")

// confirmedFamily is a family of exact numbers whose answer is wanted in floats. The float engine
// proposes an answer, and package confirm checks it. If that fails, the exact engine answers instead.
type confirmedFamily struct {
	floats  floatFamily
	checked *confirm.Family
	exact   family // nil until it is needed
}

func (p *Problem) readConfirmed(r *run.Run, o Options) *confirmedFamily {
	f, prime := &confirmedFamily{floats: p.readFloats(r, o)}, confirm.Prime()
	given, residues := p.floatVectors(), p.Residues(prime)
	if p.complex {
		given, residues = confirm.RealForm(given, prime, residues)
	}
	f.checked = confirm.New(r, given, f.floats.Units, prime, residues)
	return f
}

// Residues returns exact vectors modulo a large random prime, which divides no denominator.
func (p *Problem) Residues(prime field.Prime) field.Rows {
	p = p.byVectors()
	stride := p.stride()
	rows, modulus := field.NewRows(p.start[p.Len()], stride), new(big.Int).SetUint64(uint64(prime))
	var rest big.Int
	for i, row := range rows {
		entries := p.values.Slice(i*stride, (i+1)*stride)
		for j, v := range entries.Floats {
			if math.Abs(v) < 1<<53 && (entries.Exact == nil || entries.Exact[j] == nil) {
				row[j] = confirm.Residue(v, prime)
				continue
			}
			q := entries.Value(j)
			row[j] = rest.Mod(q.Num(), modulus).Uint64()
			if !q.IsInt() {
				row[j] = prime.Mul(row[j], prime.Inv(rest.Mod(q.Denom(), modulus).Uint64()))
			}
		}
	}
	return rows
}

func (f *confirmedFamily) dim(k int) int { return f.checked.Ranks[k] / f.floats.width }

func (f *confirmedFamily) solve(r *run.Run, into *Result) {
	asked, began := *into, time.Now()
	ranksHold := f.checked.HasRanks(f.floats.Family)
	if !ranksHold || into.options.Sharp {
		if exact := f.solveExactly(r.Within(BudgetSeconds), asked); exact != nil && (exact.Status == Optimal || !ranksHold) {
			into.adopt(r, exact)
			return
		}
	}
	answer := f.floats.propose(r, into, false)
	stopped := into.Status != Optimal && into.Status != Stalled
	seconds := BudgetSeconds + budgetMultiple*time.Since(began).Seconds()
	budget := r.Within(seconds)
	if stopped {
		budget = r.Unlimited().Within(graceSeconds)
	}
	doubt := f.confirm(budget, answer, into)
	ofThisFlag := doubt == confirm.ErrUnexplained || doubt == confirm.ErrFragile // another flag may do better
	improvable := into.Status == Stalled && into.options.Method != Subgradient
	switch {
	case doubt == nil && !improvable:
		return
	case stopped && ranksHold:
		*into = *f.retreat(r, budget, asked, into.Status)
		return
	case ofThisFlag && into.Status == Optimal && f.solveCanonically(budget.Within(canonicalShare*seconds), asked, into):
		return
	case ranksHold && !into.options.Sharp:
		if !improvable {
			asked.claim = f.claim(into)
		}
		switch exact := f.solveExactly(budget, asked); {
		case exact == nil:
		case exact.exact.Confirmed:
			return
		case exact.Status == Optimal || exact.contradicts(into):
			into.adopt(r, exact)
			return
		}
	}
	if doubt != nil && ranksHold && r.Ended() == TimeLimit {
		// The caller's limit has cut the budget short, so this ends like a run that it stopped sooner.
		grace := r.Unlimited().Within(graceSeconds)
		if asked.claim = nil; doubt != errBudget || f.confirm(grace, answer, into) != nil {
			*into = *f.retreat(r, grace, asked, TimeLimit)
		}
		return
	}
	if doubt != nil {
		into.Warnings = append(into.Warnings, unconfirmed(doubt))
	}
}

// retreat returns true bounds for a run that has stopped, with the given status, on an answer that is not confirmed.
func (f *confirmedFamily) retreat(r, grace *run.Run, asked Result, status Status) *Result {
	if status == TimeLimit {
		if exact := f.solveExactly(grace, asked); exact != nil {
			return exact
		}
	}
	// With no time at all, the float engine returns the bounds of the trivial flag, which rest on the ranks alone.
	f.floats.propose(r.Within(0), &asked, false)
	asked.Status = status
	return &asked
}

// solveCanonically solves in floats again, for a flag whose steps cannot move and so are easier to confirm.
// If that succeeds, it replaces the result.
func (f *confirmedFamily) solveCanonically(r *run.Run, asked Result, into *Result) bool {
	if asked.options.Method == Subgradient {
		return false
	}
	if answer := f.floats.propose(r, &asked, true); asked.Status != Optimal || f.confirm(r, answer, &asked) != nil {
		return false
	}
	*into = asked
	return true
}

// confirm returns nil if the bounds that an answer proves in floats hold for the exact subspaces.
func (f *confirmedFamily) confirm(r *run.Run, answer proposal, result *Result) error {
	doubt, packing := errBudget, confirm.Packing{X: result.X.Floats, Maps: answer.Maps, Fragility: answer.Fragile.Sine}
	run.Guard(func() run.Status {
		doubt = f.checked.Answer(r, answer.whole, packing)
		return Optimal
	})
	return doubt
}

// claim returns what a float result says, or nil if the exact engine would not see the same subspaces.
func (f *confirmedFamily) claim(r *Result) *exact.Claim {
	if live, _ := exactObjective(r.problem, f); r.problem.complex || len(live) < r.problem.Len() {
		return nil
	}
	claim := &exact.Claim{X: r.X.Floats}
	for i, d := range r.Dims[:len(r.Dims)-1] {
		if r.Multipliers.Floats[i] > 0 {
			claim.Steps = append(claim.Steps, simplex.Inequality{Meets: r.Meets(i), Size: d})
		}
	}
	return claim
}

func unconfirmed(doubt error) string {
	return fmt.Sprintf("the entries are exact numbers, but the answer is proved only for subspaces within rounding of them: %v; use exact=True for a proof", doubt)
}

// solveExactly returns the exact engine's answer to what was asked, or nil if that engine cannot take it.
func (f *confirmedFamily) solveExactly(r *run.Run, asked Result) (exact *Result) {
	p := asked.problem
	var refusal error
	defer memory.Recover(&refusal)
	o := asked.options
	o.Exact, o.Method = true, Auto
	if f.exact == nil {
		read, err := p.byVectors().readExactly(r.Unlimited(), o)
		if err != nil {
			return nil
		}
		f.exact = read
	}
	result := &Result{problem: p.With(p.Weights.Simplest(), p.Capacities.Simplest()), options: o, Rounded: true, claim: asked.claim}
	f.exact.solve(r, result)
	result.roundBounds()
	return result
}

func (r *Result) contradicts(other *Result) bool {
	return r.Lower() > other.Upper() || r.Upper() < other.Lower()
}

// adopt takes over the exact engine's answer. To run out of the budget, and of no limit of the caller's, is to stall.
func (r *Result) adopt(call *run.Run, exact *Result) {
	*r = *exact
	if r.Status == TimeLimit && call.Ended() == Optimal {
		r.Status = Stalled
	}
}

// roundBounds makes the floats of exact bounds valid. A weight or a capacity that stands for a float may
// differ from it by half an ulp, and the optimum moves no more than in proportion to each.
func (r *Result) roundBounds() {
	const margin = 4 // ulps
	ulps := 0
	if !r.problem.Weights.areFloats() || !r.problem.Capacities.areFloats() {
		ulps = margin
	}
	for i, outwards := range []float64{0, math.Inf(1)} {
		bound := r.Bounds.Floats[i]
		if side := new(big.Rat).SetFloat64(bound).Cmp(r.Bounds.Exact[i]); side == 1-2*i {
			bound = math.Nextafter(bound, outwards)
		}
		for range ulps {
			bound = math.Nextafter(bound, outwards)
		}
		r.Bounds.Floats[i] = bound
	}
}
