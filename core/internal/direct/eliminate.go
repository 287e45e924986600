package direct

import (
	"slices"

	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// shortElimination is the number of entries below which an elimination need not look at the clock.
const shortElimination = 1 << 14

// triangulate brings the rows to echelon form by complete pivoting, in place, and returns the pivots of
// those that are independent, which come first. It scales no row, so in floats each pivot is about the
// distance of its row from the earlier ones.
func triangulate[E scalar.Element](r *run.Run, f scalar.Field[E], rows [][]E) (pivots []int) {
	for left := rows; len(left) > 0; left = left[1:] {
		if len(left)*len(left[0]) > shortElimination {
			r.Check()
		}
		best, pivot, largest := 0, 0, 0.0
		for i, row := range left {
			if at, size := f.Largest(row); size > largest {
				best, pivot, largest = i, at, size
			}
			if largest > 0 && f.IsFinite() {
				break
			}
		}
		if f.IsZero(largest) {
			break
		}
		left[0], left[best] = left[best], left[0]
		pivots = append(pivots, pivot)
		if slices.ContainsFunc(left[1:], func(row []E) bool { return row[pivot] != 0 }) {
			inverse := f.Inv(left[0][pivot])
			for _, row := range left[1:] {
				eliminate(f, row, left[0], pivot, inverse)
			}
		}
	}
	return pivots
}

// eliminate clears v at the pivot by a multiple of row, whose entry there has the given inverse.
func eliminate[E scalar.Element](f scalar.Field[E], v, row []E, pivot int, inverse E) {
	if v[pivot] != 0 {
		f.Axpy(f.Neg(f.Mul(v[pivot], inverse)), row, v)
		v[pivot] = 0
	}
}

// scaled returns a·v.
func scaled[E scalar.Element](f scalar.Field[E], a E, v []E) []E {
	out := make([]E, len(v))
	f.Axpy(a, v, out)
	return out
}

// normalized returns the multiple of v that is 1 at the pivot.
func normalized[E scalar.Element](f scalar.Field[E], v []E, pivot int) []E {
	return scaled(f, f.Inv(v[pivot]), v)
}

// sum is a growing direct sum. Each row is 1 at its pivot, and zero at the pivots of the earlier rows.
type sum[E scalar.Element] struct {
	field  scalar.Field[E]
	rows   [][]E
	pivots []int
}

// touches reports whether reducing the rows would change them.
func (s *sum[E]) touches(rows [][]E) bool {
	return slices.ContainsFunc(s.pivots, func(pivot int) bool {
		return slices.ContainsFunc(rows, func(row []E) bool { return row[pivot] != 0 })
	})
}

// reduce returns a basis of a subspace modulo the sum, in echelon form, and its pivots.
// If the subspace meets the sum, there are fewer pivots than rows.
func (s *sum[E]) reduce(r *run.Run, rows [][]E) (reduced [][]E, pivots []int) {
	reduced = make([][]E, len(rows))
	for i, row := range rows {
		reduced[i] = slices.Clone(row)
		if len(s.rows)*len(row) > shortElimination {
			r.Check()
		}
		for j, pivot := range s.pivots {
			eliminate(s.field, reduced[i], s.rows[j], pivot, 1)
		}
	}
	return reduced, triangulate(r, s.field, reduced)
}

// add adds the subspace unless it meets the sum, and reports whether it did.
func (s *sum[E]) add(r *run.Run, rows [][]E) bool {
	reduced, pivots := s.reduce(r, rows)
	if len(pivots) < len(rows) {
		return false
	}
	for i, pivot := range pivots {
		s.rows = append(s.rows, normalized(s.field, reduced[i], pivot))
	}
	s.pivots = append(s.pivots, pivots...)
	return true
}

// Greedy goes through the listed subspaces, and calls take on each that fits beside the earlier ones.
func (f Family[E]) Greedy(r *run.Run, order []int, take func(k int)) {
	s := sum[E]{field: f.Field}
	for _, k := range order {
		if len(s.rows)+len(f.Spans[k]) > f.N {
			continue
		}
		if s.add(r, Family[E]{f.Field, f.N, f.Spans[k : k+1]}.rows()) {
			take(k)
		}
		r.Check()
	}
}

// Basis returns a basis of the span of some dense vectors, which it overwrites.
func Basis[E scalar.Element](f scalar.Field[E], rows [][]E) (span Span[E]) {
	for i, pivot := range triangulate(nil, f, rows) {
		span = append(span, Sparse(normalized(f, rows[i], pivot)))
	}
	return span
}
