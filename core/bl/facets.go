package bl

import (
	"math/big"

	"hitsub/core"
	"hitsub/core/internal/run"
)

// Near a face the packing LP is badly conditioned, and with long denominators its proofs are large.
// The vertices of the polytope have neither trouble. So where the LP gets no further, the facets decide.

// mostListed is the number of maps beyond which a polytope is seldom small enough to list within the budget.
const mostListed = 64

// settle decides, if the polytope can be listed within a budget, what a run of member has left open.
func (d datum) settle(r *run.Run, m *Membership, exponents core.Numbers, o core.Options) {
	sharp := o.Exact || d.IsExact(o) && exponents.IsExact(0)
	open := m.Member == Undecided && m.Status == core.Stalled || sharp && m.relaxed
	if !open || d.Len() > mostListed {
		return
	}
	p, err := findPolytope(r.Within(core.BudgetSeconds), d.Problem, DefaultMaxVertices, o)
	if err != nil || len(p.Warnings) > 0 {
		return
	}

	u, allowed := exponents.Values(), d.rounding(o)
	if sharp {
		allowed = 0
	}
	var worst *Inequality
	most := new(big.Rat).SetFloat64(allowed)
	for _, q := range p.cuts {
		if lack := q.lack(u); lack.Cmp(most) > 0 {
			worst, most = &q, lack
		}
	}
	switch {
	case worst != nil:
		*m = Membership{Result: m.Result}
		m.refute(worst, u, o)
	case p.Status == core.Optimal && p.Vertices.Rows > 0:
		*m = Membership{Member: Yes, Result: m.Result}
		if m.Message = "the exponents lie in the polytope, by the list of its facets"; !sharp {
			m.relax()
		}
	}
}
