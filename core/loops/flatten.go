package loops

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// wideStride is the least ratio of two numeric coefficients that looks like the length of a row.
// The strides of convolutions are smaller.
const wideStride = 8

// term is a loop's part in a subscript.
type term struct {
	column      int
	coefficient polynomial
	reach       polynomial // how far the loop moves the subscript
}

// row is a linear form in the loops. An entry that is nil is zero.
type row []*big.Rat

// unflattened is the linear part of a reference.
type unflattened struct {
	rows  []row
	doubt string // a stride whose size the text does not give was taken to be long
	wide  bool   // a row has a stride of at least wideStride
}

// unflatten returns a map of the loops that tells the words of a reference apart. A subscript such as
// i*n + j gives two rows, since it determines both i and j as long as j spans less than n. If atWide
// is set, so does i*1024 + j, whatever j spans.
func (w *walker) unflatten(a access, loops []*loop, atWide bool) (u unflattened) {
	for _, subscript := range slices.Concat(a.subscripts, a.copies) {
		coefficients, _ := subscript.linear()
		var terms []term
		for column, l := range loops {
			if c := coefficients[l.counter]; c != nil {
				terms = append(terms, term{column, c, c.abs().times(l.high.minus(l.low))})
			}
		}
		for classes := byStride(terms); len(classes) > 0; {
			at, length, proved := nextRow(classes)
			class := classes[at]
			if !proved && len(classes) > 1 && !w.isLeadingDimension(class[0].coefficient) {
				u.doubt = fmt.Sprintf("%s is read as having a subscript for each stride, but the headers do not show that the rows lie apart", a.text)
			}
			for i := 1; i < length; i++ {
				if ratio := class[i-1].coefficient.over(class[i].coefficient); ratio.Abs(ratio).Cmp(big.NewRat(wideStride, 1)) >= 0 {
					if u.wide = true; atWide {
						length = i
					}
				}
			}
			next := make(row, len(loops))
			for _, t := range class[:length] {
				next[t.column] = t.coefficient.over(class[length-1].coefficient)
			}
			u.rows, classes[at] = append(u.rows, next), class[length:]
			classes = where(classes, func(class []term) bool { return len(class) > 0 })
		}
	}
	return u
}

// byStride groups the terms whose coefficients are numeric multiples of each other. The groups, and
// the terms in each, begin with the largest.
func byStride(terms []term) (classes [][]term) {
	for _, t := range terms {
		at := slices.IndexFunc(classes, func(class []term) bool { return t.coefficient.over(class[0].coefficient) != nil })
		if at < 0 {
			at, classes = len(classes), append(classes, nil)
		}
		classes[at] = append(classes[at], t)
	}
	for _, class := range classes {
		slices.SortStableFunc(class, func(a, b term) int {
			ratio := b.coefficient.over(a.coefficient)
			return ratio.Abs(ratio).Cmp(big.NewRat(1, 1))
		})
	}
	slices.SortStableFunc(classes, func(a, b []term) int {
		return cmp.Compare(b[0].coefficient.leading().degree(), a[0].coefficient.leading().degree())
	})
	return classes
}

// nextRow finds the first terms of a group that move the subscript in strides which all the other
// terms together cannot bridge. If there are none, it returns the whole first group.
func nextRow(classes [][]term) (at, length int, proved bool) {
	for at, class := range classes {
		others := whole(0)
		for _, t := range slices.Concat(slices.Concat(classes[:at]...), slices.Concat(classes[at+1:]...)) {
			others = others.plus(t.reach)
		}
		behind := make([]polynomial, len(class)) // the reach of all but the first terms
		for i, t := range slices.Backward(class) {
			behind[i], others = others, others.plus(t.reach)
		}
		stride := class[0].coefficient.abs()
		for i, t := range class {
			// The greatest common divisor of s and s·p/q is s/q.
			stride = stride.times(constant(new(big.Rat).SetFrac(big.NewInt(1), t.coefficient.over(stride).Denom())))
			if stride.exceeds(behind[i]) {
				return at, i + 1, true
			}
		}
	}
	return 0, len(classes[0]), false
}

// isLeadingDimension reports whether a stride has a name such as lda, by which BLAS means the distance between rows.
func (w *walker) isLeadingDimension(stride polynomial) bool {
	for s := range stride.leading().powers() {
		if strings.HasPrefix(strings.ToLower(w.sizeNames[s/2]), "ld") {
			return true
		}
	}
	return false
}
