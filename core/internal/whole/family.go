// Package whole keeps exact subspaces as sparse integer vectors, and takes them modulo primes.
// Its cost follows the nonzero entries, so it serves sizes that the dense exact engine cannot hold.
package whole

import (
	"slices"

	"hitsub/core/internal/extension"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

// Span is a basis of a subspace. Its rows have the entries at the rising coordinates At, and all others are zero.
type Span struct {
	At   []int
	Rows integer.Rows
}

// Family is a list of subspaces of Kᴺ, where K is Q, GF(Prime) or an extension of either.
type Family struct {
	N     int
	Prime field.Prime // 0 unless K is finite
	// Extension is K, if that is no prime field. A span then has each coefficient as a coordinate.
	Extension *extension.Field
	Spans     []Span
}

// width returns the number of coefficients in an element of K.
func (f *Family) width() int {
	if f.Extension == nil {
		return 1
	}
	return f.Extension.Degree()
}

// Add appends the span of some dense vectors.
func (f *Family) Add(z *integer.Ring, vectors integer.Rows) {
	width := f.width()
	var span Span
	for j := 0; j < width*f.N; j += width {
		if slices.ContainsFunc(vectors, func(v integer.Vector) bool { return v[j:j+width].Lead() < width }) {
			for c := range width {
				span.At = append(span.At, j+c)
			}
		}
	}
	rows := slices.DeleteFunc(span.restrict(vectors).Clone(), func(v integer.Vector) bool { return v.Lead() == len(v) })
	if k := f.Extension; k != nil {
		span.Rows = k.Leading(k.Span(z, rows))
	} else {
		span.Rows = z.Independent(rows)
	}
	f.Spans = append(f.Spans, span)
}

// AddAxes appends to a family over a prime field the span of some rising axes.
func (f *Family) AddAxes(axes []int) {
	f.Spans = append(f.Spans, Span{axes, integer.Identity(len(axes))})
}

// AreSets reports whether every subspace is spanned by axes.
func (f *Family) AreSets() bool {
	return f.Extension == nil && !slices.ContainsFunc(f.Spans, func(s Span) bool { return len(s.At) != len(s.Rows) })
}

// restrict returns the entries of dense rows at the coordinates of the span. They are shared, and only to be read.
func (s Span) restrict(rows integer.Rows) integer.Rows {
	out := make(integer.Rows, len(rows))
	for i, row := range rows {
		out[i] = make(integer.Vector, len(s.At))
		for place, j := range s.At {
			out[i][place] = row[j]
		}
	}
	return out
}

// Dims returns the dimension of each subspace.
func (f *Family) Dims() []int {
	dims := make([]int, len(f.Spans))
	for k, span := range f.Spans {
		dims[k] = len(span.Rows)
	}
	return dims
}
