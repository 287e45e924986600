package exact

import (
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/run"
)

// Vector has integer entries. Only its direction matters.
type Vector []big.Int

// Rows is the span of some vectors.
type Rows []Vector

// NewVector returns a zero vector whose entries have room for one word each.
func NewVector(n int) Vector {
	v, words := make(Vector, n), make([]big.Word, n)
	for i := range v {
		v[i].SetBits(words[i : i : i+1])
	}
	return v
}

// Clone returns a copy.
func (v Vector) Clone() Vector {
	out := NewVector(len(v))
	for i := range v {
		out[i].Set(&v[i])
	}
	return out
}

// Clone returns a copy.
func (a Rows) Clone() Rows {
	out := make(Rows, len(a))
	for i, v := range a {
		out[i] = v.Clone()
	}
	return out
}

// Lead returns the position of the first nonzero entry, or the length.
func (v Vector) Lead() int {
	for i := range v {
		if v[i].Sign() != 0 {
			return i
		}
	}
	return len(v)
}

// BitLen returns the greatest length of an entry in bits.
func (v Vector) BitLen() (most int) {
	for i := range v {
		most = max(most, v[i].BitLen())
	}
	return most
}

// floats sets out to v/2^shift.
func (v Vector) floats(out []float64, shift int) {
	var top big.Int
	for i := range v {
		drop := max(0, v[i].BitLen()-62)
		out[i] = math.Ldexp(float64(top.Rsh(&v[i], uint(drop)).Int64()), drop-shift)
	}
}

func identity(n int) Rows {
	out := make(Rows, n)
	for i := range out {
		out[i] = NewVector(n)
		out[i][i].SetInt64(1)
	}
	return out
}

var one = big.NewInt(1)

// Ring does linear algebra without fractions, over Q or GF(p). It holds scratch, so it serves one goroutine.
type Ring struct {
	Prime      field.Prime // 0 for Q
	Run        *run.Run
	a, b, t, g big.Int
	effort     int // the words multiplied since the last look at the clock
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
	for i := range v {
		if v[i].Sign() != 0 && w[i].Sign() != 0 {
			out.Add(out, z.t.Mul(&v[i], &w[i]))
		}
	}
	z.spend(len(v), &z.t)
	return out
}

// eliminate replaces v by a multiple of a·v − b·w, for a nonzero a. The factors may be entries of v and w.
func (z *Ring) eliminate(v, w Vector, a, b *big.Int) {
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

// echelon is a growing list of independent vectors, each zero at the leads of the earlier ones.
type echelon struct {
	rows  Rows
	leads []int
}

// reduce clears v at the leads, and returns its own lead.
func (z *Ring) reduce(e *echelon, v Vector) int {
	for i, lead := range e.leads {
		z.eliminate(v, e.rows[i], &e.rows[i][lead], &v[lead])
	}
	return v.Lead()
}

// extend reduces v, and keeps it if anything is left in its first width entries.
func (z *Ring) extend(e *echelon, v Vector, width int) bool {
	lead := z.reduce(e, v)
	if lead < width {
		e.rows, e.leads = append(e.rows, v), append(e.leads, lead)
	}
	return lead < width
}

// canonicalize reduces the rows from the given one on against each other, and sorts them by lead.
func (z *Ring) canonicalize(e *echelon, from int) {
	rows, leads := e.rows[from:], e.leads[from:]
	for i, lead := range slices.Backward(leads) {
		z.Normalize(rows[i])
		for _, v := range rows[:i] {
			z.eliminate(v, rows[i], &rows[i][lead], &v[lead])
		}
	}
	slices.SortFunc(rows, func(v, w Vector) int { return v.Lead() - w.Lead() })
	slices.Sort(leads)
}

// Reduced returns the reduced echelon form of a span, with normalised rows. It overwrites the vectors.
func (z *Ring) Reduced(span Rows) Rows {
	var e echelon
	for _, v := range span {
		z.extend(&e, v, len(v))
	}
	z.canonicalize(&e, 0)
	return e.rows
}

// Independent returns those vectors that do not depend on earlier ones.
func (z *Ring) Independent(span Rows) Rows {
	// Independence modulo a prime is cheap, and proves it over Q.
	if p := max(z.Prime, field.Largest); z.Prime == 0 {
		if rows, _ := p.Echelon(z.Run, span.modulo(p), false); len(rows) == len(span) {
			return span
		}
	}
	var e echelon
	return slices.DeleteFunc(slices.Clone(span), func(v Vector) bool { return !z.extend(&e, v.Clone(), len(v)) })
}

// Annihilator returns the canonical basis of the vectors of length n orthogonal to a span.
func (z *Ring) Annihilator(span Rows, n int) Rows {
	b := z.newBuilder(n)
	for _, v := range span {
		b.add(v)
	}
	return z.Reduced(b.rest)
}

func (a Rows) modulo(p field.Prime) field.Rows {
	if len(a) == 0 {
		return nil
	}
	out := field.NewRows(len(a), len(a[0]))
	var modulus, rest big.Int
	modulus.SetUint64(uint64(p))
	for i, v := range a {
		for j := range v {
			if small := v[j].Int64(); v[j].IsInt64() && -int64(p) < small && small < int64(p) {
				out[i][j] = p.Add(uint64(small+int64(p)), 0)
			} else {
				out[i][j] = rest.Mod(&v[j], &modulus).Uint64()
			}
		}
	}
	return out
}

func fromField(a field.Rows) Rows {
	out := make(Rows, len(a))
	for i, row := range a {
		out[i] = NewVector(len(row))
		for j, entry := range row {
			out[i][j].SetUint64(entry)
		}
	}
	return out
}

// Integers returns the numbers times their least common denominator, and that denominator.
func Integers(numbers []*big.Rat) (Vector, *big.Int) {
	common := big.NewInt(1)
	var t big.Int
	for _, q := range numbers {
		if !q.IsInt() {
			common.Mul(common, t.Quo(q.Denom(), t.GCD(nil, nil, common, q.Denom())))
		}
	}
	v := NewVector(len(numbers))
	for i, q := range numbers {
		v[i].Mul(q.Num(), t.Quo(common, q.Denom()))
	}
	return v, common
}
