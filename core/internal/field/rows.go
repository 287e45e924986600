package field

// Rows is a matrix, or the span of its rows.
type Rows [][]uint64

// NewRows returns a zero matrix.
func NewRows(rows, cols int) Rows {
	data, out := make([]uint64, rows*cols), make(Rows, rows)
	for i := range out {
		out[i] = data[i*cols:][:cols:cols]
	}
	return out
}

// Identity returns the identity of order n.
func Identity(n int) Rows {
	out := NewRows(n, n)
	for i, row := range out {
		row[i] = 1
	}
	return out
}

// Cols returns the length of the rows, or 0 if there are none.
func (a Rows) Cols() int {
	if len(a) == 0 {
		return 0
	}
	return len(a[0])
}

// Clone returns a copy.
func (a Rows) Clone() Rows {
	out := NewRows(len(a), a.Cols())
	for i, row := range a {
		copy(out[i], row)
	}
	return out
}

// Columns returns a view of the columns [left, right).
func (a Rows) Columns(left, right int) Rows {
	out := make(Rows, len(a))
	for i, row := range a {
		out[i] = row[left:right:right]
	}
	return out
}

// T returns the transpose, as a copy.
func (a Rows) T() Rows {
	out := NewRows(a.Cols(), len(a))
	for i, row := range a {
		for j, entry := range row {
			out[j][i] = entry
		}
	}
	return out
}

// PickColumns returns a copy of the listed columns.
func (a Rows) PickColumns(list []int) Rows {
	out := NewRows(len(a), len(list))
	for i, row := range a {
		for j, col := range list {
			out[i][j] = row[col]
		}
	}
	return out
}

// Pick returns a view of the listed rows.
func (a Rows) Pick(list []int) Rows {
	out := make(Rows, len(list))
	for i, row := range list {
		out[i] = a[row]
	}
	return out
}

// Negated returns −a, as a copy.
func (p Prime) Negated(a Rows) Rows {
	out := NewRows(len(a), a.Cols())
	for i, row := range a {
		for j, entry := range row {
			out[i][j] = p.Neg(entry)
		}
	}
	return out
}
