package core

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/integer"
)

// Numbers is a list of floats. If Exact is not nil it has the same length, and each of its entries
// that is not nil is the number of which the float is only a rounding.
type Numbers struct {
	Floats []float64
	Exact  []*big.Rat
}

// Matrix is a list of vectors, one after another. A complex vector has each real part followed by
// its imaginary part.
type Matrix struct {
	Rows, Cols int
	Numbers
}

// Rationals returns exact numbers.
func Rationals(values ...*big.Rat) Numbers {
	out := Numbers{make([]float64, len(values)), values}
	for i, q := range values {
		if q.IsInt() && q.Num().BitLen() <= 53 {
			out.Floats[i] = float64(q.Num().Int64())
		} else {
			out.Floats[i], _ = q.Float64()
		}
	}
	return out
}

// Whole returns integers, which are exact as floats.
func Whole(values ...int) Numbers {
	out := Numbers{Floats: make([]float64, len(values))}
	for i, v := range values {
		out.Floats[i] = float64(v)
	}
	return out
}

// Identity returns the identity matrix of order n.
func Identity(n int) Matrix { return Matrix{n, n, Numbers{Floats: dense.Identity(n).Data}} }

// Dense returns the floats, sharing their storage.
func (m Matrix) Dense() dense.Mat {
	return dense.Mat{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: m.Floats}
}

// Len returns the length of the list.
func (v Numbers) Len() int { return len(v.Floats) }

// Slice returns the numbers [lo, hi), sharing their storage.
func (v Numbers) Slice(lo, hi int) Numbers {
	if v.Exact == nil {
		return Numbers{Floats: v.Floats[lo:hi]}
	}
	return Numbers{v.Floats[lo:hi], v.Exact[lo:hi]}
}

// Rational returns number i exactly, or nil if it is a float that is not a whole number.
// The float 0.6 is not 3/5.
func (v Numbers) Rational(i int) *big.Rat {
	if v.Exact != nil && v.Exact[i] != nil {
		return v.Exact[i]
	}
	if f := v.Floats[i]; f == math.Trunc(f) {
		return new(big.Rat).SetFloat64(f)
	}
	return nil
}

// Value returns number i exactly, taking a finite float at its face value.
func (v Numbers) Value(i int) *big.Rat {
	if q := v.Rational(i); q != nil {
		return q
	}
	return new(big.Rat).SetFloat64(v.Floats[i])
}

// FirstInexact returns the first i at which Rational is nil, or −1.
func (v Numbers) FirstInexact() int {
	for i, f := range v.Floats {
		if f != math.Trunc(f) && (v.Exact == nil || v.Exact[i] == nil) {
			return i
		}
	}
	return -1
}

// IsExact reports whether each number was given exactly, or is a whole float that rounding is unlikely to
// have made whole. precision is the relative error of the floats, or zero for that of doubles.
func (v Numbers) IsExact(precision float64) bool {
	const chance = 0.01 // that a rounded number of the largest size is whole
	largest := chance / max(precision, 0x1p-52)
	for i, f := range v.Floats {
		if (f != math.Trunc(f) || math.Abs(f) >= largest) && (v.Exact == nil || v.Exact[i] == nil) {
			return false
		}
	}
	return true
}

// Simplest returns exact numbers, with a short fraction that rounds to it in place of each float.
func (v Numbers) Simplest() Numbers {
	out := Numbers{v.Floats, make([]*big.Rat, v.Len())}
	for i, f := range v.Floats {
		if out.Exact[i] = v.Rational(i); out.Exact[i] == nil {
			out.Exact[i] = firstConvergent(f)
		}
	}
	return out
}

// firstConvergent returns the first convergent of the continued fraction of f that rounds to f.
func firstConvergent(f float64) *big.Rat {
	exact := new(big.Rat).SetFloat64(f)
	top, bottom := new(big.Int).Set(exact.Num()), new(big.Int).Set(exact.Denom())
	p0, q0, p1, q1 := big.NewInt(0), big.NewInt(1), big.NewInt(1), big.NewInt(0)
	for {
		whole, rest := new(big.Int).DivMod(top, bottom, new(big.Int))
		top, bottom = bottom, rest
		p0, p1 = p1, p0.Add(p0, new(big.Int).Mul(whole, p1))
		q0, q1 = q1, q0.Add(q0, new(big.Int).Mul(whole, q1))
		convergent := new(big.Rat).SetFrac(p1, q1)
		if rounded, _ := convergent.Float64(); rounded == f {
			return convergent
		}
	}
}

// areFloats reports whether no number differs from its float.
func (v Numbers) areFloats() bool {
	for _, q := range v.Exact {
		if q == nil {
			continue
		}
		if _, same := q.Float64(); !same {
			return false
		}
	}
	return true
}

// Values returns every Value.
func (v Numbers) Values() []*big.Rat {
	out := make([]*big.Rat, v.Len())
	for i := range out {
		out[i] = v.Value(i)
	}
	return out
}

func (v Numbers) sign(i int) int {
	switch f := v.Floats[i]; {
	case v.Exact != nil && v.Exact[i] != nil:
		return v.Exact[i].Sign()
	case f > 0:
		return 1
	case f < 0:
		return -1
	}
	return 0
}

// AppendText appends number i in decimal: exactly, as an integer or a fraction, if it is exact or
// whole, and otherwise in the shortest form that reads back as the same float.
func (v Numbers) AppendText(text []byte, i int) []byte {
	f := v.Floats[i]
	switch {
	case v.Exact != nil && v.Exact[i] != nil:
		if text = v.Exact[i].Num().Append(text, 10); !v.Exact[i].IsInt() {
			text = v.Exact[i].Denom().Append(append(text, '/'), 10)
		}
		return text
	case math.IsInf(f, 1):
		return append(text, "inf"...)
	case f != math.Trunc(f):
		return strconv.AppendFloat(text, f, 'g', -1, 64)
	case math.Abs(f) < 1<<62:
		return strconv.AppendInt(text, int64(f), 10)
	}
	return strconv.AppendFloat(text, f, 'f', 0, 64)
}

// Append adds numbers to the list. An empty list takes over their storage.
func (v *Numbers) Append(more Numbers) {
	if v.Len() == 0 {
		*v = Numbers{slices.Clip(more.Floats), slices.Clip(more.Exact)}
		return
	}
	if more.Exact != nil && v.Exact == nil {
		v.Exact = make([]*big.Rat, v.Len())
	}
	v.Floats = append(v.Floats, more.Floats...)
	if v.Exact != nil {
		v.Exact = append(v.Exact, more.Exact...)
		v.Exact = append(v.Exact, make([]*big.Rat, v.Len()-len(v.Exact))...)
	}
}

// maxDigits bounds a number in text, so that reading it takes no noticeable time.
const maxDigits = 100_000

var decimal = regexp.MustCompile(`^[-+]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?)$`)

// ParseNumbers reads exact numbers such as 3, -2/3, 0.6 or 1e-40, with white space between them.
func ParseNumbers(text string) (Numbers, error) {
	var values []*big.Rat
	for word := range strings.FieldsSeq(text) {
		q, err := parseNumber(word)
		if err != nil {
			return Numbers{}, fmt.Errorf("number %d, %.40q, %w", len(values), word, err)
		}
		values = append(values, q)
	}
	return Rationals(values...), nil
}

func parseNumber(word string) (*big.Rat, error) {
	if small, err := strconv.ParseInt(word, 10, 64); err == nil {
		return new(big.Rat).SetInt64(small), nil
	}
	if len(word) > maxDigits {
		return nil, fmt.Errorf("has more than %d digits", maxDigits)
	}
	if !decimal.MatchString(word) {
		return nil, errors.New("is not an integer, a fraction or a decimal with an exponent of at most four digits")
	}
	top, bottom, fraction := strings.Cut(word, "/")
	q, _ := new(big.Rat).SetString(top)
	if !fraction {
		return q, nil
	}
	if divisor, _ := new(big.Rat).SetString(bottom); divisor.Sign() != 0 {
		return q.Quo(q, divisor), nil
	}
	return nil, errors.New("divides by zero")
}

// unitMatrix returns exact vectors of length n as floats, each scaled to length 1.
func unitMatrix(rows integer.Rows, n int) Matrix {
	out := Matrix{len(rows), n, Numbers{Floats: make([]float64, len(rows)*n)}}
	var entry big.Float
	for i, v := range rows {
		row, top := out.Floats[i*n:][:n], v.BitLen()
		for j := range row {
			row[j], _ = entry.SetMantExp(entry.SetPrec(64).SetInt(&v[j]), -top).Float64()
		}
		dense.Scale(1/dense.Norm(row), row)
	}
	return out
}

// integerMatrix returns exact vectors of length n as a Matrix.
func integerMatrix(rows integer.Rows, n int) Matrix {
	values, list := make([]big.Rat, len(rows)*n), make([]*big.Rat, len(rows)*n)
	for i := range list {
		list[i] = &values[i]
		values[i].Num().Set(&rows[i/n][i%n])
	}
	return Matrix{len(rows), n, Rationals(list...)}
}
