package field

import (
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
	"slices"

	"hitsub/core/internal/run"
)

// Bits is a matrix over GF(2). Entry j of a row is bit j%8 of its byte j/8, and a row is padded with
// zeros to whole words. Bytes let the standard library's vector kernel add the rows.
type Bits [][]byte

// NewBits returns a zero matrix.
func NewBits(rows, cols int) Bits {
	size := (cols + 63) / 64 * 8
	data, out := make([]byte, rows*size), make(Bits, rows)
	for i := range out {
		out[i] = data[i*size:][:size:size]
	}
	return out
}

// Pack returns a matrix of zeros and ones as bits.
func Pack(a Rows) Bits {
	out := NewBits(len(a), a.Cols())
	for i, row := range a {
		out.Add(i, 0, row)
	}
	return out
}

// Unpack writes b to the first rows of a, and clears the others.
func (b Bits) Unpack(a Rows) {
	for i, row := range a[:len(b)] {
		for j := range row {
			row[j] = b.At(i, j)
		}
	}
	for _, row := range a[len(b):] {
		clear(row)
	}
}

// At returns the entry in row i and column j.
func (b Bits) At(i, j int) uint64 { return uint64(b[i][j>>3] >> (j & 7) & 1) }

// Add adds zeros and ones to row i, from the given column on.
func (b Bits) Add(i, from int, entries []uint64) {
	row := b[i]
	for j, entry := range entries {
		row[(from+j)>>3] ^= byte(entry) << ((from + j) & 7)
	}
}

// Dot returns the inner product of row i with a row of the same length.
func (b Bits) Dot(i int, v []byte) uint64 {
	var sum uint64
	for at := 0; at < len(v); at += 8 {
		sum ^= binary.LittleEndian.Uint64(b[i][at:]) & binary.LittleEndian.Uint64(v[at:])
	}
	return uint64(bits.OnesCount64(sum) & 1)
}

// Echelon is Prime.Echelon for bits, by the method of the four Russians: it finds the pivots in one
// byte of the rows, tabulates their sums, and then clears that byte of any row with one addition.
func (b Bits) Echelon(r *run.Run, reduced bool) (Bits, []int) {
	if len(b) == 0 {
		return b, nil
	}
	var pivots []int
	sums := NewBits(256, 8*len(b[0]))
	for at := 0; at < len(b[0]) && len(pivots) < len(b); at++ {
		r.Check()
		rank := len(pivots)
		found := b[rank:].pivotsInByte(at)
		var mask byte
		var ready [256]bool
		ready[0] = true
		for i, bit := range found {
			pivots, mask = append(pivots, 8*at+bit), mask|1<<bit
			copy(sums[1<<bit][at:], b[rank+i][at:])
			ready[1<<bit] = true
		}
		for i, row := range b {
			if key := row[at] & mask; key != 0 && (i >= len(pivots) || i < rank && reduced) {
				sums.tabulate(key, at, &ready)
				subtle.XORBytes(row[at:], row[at:], sums[key][at:])
			}
		}
	}
	return b[:len(pivots)], pivots
}

// tabulate makes row key the sum of the rows of its single bits, from a byte on.
func (b Bits) tabulate(key byte, at int, ready *[256]bool) {
	if !ready[key] {
		rest := key & (key - 1)
		b.tabulate(rest, at, ready)
		subtle.XORBytes(b[key][at:], b[rest][at:], b[key^rest][at:])
		ready[key] = true
	}
}

// pivotsInByte takes rows that are zero before a byte. It moves a basis of that byte to the front, in
// reduced echelon form, and returns its pivots within the byte.
func (b Bits) pivotsInByte(at int) (found []int) {
	for i := 0; i < len(b) && len(found) < 8; i++ {
		row, left := b[i], b[i][at]
		for j := 0; left != 0 && j < len(found); j++ {
			left ^= b[j][at] * (left >> found[j] & 1)
		}
		if left == 0 {
			continue
		}
		for j, bit := range found {
			if row[at]>>bit&1 != 0 {
				subtle.XORBytes(row[at:], row[at:], b[j][at:])
			}
		}
		lead, rank := bits.TrailingZeros8(left), len(found)
		for _, earlier := range b[:rank] {
			if earlier[at]>>lead&1 != 0 {
				subtle.XORBytes(earlier[at:], earlier[at:], row[at:])
			}
		}
		place, _ := slices.BinarySearch(found, lead)
		found = slices.Insert(found, place, lead)
		b[i] = b[rank]
		copy(b[place+1:rank+1], b[place:rank])
		b[place] = row
	}
	return found
}
