package extension

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

const (
	// maxRounds is far more than closing takes, as each round leaves a fixed share of the distance to go.
	maxRounds = 200
	// maxPrimes bounds the lift of a step to Q, at entries of about 10,000 digits.
	maxPrimes = 1024
)

// Hitting is a fractional hitting subspace over K.
type Hitting struct {
	Flag
	Multipliers []*big.Rat // by step
	Meets       [][]int    // by step, the dimension of its intersection with each subspace
}

// Demand is what a hitting subspace must do: the multipliers times the dimensions of the steps'
// intersections with span k must sum to at least Needs[k].
type Demand struct {
	Spans []integer.Rows // restricted
	Needs []*big.Rat
}

// priced is a flag over F with a price at each position. The prices do not rise.
type priced struct {
	integer.Flag
	prices []*big.Rat
}

// Close returns a hitting subspace over K that meets the demand, given one over F that does. The two cost
// the same if the status is Optimal. Otherwise the search has ended early, and the new one costs more.
// Only that search is subject to the limits of search; the rest runs under z.
//
// For a nonzero a in K, the flag times a hits as well as the flag does, at the same cost. So does the
// midpoint of the two, as hitting is concave. Midpoints with random a converge to a flag that is closed, and
// a flag near that one has all its steps. It remains to drop the other steps, and to level the prices between
// those that are left. Mostly that works before the first midpoint.
func (k *Field) Close(z *integer.Ring, search *run.Run, demand Demand, flag integer.Flag, multipliers []*big.Rat, rng *rand.Rand) (Hitting, run.Status) {
	start := priced{flag, make([]*big.Rat, len(flag.Basis))}
	price := new(big.Rat)
	for b, multiplier := range slices.Backward(multipliers) {
		price = new(big.Rat).Add(price, multiplier)
		for j := flag.Cuts[b]; j < flag.Cuts[b+1]; j++ {
			start.prices[j] = price
		}
	}
	h := k.hitting(z, demand, k.level(z, start))
	lack := k.shortfall(demand, h.Multipliers, h.Meets)
	if lack.Sign() == 0 {
		return h, run.Optimal
	}

	status := run.Guard(func() run.Status {
		inner := &integer.Ring{Prime: k.Prime, Run: search}
		found, ok := k.converge(inner, demand, start, rng)
		if !ok {
			return run.Stalled
		}
		better := k.hitting(inner, demand, found)
		if k.shortfall(demand, better.Multipliers, better.Meets).Sign() > 0 {
			return run.Stalled
		}
		h = better
		return run.Optimal
	})
	if last := h.Multipliers[len(h.Multipliers)-1]; status != run.Optimal {
		last.Add(last, lack)
	}
	return h, status
}

// level keeps the closed steps, gives each block between them its mean price, and drops the steps at which
// that does not fall.
func (k *Field) level(z *integer.Ring, f priced) priced {
	out, cuts := priced{Flag: f.Flag}, k.closedCuts(z, f.Flag)
	for b, end := range cuts[1:] {
		mean := new(big.Rat)
		for _, price := range f.prices[cuts[b]:end] {
			mean.Add(mean, price)
		}
		mean.Quo(mean, big.NewRat(int64(end-cuts[b]), 1))
		out.prices = append(out.prices, slices.Repeat([]*big.Rat{mean}, end-cuts[b])...)
	}
	out.Cuts = falls(out.prices)
	return out
}

// falls returns both ends, and the positions at which the prices fall.
func falls(prices []*big.Rat) []int {
	cuts := []int{0}
	for j := 1; j < len(prices); j++ {
		if prices[j].Cmp(prices[j-1]) != 0 {
			cuts = append(cuts, j)
		}
	}
	return append(cuts, len(prices))
}

// multipliers returns those of the closed steps, for their dimensions over K.
func (k *Field) multipliers(closed priced) (out []*big.Rat) {
	for _, cut := range closed.Cuts[1:] {
		fall := new(big.Rat).Set(closed.prices[cut-1])
		if cut < len(closed.prices) {
			fall.Sub(fall, closed.prices[cut])
		}
		out = append(out, fall.Mul(fall, big.NewRat(int64(k.Degree()), 1)))
	}
	return out
}

func (k *Field) hitting(z *integer.Ring, demand Demand, closed priced) Hitting {
	flag := k.flagOf(z, closed.Flag)
	return Hitting{flag, k.multipliers(closed), k.Meets(z, demand.Spans, flag)}
}

// shortfall returns the least that the multiplier of the whole space must gain to meet the demand.
func (k *Field) shortfall(demand Demand, multipliers []*big.Rat, meets [][]int) *big.Rat {
	most := new(big.Rat)
	for i, need := range demand.Needs {
		if need.Sign() <= 0 {
			continue
		}
		lack := new(big.Rat).Set(need)
		for step, multiplier := range multipliers {
			lack.Sub(lack, new(big.Rat).Mul(multiplier, big.NewRat(int64(meets[step][i]), 1)))
		}
		if lack.Quo(lack, big.NewRat(int64(meets[len(meets)-1][i]), 1)).Cmp(most) > 0 {
			most = lack
		}
	}
	return most
}

// converge takes midpoints until the level flag meets the demand, and returns that flag. Over Q the entries
// of the steps that are not closed would grow exponentially, so it works modulo primes and lifts the others.
func (k *Field) converge(z *integer.Ring, demand Demand, start priced, rng *rand.Rand) (priced, bool) {
	p := k.Prime
	if p == 0 {
		p = field.Random(rng, field.Limit)
	}
	w, ok := k.newWalk(z.Run, start, p)
	spans := make([]integer.Rows, len(demand.Spans))
	for i, span := range demand.Spans {
		spans[i] = integer.FromField(span.Modulo(p))
	}
	var factors []integer.Vector
	for ok && len(factors) < maxRounds {
		z.Run.Check()
		factors = append(factors, k.randomFactor(rng))
		if !w.advance(factors[len(factors)-1]) {
			break
		}
		closed := w.field.level(w.ring, w.priced)
		if k.shortfall(demand, k.multipliers(closed), k.divided(w.ring.Meets(spans, closed.Flag))).Sign() > 0 {
			continue
		}
		if k.Prime == 0 {
			closed.Flag, ok = k.lift(z, start, factors, closed.Cuts, rng)
		}
		return closed, ok
	}
	return priced{}, false
}

// randomFactor returns an element outside F, over Q with small coefficients.
func (k *Field) randomFactor(rng *rand.Rand) integer.Vector {
	const small = 8
	a, limit := integer.NewVector(k.Degree()), uint64(k.Prime)
	if limit == 0 {
		limit = small
	}
	for a[1:].Lead() == len(a)-1 {
		for c := range a {
			a[c].SetUint64(rng.Uint64N(limit))
		}
	}
	return a
}

// lift returns the flag over Q with the given cuts that the midpoints with those factors lead to.
func (k *Field) lift(z *integer.Ring, start priced, factors []integer.Vector, cuts []int, rng *rand.Rand) (integer.Flag, bool) {
	proper := cuts[1 : len(cuts)-1]
	images := make([]integer.Remainders, len(proper))
	for range maxPrimes {
		p := field.Random(rng, field.Limit)
		w, ok := k.newWalk(z.Run, start, p)
		if !ok || slices.ContainsFunc(factors, func(a integer.Vector) bool { return !w.advance(a) }) {
			continue
		}
		b := z.NewBuilder(len(start.Basis))
		for i, cut := range proper {
			form, _ := p.Echelon(z.Run, w.Basis[:cut].Modulo(p), true)
			images[i].Add(p, form)
			rows, _ := images[i].Rows(z)
			b.AddAll(rows, cut)
		}
		if flag := b.Finish(); slices.Equal(k.closedCuts(z, flag), cuts) {
			return flag, true
		}
	}
	return integer.Flag{}, false
}

// walk is a priced flag modulo a prime, on its way to a closed one.
type walk struct {
	priced
	field *Field
	ring  *integer.Ring
}

// newWalk reports whether the flag is one modulo the prime.
func (k *Field) newWalk(r *run.Run, start priced, p field.Prime) (*walk, bool) {
	w := &walk{start, k.modulo(p), &integer.Ring{Prime: p, Run: r}}
	basis := integer.FromField(start.Basis.Modulo(p))
	w.Flag = w.ring.FlagOf(len(basis), basis, start.Cuts)
	return w, len(w.ring.Independent(basis)) == len(basis)
}

// advance goes to the midpoint between the flag and its product with a, unless a is no unit modulo the prime.
// Some basis spans the steps of both flags. Each of its vectors gets the mean of its two prices.
func (w *walk) advance(a integer.Vector) bool {
	z, n := w.ring, len(w.Basis)
	backwards := slices.Clone(w.Frame)
	slices.Reverse(backwards)

	// Elimination keeps row j in its step of the product, and moves it to the earliest step of the flag.
	var common integer.Echelon
	for _, v := range w.Basis {
		image := z.Apply(integer.Transpose(w.field.Restrict(v)), a)
		if !z.Extend(&common, slices.Concat(z.Apply(backwards, image), image), n) {
			return false
		}
	}
	means, order := make([]*big.Rat, n), make([]int, n)
	for j, lead := range common.Leads {
		sum := new(big.Rat).Add(w.prices[j], w.prices[n-1-lead])
		means[j], order[j] = sum.Quo(sum, big.NewRat(2, 1)), j
	}
	slices.SortStableFunc(order, func(i, j int) int { return means[j].Cmp(means[i]) })
	basis, prices := make(integer.Rows, n), make([]*big.Rat, n)
	for place, j := range order {
		basis[place], prices[place] = common.Rows[j][n:], means[j]
	}
	w.priced = priced{z.FlagOf(n, basis, falls(prices)), prices}
	return true
}
