package integer

import (
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/run"
)

var one = big.NewInt(1)

// Ring does linear algebra without fractions, over Q or GF(p). It holds scratch, so it serves one goroutine.
type Ring struct {
	Prime       field.Prime // 0 for Q
	Run         *run.Run
	a, b, t, g  big.Int
	plus, minus productSum
	effort      int // the words multiplied since the last look at the clock
}

// spend counts work, and checks the limits after every millisecond or so of it.
func (z *Ring) spend(entries int, size *big.Int) {
	if z.effort += entries * (1 + len(size.Bits())); z.effort > 30000 {
		z.effort = 0
		z.Run.Check()
	}
}

// Dot sets out to the inner product.
func (z *Ring) Dot(out *big.Int, v, w Vector) *big.Int {
	if p := z.Prime; p != 0 {
		var sum uint64
		for i := range v {
			if v[i].Sign() != 0 {
				sum = p.Add(sum, p.Mul(v[i].Uint64(), w[i].Uint64()))
			}
		}
		z.spend(len(v), one)
		return out.SetUint64(sum)
	}
	out.SetInt64(0)
	long := 0 // the words of a long product
	for i := range v {
		switch a, b := v[i].Bits(), w[i].Bits(); {
		case len(a) == 0 || len(b) == 0:
		case min(len(a), len(b)) > shortWords:
			out.Add(out, z.t.Mul(&v[i], &w[i]))
			long = len(z.t.Bits())
		case v[i].Sign() == w[i].Sign():
			z.plus.add(a, b)
		default:
			z.minus.add(a, b)
		}
	}
	var plus, minus big.Int
	out.Add(out, z.t.Sub(plus.SetBits(z.plus.take()), minus.SetBits(z.minus.take())))
	z.effort += len(v) * long
	z.spend(len(v), &plus)
	return out
}

// Eliminate replaces v by a multiple of a·v − b·w, for a nonzero a. The factors may be entries of v and w.
func (z *Ring) Eliminate(v, w Vector, a, b *big.Int) {
	if b.Sign() == 0 {
		return
	}
	z.spend(len(v), a)
	if p := z.Prime; p != 0 {
		factor := p.Neg(p.Mul(b.Uint64(), p.Inv(a.Uint64())))
		for i := range w {
			if w[i].Sign() != 0 {
				v[i].SetUint64(p.Add(v[i].Uint64(), p.Mul(factor, w[i].Uint64())))
			}
		}
		return
	}
	if z.g.GCD(nil, nil, a, b); a.Sign() < 0 {
		z.g.Neg(&z.g)
	}
	z.a.Quo(a, &z.g)
	z.b.Quo(b, &z.g)
	scaled := z.a.Cmp(one) != 0
	for i := range v {
		if scaled && v[i].Sign() != 0 {
			v[i].Set(z.t.Mul(&v[i], &z.a))
		}
		if w[i].Sign() != 0 {
			v[i].Sub(&v[i], z.t.Mul(&w[i], &z.b))
		}
	}
	z.divideByContent(v)
}

func (z *Ring) divideByContent(v Vector) {
	z.g.SetInt64(0)
	for i := range v {
		if v[i].Sign() == 0 {
			continue
		}
		if z.g.GCD(nil, nil, &z.g, &v[i]); z.g.Cmp(one) == 0 {
			return
		}
		z.spend(8, &v[i])
	}
	for i := range v {
		if v[i].Sign() != 0 {
			z.t.QuoRem(&v[i], &z.g, &z.a)
			v[i].Set(&z.t)
		}
	}
}

// Normalize scales a vector to its canonical multiple: coprime entries of which the first is
// positive, or over GF(p) a first entry of 1.
func (z *Ring) Normalize(v Vector) {
	lead := v.Lead()
	if lead == len(v) {
		return
	}
	if p := z.Prime; p != 0 {
		inverse := p.Inv(v[lead].Uint64())
		for i := range v {
			v[i].SetUint64(p.Mul(inverse, v[i].Uint64()))
		}
		return
	}
	if z.divideByContent(v); v[lead].Sign() < 0 {
		for i := range v {
			v[i].Neg(&v[i])
		}
	}
}

// Echelon is a growing list of independent vectors, each zero at the leads of the earlier ones.
type Echelon struct {
	Rows  Rows
	Leads []int
}

// reduce clears v at the leads, and returns its own lead.
func (z *Ring) reduce(e *Echelon, v Vector) int {
	for i, lead := range e.Leads {
		z.Eliminate(v, e.Rows[i], &e.Rows[i][lead], &v[lead])
	}
	return v.Lead()
}

// Extend reduces v, and keeps it if anything is left in its first width entries.
func (z *Ring) Extend(e *Echelon, v Vector, width int) bool {
	lead := z.reduce(e, v)
	if lead < width {
		e.Rows, e.Leads = append(e.Rows, v), append(e.Leads, lead)
	}
	return lead < width
}

// canonicalize reduces the rows from the given one on against each other, and sorts them by lead.
func (z *Ring) canonicalize(e *Echelon, from int) {
	rows, leads := e.Rows[from:], e.Leads[from:]
	for i, lead := range slices.Backward(leads) {
		z.Normalize(rows[i])
		for _, v := range rows[:i] {
			z.Eliminate(v, rows[i], &rows[i][lead], &v[lead])
		}
	}
	slices.SortFunc(rows, func(v, w Vector) int { return v.Lead() - w.Lead() })
	slices.Sort(leads)
}

// Reduced returns the reduced echelon form of a span, with normalised rows. It overwrites the vectors.
func (z *Ring) Reduced(span Rows) Rows {
	var e Echelon
	for _, v := range span {
		z.Extend(&e, v, len(v))
	}
	z.canonicalize(&e, 0)
	return e.Rows
}

// Independent returns those vectors that do not depend on earlier ones.
func (z *Ring) Independent(span Rows) Rows {
	// Independence modulo a prime is cheap, and proves it over Q.
	if p := field.Largest; z.Prime == 0 {
		if rows, _ := p.Echelon(z.Run, span.Modulo(p), false); len(rows) == len(span) {
			return span
		}
	}
	var e Echelon
	return slices.DeleteFunc(slices.Clone(span), func(v Vector) bool { return !z.Extend(&e, v.Clone(), len(v)) })
}

// Annihilator returns the canonical basis of the vectors of length n orthogonal to a span.
func (z *Ring) Annihilator(span Rows, n int) Rows {
	b := z.NewBuilder(n)
	for _, v := range span {
		b.Add(v)
	}
	return z.Reduced(b.rest)
}

// Product returns a·b, or nil if b has no rows.
func (z *Ring) Product(a, b Rows) Rows {
	if len(b) == 0 {
		return nil
	}
	columns, out := Transpose(b), make(Rows, len(a))
	for i, v := range a {
		out[i] = z.Apply(columns, v)
	}
	return out
}

// Apply returns the inner products of v with the rows.
func (z *Ring) Apply(rows Rows, v Vector) Vector {
	out := NewVector(len(rows))
	for j, w := range rows {
		z.Dot(&out[j], w, v)
	}
	return out
}
