package lifting

import (
	"math/big"
	"math/bits"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

// carry is a signed integer of two words.
type carry struct{ high, low uint64 }

func (c *carry) add(high, low uint64) {
	var over uint64
	c.low, over = bits.Add64(c.low, low, 0)
	c.high += high + over
}

func (c *carry) subtract(high, low uint64) {
	var under uint64
	c.low, under = bits.Sub64(c.low, low, 0)
	c.high -= high + under
}

// divided returns the quotient by p, rounded down, and the remainder.
func (c carry) divided(p field.Prime) (quotient carry, digit uint64) {
	high, rest := int64(c.high)/int64(p), int64(c.high)%int64(p)
	if rest < 0 {
		high, rest = high-1, rest+int64(p)
	}
	low, digit := bits.Div64(uint64(rest), c.low, uint64(p))
	return carry{uint64(high), low}, digit
}

// carries is what a product of p-adic matrices has gathered for its next digit, and beyond.
type carries [][]carry

func newCarries(rows, cols int) carries {
	out := make(carries, rows)
	for i := range out {
		out[i] = make([]carry, cols)
	}
	return out
}

// addProduct adds the inner products of the rows of left, from a place on, with the columns, as far as both reach.
func (a carries) addProduct(left field.Rows, from int, columns field.Rows, negative bool) {
	const stretch = 1024 // so much of a column stays in the first cache, and of all the rows in the second
	length := min(left.Cols()-from, columns.Cols())
	for lo := 0; lo < length; lo += stretch {
		for j, column := range columns {
			part := column[lo:min(lo+stretch, length)]
			for i, row := range left {
				if negative {
					a[i][j].subtract(field.WideDot(part, row[from+lo:]))
				} else {
					a[i][j].add(field.WideDot(part, row[from+lo:]))
				}
			}
		}
	}
}

// add adds the columns of digits from a place on, if there are any.
func (a carries) add(digits field.Rows, from int, negative bool) {
	for i := 0; from < digits.Cols() && i < len(a); i++ {
		for j, digit := range digits[i][from:][:len(a[i])] {
			if negative {
				a[i][j].subtract(0, digit)
			} else {
				a[i][j].add(0, digit)
			}
		}
	}
}

// digit returns the lowest digit of each entry. If shift, it also removes it.
func (a carries) digit(p field.Prime, shift bool) field.Rows {
	out := field.NewRows(len(a), len(a[0]))
	for i, row := range a {
		for j, entry := range row {
			quotient, digit := entry.divided(p)
			if out[i][j] = digit; shift {
				row[j] = quotient
			}
		}
	}
	return out
}

// signed is an integer matrix as the difference of two without negative entries. A row of each holds
// the lowest digits of all its entries, then the next digits, and so on.
type signed struct{ plus, minus field.Rows }

func newSigned(p field.Prime, a integer.Rows, columns []int) signed {
	digits := a.BitLen()/(bits.Len64(uint64(p))-1) + 1
	s := signed{field.NewRows(len(a), digits*len(columns)), field.NewRows(len(a), digits*len(columns))}
	var rest, digit big.Int
	base := new(big.Int).SetUint64(uint64(p))
	for i, row := range a {
		for j, col := range columns {
			target := s.plus[i]
			if row[col].Sign() < 0 {
				target = s.minus[i]
			}
			for rest.Abs(&row[col]); rest.Sign() > 0; j += len(columns) {
				rest.QuoRem(&rest, base, &digit)
				target[j] = digit.Uint64()
			}
		}
	}
	return s
}

// addProduct is carries.addProduct with s on the left.
func (s signed) addProduct(to carries, from int, columns field.Rows) {
	to.addProduct(s.plus, from, columns, false)
	to.addProduct(s.minus, from, columns, true)
}

// appendDigit puts the next digit of a matrix after the others in each row.
func appendDigit(rows, digit field.Rows) {
	for i, row := range digit {
		rows[i] = append(rows[i], row...)
	}
}

// backwards holds the digits of a matrix with the last first in each row.
type backwards struct {
	field.Rows
	space field.Rows // its ends are the rows, and the rest is room for more digits
}

// prepend puts the next digit before the others.
func (b *backwards) prepend(digit field.Rows) {
	length := b.Cols() + digit.Cols()
	if length > b.space.Cols() {
		b.space = field.NewRows(len(digit), 2*length)
		for i, row := range b.Rows {
			copy(b.space[i][2*length-len(row):], row)
		}
	}
	b.Rows = b.space.Columns(b.space.Cols()-length, b.space.Cols())
	for i, row := range digit {
		copy(b.Rows[i], row)
	}
}

// number sets out to entry j of a row of digits with the given width.
func number(out *big.Int, p field.Prime, row []uint64, j, width int) {
	var digits, t big.Int
	square := new(big.Int).SetUint64(uint64(p) * uint64(p))
	out.SetInt64(0)
	for i := (len(row)/width - 1) &^ 1; i >= 0; i -= 2 {
		pair := row[i*width+j]
		if next := (i+1)*width + j; next < len(row) {
			pair += uint64(p) * row[next]
		}
		out.Add(t.Mul(out, square), digits.SetUint64(pair))
	}
}
