// Package direct chooses subspaces whose sum is direct, in any field of package scalar.
//
// A Quotient shows which subspaces still fit beside those that were chosen. A Skew finds the most
// planes that fit together: their number is half the rank of a random skew-symmetric matrix (Lovász),
// and the inverse of that matrix tells which they are (Cheung, Lau and Leung). The fractional problem
// is the whole one for planes in a space of twice the dimension (Oki and Soma).
package direct

import (
	"slices"
	"unsafe"

	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// Vector has Value[i] at the coordinate At[i], and zero elsewhere. The coordinates rise.
type Vector[E scalar.Element] struct {
	At    []int
	Value []E
}

// Sparse returns the nonzero entries of a dense vector.
func Sparse[E scalar.Element](dense []E) (v Vector[E]) {
	for j, entry := range dense {
		if entry != 0 {
			v.At, v.Value = append(v.At, j), append(v.Value, entry)
		}
	}
	return v
}

// Dense returns the vector with all of its n entries.
func (v Vector[E]) Dense(n int) []E {
	dense := make([]E, n)
	for i, j := range v.At {
		dense[j] = v.Value[i]
	}
	return dense
}

// Span is a basis of a subspace. In floats its vectors have a length of about 1, and are far from dependent.
type Span[E scalar.Element] []Vector[E]

// Family is a list of subspaces of Kᴺ.
type Family[E scalar.Element] struct {
	Field scalar.Field[E]
	N     int
	Spans []Span[E]
}

// require refuses a dense matrix that would not fit in memory.
func require[E scalar.Element](rows, cols int) {
	memory.Require(float64(unsafe.Sizeof(E(0))) * float64(rows) * float64(cols))
}

// Select returns the listed subspaces, in the coordinates that they use.
func (f Family[E]) Select(list []int) Family[E] {
	var used []int
	for _, k := range list {
		for _, v := range f.Spans[k] {
			used = append(used, v.At...)
		}
	}
	slices.Sort(used)
	used = slices.Compact(used)

	out := Family[E]{f.Field, len(used), make([]Span[E], len(list))}
	for i, k := range list {
		for _, v := range f.Spans[k] {
			at := make([]int, len(v.At))
			for j, coordinate := range v.At {
				at[j], _ = slices.BinarySearch(used, coordinate)
			}
			out.Spans[i] = append(out.Spans[i], Vector[E]{at, v.Value})
		}
	}
	return out
}

// rows returns the vectors of all the subspaces, dense.
func (f Family[E]) rows() [][]E {
	vectors := slices.Concat(f.Spans...)
	require[E](len(vectors), f.N)
	rows := make([][]E, len(vectors))
	for i, v := range vectors {
		rows[i] = v.Dense(f.N)
	}
	return rows
}

// IsDirect reports whether the sum of all the subspaces is direct.
func (f Family[E]) IsDirect(r *run.Run) bool {
	rows := f.rows()
	return len(triangulate(r, f.Field, rows)) == len(rows)
}

// Standard returns the family in a basis of its sum that consists of its own vectors.
// In floats this undoes a badly conditioned change of basis.
func (f Family[E]) Standard(r *run.Run) Family[E] {
	vectors := slices.Concat(f.Spans...)
	require[E](f.N, len(vectors))
	table := make([][]E, f.N)
	for j := range table {
		table[j] = make([]E, len(vectors))
	}
	for i, v := range vectors {
		for at, j := range v.At {
			table[j][i] = v.Value[at]
		}
	}
	pivots := triangulate(r, f.Field, table)
	for j, pivot := range slices.Backward(pivots) {
		r.Check()
		table[j] = normalized(f.Field, table[j], pivot)
		for _, row := range table[:j] {
			eliminate(f.Field, row, table[j], pivot, 1)
		}
	}

	out, column := Family[E]{f.Field, len(pivots), make([]Span[E], len(f.Spans))}, 0
	entries := make([]E, len(pivots))
	for k, span := range f.Spans {
		for range span {
			for j := range entries {
				entries[j] = table[j][column]
			}
			out.Spans[k] = append(out.Spans[k], Sparse(entries))
			column++
		}
	}
	return out
}

// Components splits the subspaces into the most groups whose sums form a direct sum.
// A choice of subspaces has a direct sum if it has one within each group.
func (f Family[E]) Components(r *run.Run) [][]int {
	standard := f.Standard(r)
	coordinates, users := make([][]int, len(f.Spans)), make([][]int, standard.N)
	for k, span := range standard.Spans {
		for _, v := range span {
			for i, j := range v.At {
				if _, size := f.Field.Largest(v.Value[i : i+1]); !f.Field.IsZero(size) {
					coordinates[k], users[j] = append(coordinates[k], j), append(users[j], k)
				}
			}
		}
	}

	var groups [][]int
	placed := make([]bool, len(f.Spans))
	for first := range f.Spans {
		if placed[first] {
			continue
		}
		placed[first] = true
		group := []int{first}
		for next := 0; next < len(group); next++ {
			for _, j := range coordinates[group[next]] {
				for _, k := range users[j] {
					if !placed[k] {
						placed[k], group = true, append(group, k)
					}
				}
				users[j] = nil
			}
		}
		slices.Sort(group)
		groups = append(groups, group)
	}
	return groups
}
