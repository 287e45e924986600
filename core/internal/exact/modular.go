package exact

import (
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
	"hitsub/core/internal/subgradient"
)

// maxPrimes bounds a lift: it reaches entries of about 40,000 digits.
const maxPrimes = 4096

// lift recovers a rational subspace that accept takes from its images modulo at most count primes,
// by Chinese remainders and rational reconstruction of its reduced echelon form. An image is nil
// where the prime is of no use; more is false if no other would be.
func lift(z *integer.Ring, image func(field.Prime) (span field.Rows, more bool), count int, accept func(integer.Rows) bool) integer.Rows {
	var residues integer.Rows
	var pivots []int
	var modulus, prime, t big.Int
	for p, used, due := field.Largest, 0, 1; count > 0; p, count = p.Previous(), count-1 {
		span, more := image(p)
		if !more {
			return nil
		} else if span == nil {
			continue
		}
		span, leads := p.Echelon(z.Run, span, true)
		prime.SetUint64(uint64(p))
		if !slices.Equal(leads, pivots) { // this prime or the earlier ones are unlucky
			residues, pivots, used, due = integer.FromField(span), leads, 0, 1
			modulus.Set(&prime)
		} else {
			inverse := p.Inv(t.Mod(&modulus, &prime).Uint64())
			for i, row := range residues.Modulo(p) {
				for j, known := range row {
					t.SetUint64(p.Mul(inverse, p.Add(span[i][j], p.Neg(known))))
					residues[i][j].Add(&residues[i][j], t.Mul(&t, &modulus))
				}
			}
			modulus.Mul(&modulus, &prime)
		}
		if used++; used == due {
			due += 1 + due/4
			if span := reconstruct(z, residues, &modulus); span != nil {
				if accept(span) {
					return span
				}
				pivots = nil
			}
		}
	}
	return nil
}

// denominator returns a number that turns every residue into a short one, by continued fractions, or nil.
// It serves residues modulo primes and fixed-point numbers alike.
func commonOf(z *integer.Ring, residues integer.Vector, modulus *big.Int) *big.Int {
	// The margin of 2⁸ on either side makes a false fraction unlikely.
	bound, common := new(big.Int).Rsh(new(big.Int).Sqrt(modulus), 8), big.NewInt(1)
	var r0, r1, t0, t1, q, t big.Int
	for i := range residues {
		r0.Set(modulus)
		r1.Mod(t.Mul(&residues[i], common), modulus)
		t0.SetInt64(0)
		t1.SetInt64(1)
		for r1.Cmp(bound) > 0 {
			z.Spend(4, modulus)
			q.QuoRem(&r0, &r1, &t)
			r0.Set(&r1)
			r1.Set(&t)
			t.Sub(&t0, q.Mul(&q, &t1))
			t0.Set(&t1)
			t1.Set(&t)
		}
		if common.Abs(common.Mul(common, &t1)).Cmp(bound) > 0 {
			return nil
		}
	}
	return common
}

// reconstruct returns short vectors that are multiples of the residues, or nil.
func reconstruct(z *integer.Ring, residues integer.Rows, modulus *big.Int) integer.Rows {
	denominator := commonOf(z, slices.Concat(residues...), modulus)
	if denominator == nil {
		return nil
	}
	out, half := residues.Clone(), new(big.Int).Rsh(modulus, 1)
	for _, v := range out {
		for j := range v {
			v[j].Sub(v[j].Mod(v[j].Add(v[j].Mul(&v[j], denominator), half), modulus), half)
		}
		z.Normalize(v)
	}
	return out
}

// startFromSubgradient puts the flag that the subgradient method reaches in the pool.
//
// Over Q the entries of that flag can grow exponentially. So the method runs modulo large primes,
// where it takes the same steps, and only the steps with a multiplier and modest entries are lifted.
func (e *engine) startFromSubgradient() {
	const stepPrimes = 16
	sweeps := e.sweeps()
	if p := e.Problem.Prime; p != 0 {
		f := e.descend(e.Run, p, sweeps)
		b := e.NewBuilder(e.N)
		for _, v := range slices.Backward(e.FlagOf(e.N, integer.FromField(reversed(f.Dual)), nil).Frame) {
			b.Add(v)
			b.Cut()
		}
		e.addSteps(e.Grade(e.Spans, b.Finish()))
		return
	}

	first := e.descend(e.Run, field.Largest, sweeps)
	if first == nil {
		return
	}
	jumps := lp.NewSparse(e.N, len(e.Spans), 0)
	for k := range e.Spans {
		for _, j := range first.Align(k) {
			jumps.Add(j, 1)
		}
		jumps.Finish()
	}
	flags := map[field.Prime]*subgradient.Modular{field.Largest: first}
	priced := program{e.Objective, jumps, slices.Repeat([]float64{1}, e.N)}.approximate(e.Ring, true)
	for step, multiplier := range priced.Multipliers[:e.N-1] {
		if multiplier == 0 {
			continue
		}
		lift(e.Ring, func(p field.Prime) (field.Rows, bool) {
			if _, known := flags[p]; !known {
				flags[p] = e.descend(e.Run.Inner(), p, sweeps)
			}
			if flags[p] == nil {
				return nil, true
			}
			return p.Annihilator(e.Run, flags[p].Dual[step+1:], e.N), true
		}, stepPrimes, func(span integer.Rows) bool {
			e.addSubspace(span)
			return true
		})
	}
}

func reversed(rows field.Rows) field.Rows {
	slices.Reverse(rows)
	return rows
}

// sweeps returns how long to run the subgradient method before cutting planes take over.
func (e *engine) sweeps() int {
	const budget = 2e9 // products: a few seconds
	rows := 0
	for _, span := range e.Spans {
		rows += len(span)
	}
	sweeps := max(20, min(20*e.N, int(budget/(float64(rows)*float64(e.N*e.N)))))
	if e.Subgradient {
		return min(sweeps, e.Run.Left())
	}
	return sweeps
}

// descend returns the best flag of the sweeps modulo p, or nil if a subspace loses a dimension there.
func (e *engine) descend(r *run.Run, p field.Prime, sweeps int) *subgradient.Modular {
	spans := make([]field.Rows, len(e.Spans))
	for k, span := range e.Spans {
		if spans[k], _ = p.Echelon(r, span.Modulo(p), false); len(spans[k]) < len(span) {
			return nil
		}
	}
	weights, caps, _ := e.floats()
	f := subgradient.NewModular(p, e.N, spans)
	method := subgradient.New(f, e.N, weights, caps)
	if !e.Subgradient {
		for i := range sweeps {
			method.Sweep(r, method.GeometricStep(i, sweeps))
		}
		return f
	}
	least, best := method.Value(r), f.Dual.Clone()
	for i := range sweeps {
		r.Next()
		method.Sweep(r, method.PaperStep(i))
		if value := method.Value(r); value < least {
			least, best = value, f.Dual.Clone()
		}
	}
	f.Dual = best
	return f
}
