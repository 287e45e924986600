// Package integer does linear algebra without fractions, over Q or GF(p): echelon forms, flags, and
// the jumps of a family along a flag.
package integer

import (
	"math"
	"math/big"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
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

// Floats sets out to v/2^shift.
func (v Vector) Floats(out []float64, shift int) {
	var top big.Int
	for i := range v {
		drop := max(0, v[i].BitLen()-62)
		out[i] = math.Ldexp(float64(top.Rsh(&v[i], uint(drop)).Int64()), drop-shift)
	}
}

// Identity returns the identity of order n.
func Identity(n int) Rows {
	out := make(Rows, n)
	for i := range out {
		out[i] = NewVector(n)
		out[i][i].SetInt64(1)
	}
	return out
}

// BitLen returns the greatest length of an entry in bits.
func (a Rows) BitLen() (most int) {
	for _, v := range a {
		most = max(most, v.BitLen())
	}
	return most
}

// Floats returns a/2^shift, with room for more columns.
func (a Rows) Floats(cols, shift int) dense.Mat {
	out := dense.New(len(a), cols)
	for i, v := range a {
		v.Floats(out.Row(i), shift)
	}
	return out
}

// FixedPoint returns a·2^shift, rounded.
func FixedPoint(a dense.Mat, shift int) Rows {
	out := make(Rows, a.Rows)
	var f big.Float
	for i := range out {
		out[i] = NewVector(a.Cols)
		for j, v := range a.Row(i) {
			if !math.IsNaN(v) && !math.IsInf(v, 0) {
				f.SetMantExp(f.SetFloat64(v), shift).Int(&out[i][j])
			}
		}
	}
	return out
}

// Transpose returns a view of the transpose, to be read only.
func Transpose(a Rows) Rows {
	out := make(Rows, len(a[0]))
	for j := range out {
		out[j] = make(Vector, len(a))
		for i := range a {
			out[j][i] = a[i][j] // shared, and only read
		}
	}
	return out
}

// Modulo returns the residues.
func (a Rows) Modulo(p field.Prime) field.Rows {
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

// FromField returns the residues as integers.
func FromField(a field.Rows) Rows {
	out := make(Rows, len(a))
	for i, row := range a {
		out[i] = NewVector(len(row))
		for j, entry := range row {
			out[i][j].SetUint64(entry)
		}
	}
	return out
}
