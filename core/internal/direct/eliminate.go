package direct

import (
	"math"
	"math/cmplx"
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

// Greedy returns each of the listed subspaces that fits beside the earlier ones, and whether it came to
// the end of the list. Even if the run has ended, it works for a moment, so that it has something to show.
func (f Family[E]) Greedy(r *run.Run, order []int) (taken []int, status run.Status) {
	const grace = 2e8 // products: some tenths of a second
	s, work := sum[E]{field: f.Field}, 0.0
	require[E](min(f.N, len(slices.Concat(f.Spans...))), f.N)
	var clock *run.Run
	status = run.Guard(func() run.Status {
		for _, k := range order {
			dimension := len(s.rows) + len(f.Spans[k])
			if dimension > f.N {
				continue
			}
			if s.add(clock, Family[E]{f.Field, f.N, f.Spans[k : k+1]}.rows()) {
				taken = append(taken, k)
			}
			if work += float64(dimension) * float64(len(f.Spans[k])) * float64(f.N); work > grace {
				clock = r
			}
			clock.Check()
		}
		return run.Optimal
	})
	return taken, status
}

// Basis returns vectors of length 1 that span what some rows of floats span, given its dimension.
// It overwrites the rows.
func Basis(rows [][]complex128, dimension int) (span Span[complex128]) {
	f := scalar.NewFloats(0)
	if len(rows) > dimension {
		dimension = min(dimension, len(triangulate(nil, f, rows)))
	}
	for _, row := range rows[:dimension] {
		length := 0.0
		for _, entry := range row {
			length = math.Hypot(length, cmplx.Abs(entry))
		}
		span = append(span, Sparse(scaled(f, complex(1/length, 0), row)))
	}
	return span
}
