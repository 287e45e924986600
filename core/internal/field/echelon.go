package field

import (
	"slices"

	"hitsub/core/internal/run"
)

const (
	// fewRows is the number of rows up to which plain elimination beats the blocked kind.
	fewRows = 12
	// fewBits is the number of entries up to which packing a matrix over GF(2) does not pay.
	fewBits = 256
)

// Echelon brings a to row echelon form with unit pivots, in place, and returns the nonzero rows and
// their pivots. If reduced, the columns of the pivots are sure to be cleared upwards too.
func (p Prime) Echelon(r *run.Run, a Rows, reduced bool) (Rows, []int) {
	if p == 2 && len(a)*a.Cols() > fewBits {
		packed, pivots := Pack(a).Echelon(r, reduced)
		packed.Unpack(a)
		return a[:len(pivots)], pivots
	}
	if len(a) <= fewRows {
		return p.eliminate(a, reduced)
	}
	_, leads := p.compress(r, a)
	p.expand(a, leads)
	pivots := slices.Sorted(slices.Values(leads))
	for i, row := range slices.Clone(a[:len(leads)]) {
		place, _ := slices.BinarySearch(pivots, leads[i])
		a[place] = row
	}
	return a[:len(pivots)], pivots
}

// eliminate is Echelon, one column at a time.
func (p Prime) eliminate(a Rows, reduced bool) (Rows, []int) {
	var pivots []int
	for col := 0; len(pivots) < len(a) && col < len(a[0]); col++ {
		rank := len(pivots)
		found := slices.IndexFunc(a[rank:], func(row []uint64) bool { return row[col] != 0 })
		if found < 0 {
			continue
		}
		a[rank], a[rank+found] = a[rank+found], a[rank]
		pivot := a[rank][col:]
		p.Scale(p.Inv(pivot[0]), pivot)
		for i, row := range a {
			if i > rank || i < rank && reduced {
				p.Axpy(p.Neg(row[col]), pivot, row[col:])
			}
		}
		pivots = append(pivots, col)
	}
	return a[:len(pivots)], pivots
}

// compress finds the reduced echelon form by halving the rows, so that nearly all the work is in
// products. It returns the rows that do not depend on earlier ones, with the pivot of each, and moves
// them to the front of a. Such a row then holds scratch in its first len(leads) places, and after
// them its entries outside the columns of the pivots, negated. The other rows hold scratch.
func (p Prime) compress(r *run.Run, a Rows) (independent, leads []int) {
	if len(a) <= fewRows || a.Cols() == 0 {
		return p.compressFew(a)
	}
	r.Check()
	half, width := len(a)/2, a.Cols()
	independent, leads = p.compress(r, a[:half])
	rank := len(leads)
	top, bottom := a[:rank].Columns(rank, width), a[half:]
	free := pivotsFirst(bottom, leads)
	rest := bottom.Columns(rank, width)
	p.AddProduct(r, rest, bottom.Columns(0, rank), top)

	later, laterLeads := p.compress(r, rest)
	more := len(later)
	pivotsFirst(top, laterLeads)
	p.AddProduct(r, top.Columns(more, width-rank), top.Columns(0, more), rest[:more].Columns(more, width-rank))
	for i, row := range later {
		a[rank+i], a[half+row] = a[half+row], a[rank+i]
		independent, leads = append(independent, half+row), append(leads, free[laterLeads[i]])
	}
	return independent, leads
}

// compressFew is compress, one row at a time.
func (p Prime) compressFew(a Rows) (independent, leads []int) {
	for i, row := range a {
		rank := len(leads)
		for j, lead := range leads {
			p.Axpy(row[lead], a[j][lead:], row[lead:])
		}
		lead := Lead(row)
		if lead == len(row) {
			continue
		}
		p.Scale(p.Neg(p.Inv(row[lead])), row[lead:])
		for _, earlier := range a[:rank] {
			p.Axpy(earlier[lead], row[lead:], earlier[lead:])
		}
		a[rank], a[i] = row, a[rank]
		independent, leads = append(independent, i), append(leads, lead)
	}
	pivotsFirst(a[:len(leads)], leads)
	return independent, leads
}

// pivotsFirst moves the listed columns to the front. It returns the others, whose order it keeps.
func pivotsFirst(a Rows, leads []int) (free []int) {
	free = Complement(leads, a.Cols())
	// The columns after the last pivot stay where they are.
	moved, inPlace := 0, true
	for i, lead := range leads {
		moved, inPlace = max(moved, lead+1), inPlace && lead == i
	}
	if inPlace || len(a) == 0 {
		return free
	}
	order, old := slices.Concat(leads, free[:moved-len(leads)]), make([]uint64, moved)
	for _, row := range a {
		copy(old, row)
		for j, from := range order {
			row[j] = old[from]
		}
	}
	return free
}

// Complement returns the numbers below n that are not listed, in rising order.
func Complement(list []int, n int) []int {
	listed, others := make([]bool, n), make([]int, 0, n)
	for _, j := range list {
		if j < n {
			listed[j] = true
		}
	}
	for j := range n {
		if !listed[j] {
			others = append(others, j)
		}
	}
	return others
}

// expand writes out in full the rows that compress left, and clears the others.
func (p Prime) expand(a Rows, leads []int) {
	free := Complement(leads, a.Cols())
	old := make([]uint64, len(free))
	for i, row := range a[:len(leads)] {
		copy(old, row[len(leads):])
		clear(row)
		row[leads[i]] = 1
		for j, col := range free {
			row[col] = p.Neg(old[j])
		}
	}
	for _, row := range a[len(leads):] {
		clear(row)
	}
}

// Rank returns the rank of a, which it overwrites.
func (p Prime) Rank(r *run.Run, a Rows) int {
	if p == 2 {
		_, pivots := Pack(a).Echelon(r, false)
		return len(pivots)
	}
	_, leads := p.compress(r, a)
	return len(leads)
}

// Independent returns the rising numbers of the rows that do not depend on earlier ones, and for each
// a column, such that those rows and columns make an invertible matrix. It overwrites a.
func (p Prime) Independent(r *run.Run, a Rows) (rows, cols []int) { return p.compress(r, a) }

// Inverse returns that of a square matrix, and whether there is one.
func (p Prime) Inverse(r *run.Run, a Rows) (Rows, bool) {
	n := len(a)
	both := NewRows(n, 2*n)
	for i, row := range both {
		copy(row, a[i])
		row[n+i] = 1
	}
	both, pivots := p.Echelon(r, both, true)
	if n > 0 && pivots[n-1] >= n {
		return nil, false
	}
	return both.Columns(n, 2*n), true
}

// Annihilator returns a basis of the vectors of length n that are orthogonal to every row of a.
func (p Prime) Annihilator(r *run.Run, a Rows, n int) Rows {
	a, pivots := p.Echelon(r, a.Clone(), true)
	out := NewRows(n-len(pivots), n)
	for next, col := range Complement(pivots, n) {
		out[next][col] = 1
		for i, pivot := range pivots {
			out[next][pivot] = p.Neg(a[i][col])
		}
	}
	return out
}

// Modulo returns the rows of a modulo a subspace in reduced echelon form, in the coordinates that are
// no pivots of it.
func (p Prime) Modulo(r *run.Run, a, subspace Rows, pivots []int) Rows {
	free := Complement(pivots, a.Cols())
	out := a.PickColumns(free)
	if len(a) > 0 {
		p.AddProduct(r, out, p.Negated(a.PickColumns(pivots)), subspace.PickColumns(free))
	}
	return out
}
