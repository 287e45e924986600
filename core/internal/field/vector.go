package field

import "math/bits"

// Axpy adds a·x to the start of y.
func (p Prime) Axpy(a uint64, x, y []uint64) {
	switch {
	case a == 0:
	case p.vectorized():
		axpyFast(uint64(p), a, a<<32/uint64(p), x, y[:len(x)])
	default:
		p.axpyGo(a, x, y[:len(x)])
	}
}

// axpyGo needs one division for the whole vector (Shoup's method).
func (p Prime) axpyGo(a uint64, x, y []uint64) {
	modulus := uint64(p)
	ratio, _ := bits.Div64(a, 0, modulus)
	y = y[:len(x)]
	for i, v := range x {
		quotient, _ := bits.Mul64(ratio, v)
		sum := y[i] + a*v - quotient*modulus // below 3p
		sum = min(sum, sum-2*modulus)
		y[i] = min(sum, sum-modulus)
	}
}

// Scale multiplies x by a.
func (p Prime) Scale(a uint64, x []uint64) { p.Axpy(p.Add(a, uint64(p)-1), x, x) }

// Dot returns the inner product of x with the start of y.
func (p Prime) Dot(x, y []uint64) uint64 {
	if !p.vectorized() {
		return p.dotGo(x, y)
	}
	high, low := WideDot(x, y)
	return bits.Rem64(high, low, uint64(p))
}

// WideDot returns the inner product of x with the start of y as an integer of two words.
// The entries are below FastLimit.
func WideDot(x, y []uint64) (high, low uint64) {
	if y = y[:len(x)]; LargestFast.vectorized() {
		wrapped, upper := dotFast(x, y)
		low, carry := bits.Add64(upper<<32, wrapped-upper<<32, 0)
		return upper>>32 + carry, low
	}
	for i, v := range x {
		high, low = mulAdd(v, y[i], high, low)
	}
	return high, low
}

// Support returns where v is not zero, or nil if Apply gains nothing from knowing that.
func (p Prime) Support(v []uint64) (support []int) {
	limit := len(v) / 2
	if p.vectorized() {
		limit = 4 + len(v)/8
	}
	for j, entry := range v {
		if entry != 0 {
			if support = append(support, j); len(support) > limit {
				return nil
			}
		}
	}
	return support
}

// Apply sets out to a·v. If support is not nil, v is zero elsewhere.
func (p Prime) Apply(out []uint64, a Rows, v []uint64, support []int) {
	if support == nil {
		for i, row := range a {
			out[i] = p.Dot(row, v)
		}
		return
	}
	for i, row := range a {
		var high, low uint64
		for _, j := range support {
			high, low = mulAdd(row[j], v[j], high, low)
			high = p.Add(high, 0)
		}
		if out[i] = low; high != 0 || low >= uint64(p) {
			_, out[i] = bits.Div64(high, low, uint64(p))
		}
	}
}

func (p Prime) dotGo(x, y []uint64) uint64 {
	var high, low uint64
	y = y[:len(x)]
	for i, v := range x {
		hi, lo := bits.Mul64(v, y[i])
		var carry uint64
		low, carry = bits.Add64(low, lo, 0)
		high = p.Add(high+carry, hi)
	}
	_, rest := bits.Div64(high, low, uint64(p))
	return rest
}

// Lead returns the position of the first nonzero entry, or the length.
func Lead(v []uint64) int {
	for i, entry := range v {
		if entry != 0 {
			return i
		}
	}
	return len(v)
}
