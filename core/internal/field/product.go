package field

import (
	"math/bits"

	"hitsub/core/internal/run"
)

// A panel of the right factor has this depth and width, so that its 256 kB stay in the second cache.
const (
	panelDepth = 128
	panelWidth = 256
)

// group is the number of products that the kernels add before they look at carries.
const group = 4

// term is a multiple of one row of a matrix. The assembly knows its layout.
type term struct {
	factor uint64
	row    int
}

// reducer holds p, and 1, 2³² and 2⁶⁴ modulo p, each with the ratio of Shoup's method.
// The assembly knows its layout.
type reducer struct {
	prime  uint64
	powers [3]struct{ value, ratio uint64 }
}

func (p Prime) reducer() (z reducer) {
	z.prime = uint64(p)
	for i, power := 0, uint64(1); p.vectorized() && i < len(z.powers); i++ {
		z.powers[i].value, z.powers[i].ratio = power, power<<32/z.prime
		power = power << 32 % z.prime
	}
	return z
}

// Flops returns the time of so many multiplications in a matrix product, in the units of run.For.
func (p Prime) Flops(products int) float64 {
	if p.vectorized() {
		return 4 * float64(products)
	}
	return 30 * float64(products)
}

// Product returns a·b.
func (p Prime) Product(r *run.Run, a, b Rows) Rows {
	c := NewRows(len(a), b.Cols())
	p.AddProduct(r, c, a, b)
	return c
}

// AddProduct adds a·b to c, which overlaps neither. Zeros of a cost next to nothing.
func (p Prime) AddProduct(r *run.Run, c, a, b Rows) {
	width, z := b.Cols(), p.reducer()
	for _, row := range b {
		_ = row[:width:len(row)] // the assembly checks no bounds
	}
	r.For(len(a), p.Flops(len(a)*len(b)*width), func(lo, hi int) {
		for top := 0; top < len(b); top += panelDepth {
			panel := b[top:min(top+panelDepth, len(b))]
			for left := 0; left < width; left += panelWidth {
				for i := lo; i < hi; i++ {
					z.addCombination(c[i][left:min(left+panelWidth, width)], a[i][top:], panel, left)
				}
			}
		}
	})
}

// Combine adds Σ factors[k]·rows[k] to y, as far as y reaches.
func (p Prime) Combine(y, factors []uint64, rows Rows) {
	z := p.reducer()
	for _, row := range rows {
		_ = row[:len(y):len(row)] // the assembly checks no bounds
	}
	for top := 0; top < len(rows); top += panelDepth {
		z.addCombination(y, factors[top:], rows[top:min(top+panelDepth, len(rows))], 0)
	}
}

// addCombination adds Σ factors[k]·panel[k][left:] to y.
func (z *reducer) addCombination(y, factors []uint64, panel Rows, left int) {
	var terms [panelDepth]term
	count := 0
	for k, factor := range factors[:len(panel)] {
		if factor != 0 {
			terms[count] = term{factor, k}
			count++
		}
	}
	// The terms that fill the last group are zero.
	count = (count + group - 1) / group * group
	switch p := Prime(z.prime); {
	case count == 0:
	case p.vectorized():
		combineFast(z, y, terms[:count], panel, left)
	default:
		p.combineGo(y, terms[:count], panel, left)
	}
}

// combineGo keeps each sum in two words, of which the upper stays below p.
func (p Prime) combineGo(y []uint64, terms []term, panel Rows, left int) {
	const stretch = 64
	for ; len(y) > 0; y, left = y[min(stretch, len(y)):], left+stretch {
		var highs [stretch]uint64
		lows := y[:min(stretch, len(y))]
		for t := terms; len(t) >= group; t = t[group:] {
			b0, b1 := panel[t[0].row][left:][:len(lows)], panel[t[1].row][left:][:len(lows)]
			b2, b3 := panel[t[2].row][left:][:len(lows)], panel[t[3].row][left:][:len(lows)]
			for j, low := range lows {
				high, low := mulAdd(t[0].factor, b0[j], 0, low)
				high, low = mulAdd(t[1].factor, b1[j], high, low)
				high, low = mulAdd(t[2].factor, b2[j], high, low)
				high, lows[j] = mulAdd(t[3].factor, b3[j], high, low)
				highs[j] = p.Add(highs[j], high)
			}
		}
		for j, low := range lows {
			_, lows[j] = bits.Div64(highs[j], low, uint64(p))
		}
	}
}

// mulAdd adds a·b to a number of two words.
func mulAdd(a, b, high, low uint64) (uint64, uint64) {
	hi, lo := bits.Mul64(a, b)
	low, carry := bits.Add64(low, lo, 0)
	high, _ = bits.Add64(high, hi, carry)
	return high, low
}
