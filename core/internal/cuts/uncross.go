package cuts

import (
	"cmp"
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/simplex"
)

// axis is a vector of the basis of a priced flag, with its covector. Its rank is an infinitesimal
// part of its price.
type axis struct {
	vector, covector []uint64
	price            *big.Rat
	rank             int
}

func (a axis) compare(b axis) int {
	if a.price == b.price {
		return b.rank - a.rank
	}
	return cmp.Or(b.price.Cmp(a.price), b.rank-a.rank)
}

// apartment is a priced flag, as its axes by falling price.
type apartment []axis

// uncross turns the dual solution of the pool's LP into a priced flag, at no greater cost.
func (s *Solver) uncross(method *simplex.Method) (axes apartment, used []bool) {
	vectors, covectors := field.Identity(s.N), field.Identity(s.N)
	zero := new(big.Rat)
	for i := range s.N {
		axes = append(axes, axis{vector: vectors[i], covector: covectors[i], price: zero})
	}
	multipliers, y := method.Duals(len(s.pool))
	used = make([]bool, len(s.pool))
	for i, multiplier := range multipliers {
		if used[i] = multiplier.Sign() > 0; used[i] {
			s.insert(axes, s.pool[i].span, multiplier)
		}
	}
	// The paper's recovery lemma: a subspace without a cap can pay for its y with itself.
	for k, excess := range y {
		if excess.Sign() > 0 && s.Caps[k].Cmp(big.NewRat(1, 1)) >= 0 {
			s.insert(axes, s.Spans[k], new(big.Rat).Quo(excess, big.NewRat(int64(len(s.Spans[k])), 1)))
		}
	}
	return axes, used
}

// refine adds the latest unused members of the pool that x makes tight, so that the blocks are cheaper to judge.
func (s *Solver) refine(axes apartment, used []bool, x simplex.Point) {
	budget := 8 + s.N/2 // more cost more than they save, on sparse families in dimension 120
	for i, m := range slices.Backward(s.pool[:len(used)]) {
		if budget > 0 && !used[i] && m.Size < s.N && x.Excess(m.Inequality) == 0 {
			s.insert(axes, m.span, new(big.Rat))
			budget--
		}
	}
}

// insert adds a subspace with a multiplier to a priced flag, inside an apartment that holds both.
// By supermodularity, the result hits every subspace at least as well as the two did together.
// It changes no vector in place, as earlier flags share them.
func (s *Solver) insert(axes apartment, span field.Rows, multiplier *big.Rat) {
	s.run.Check()
	p, coordinates := s.Prime, field.NewRows(len(span), s.N)
	var basis, frame field.Rows
	for _, a := range axes {
		basis, frame = append(basis, a.vector), append(frame, a.covector)
	}
	for i, v := range span {
		p.Apply(coordinates[i], frame, v, p.Support(v))
	}
	coordinates, jumps := s.adapt(coordinates, true)
	vectors, atJumps, factors := p.Product(s.run, coordinates, basis), frame.Pick(jumps), make([]uint64, len(jumps))
	for _, j := range field.Complement(jumps, s.N) {
		for i, row := range coordinates {
			factors[i] = p.Neg(row[j])
		}
		if field.Lead(factors) < len(factors) {
			axes[j].covector = slices.Clone(frame[j])
			p.Combine(axes[j].covector, factors, atJumps)
		}
	}
	var old, raised *big.Rat
	for i, j := range jumps {
		if a := axes[j]; a.price != old {
			if old, raised = a.price, a.price; multiplier.Sign() > 0 {
				raised = new(big.Rat).Add(old, multiplier)
			}
		}
		axes[j] = axis{vectors[i], axes[j].covector, raised, axes[j].rank + 1}
	}
	slices.SortStableFunc(axes, axis.compare)
}

// flag has a step wherever the price falls.
func (axes apartment) flag() Flag {
	f := Flag{Cuts: []int{0}}
	for i, a := range axes {
		f.Basis, f.Frame = append(f.Basis, a.vector), append(f.Frame, a.covector)
		if i+1 == len(axes) || a.compare(axes[i+1]) != 0 {
			f.Cuts = append(f.Cuts, i+1)
		}
	}
	return f
}

// hitting grades the family along a priced flag, and puts its steps in the pool.
func (s *Solver) hitting(axes apartment) Hitting {
	h := Hitting{Graded: s.grade(axes.flag())}
	for _, d := range h.Cuts[1:] {
		h.Prices = append(h.Prices, axes[d-1].price)
	}
	s.addSteps(h.Graded)
	return h
}
