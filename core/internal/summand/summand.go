// Package summand looks for a direct sum over which every subspace of a family splits.
//
// A family splits over the connected components of any basis: write each subspace in reduced echelon
// form in that basis, and link the coordinates that one row uses. The package tries two bases, the given
// one and one made of intersections, which uncovers a set system in any coordinates. It may miss a sum.
// What it finds is only a suggestion, which the caller checks by grading the family along it.
package summand

import (
	"cmp"
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
)

// largestShare is the share of the dimension from which a summand leaves too little to gain.
const largestShare = 0.75

// Sum is a direct sum that equals the sum of the family.
type Sum struct {
	Bases []dense.Mat // of the summands
	Dims  lp.Sparse   // of the intersections: a row for each summand, and a column for each subspace
}

// Find takes a family with orthonormal rows, and the sine that counts as zero.
func Find(r *run.Run, family flag.Family, tol float64) (Sum, bool) {
	zero := math.Pow(tol, 0.65) // a change of basis magnifies the errors
	if c, ok := components(r, family, zero); ok {
		return c.sum(r, dense.Identity(family.Vectors.Cols), tol), true
	}
	basis, inverse, ok := intersections(r, family, zero)
	if !ok {
		return Sum{}, false
	}
	c, ok := components(r, flag.Family{Vectors: dense.Product(r, family.Vectors, inverse), Start: family.Start}, zero)
	if !ok {
		return Sum{}, false
	}
	return c.sum(r, basis, zero), true
}

// Sizes returns the dimensions of the summands.
func (s Sum) Sizes() []float64 {
	sizes := make([]float64, len(s.Bases))
	for i, basis := range s.Bases {
		sizes[i] = float64(basis.Rows)
	}
	return sizes
}

// Flag returns the flag that adds one summand at a time, in the order of falling keys, and then the rest of the space.
func (s Sum) Flag(r *run.Run, keys []float64) flag.Flag {
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[b], keys[a]) })
	n := s.Bases[0].Cols
	rows, cuts := dense.New(n, n), []int{0}
	for i, summand := range order {
		cuts = append(cuts, cuts[i]+s.Bases[summand].Rows)
		rows.Band(cuts[i], cuts[i+1]).Copy(s.Bases[summand])
	}
	return flag.Flag{Basis: dense.Complete(r, rows.Band(0, cuts[len(order)])), Cuts: slices.Compact(append(cuts, n))}
}

// linked is a family in reduced echelon form, with the sets of coordinates that its rows link.
type linked struct {
	flag.Family
	pivots []int // by row
	links  partition
}

// components links the coordinates. It gives up as soon as one set is too large.
func components(r *run.Run, family flag.Family, zero float64) (c linked, ok bool) {
	n := family.Vectors.Cols
	c = linked{Family: flag.Family{Vectors: dense.Mat{Cols: n, Stride: n}, Start: family.Start}, links: newPartition(n)}
	for k := range family.Len() {
		r.Check()
		for i := range family.Dim(k) {
			c.Vectors.Data = append(c.Vectors.Data, family.Span(k).Row(i)...)
		}
		c.Vectors.Rows = family.Start[k+1]
		c.pivots = echelon(c.Span(k), c.pivots)
		for i := family.Start[k]; i < family.Start[k+1]; i++ {
			for j, entry := range c.Vectors.Row(i) {
				if math.Abs(entry) > zero && float64(c.links.join(c.pivots[i], j)) > largestShare*float64(n) {
					return c, false
				}
			}
		}
	}
	return c, true
}

// sum returns what the rows span within each set of coordinates, given the basis to which those refer.
func (c linked) sum(r *run.Run, basis dense.Mat, tol float64) (s Sum) {
	sets, place := c.links.parts()
	rows, homes := make([][]int, len(sets)), make([]int, len(c.pivots))
	for i, pivot := range c.pivots {
		rows[place[pivot]] = append(rows[place[pivot]], i)
	}
	for set, columns := range sets {
		if rows[set] == nil {
			continue
		}
		vectors, axes := dense.New(len(rows[set]), len(columns)), dense.New(len(columns), basis.Cols)
		for j, column := range columns {
			copy(axes.Row(j), basis.Row(column))
		}
		for i, row := range rows[set] {
			homes[row] = len(s.Bases)
			for j, column := range columns {
				vectors.Row(i)[j] = c.Vectors.At(row, column)
			}
		}
		if len(columns) > 1 {
			span := flag.Sum(r, vectors, tol)
			axes = dense.Product(r, span.Basis.Band(0, span.Cuts[1]), axes)
		}
		s.Bases = append(s.Bases, axes)
	}
	s.Dims = lp.NewSparse(len(s.Bases), c.Len(), len(homes))
	for k := range c.Len() {
		own := homes[c.Start[k]:c.Start[k+1]]
		slices.Sort(own)
		s.Dims.AddCounts(own)
	}
	return s
}

// echelon brings independent rows to a reduced echelon form, and appends the column of each one's pivot.
func echelon(rows dense.Mat, pivots []int) []int {
	for i := range rows.Rows {
		row, pivot := rows.Row(i), 0
		for j, entry := range row {
			if math.Abs(entry) > math.Abs(row[pivot]) {
				pivot = j
			}
		}
		dense.Scale(1/row[pivot], row)
		for other := range rows.Rows {
			if entry := rows.At(other, pivot); other != i && entry != 0 {
				dense.Axpy(-entry, row, rows.Row(other))
			}
		}
		pivots = append(pivots, pivot)
	}
	return pivots
}
