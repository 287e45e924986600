package polyhedron

import (
	"encoding/binary"
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
)

// shortBits bounds the numbers that are held in words. A sum of two products of them cannot overflow.
const shortBits = 31

// Row is the inequality Σ Coefficients[k]·u_k ≥ Bound. The sizes of its numbers sum to less than 2³¹.
type Row struct {
	Coefficients []int
	Bound        int
}

// Point has coprime numerators, followed by their denominator. With the denominator 0 it is a direction.
// Its entries are in words whenever all of them are short.
type Point struct {
	short   []int64
	long    integer.Vector
	support []int // the nonzero numerators in short
}

// axis returns length times the k-th axis of Rᵐ, over a denominator.
func axis(m, k, length, denominator int) Point {
	entries := make([]int64, m+1)
	entries[k], entries[m] = int64(length), int64(denominator)
	return fromWords(entries)
}

// fromWords takes over entries that are not all zero, and divides them by their common factor.
func fromWords(entries []int64) Point {
	var factor, largest int64
	count := 0
	for _, entry := range entries {
		if entry = max(entry, -entry); entry != 0 {
			count, largest = count+1, max(largest, entry)
		}
		for entry != 0 && factor != 1 {
			factor, entry = entry, factor%entry
		}
	}
	p := Point{short: entries, support: make([]int, 0, count)}
	for k, entry := range entries {
		if entry != 0 && factor > 1 {
			entries[k] /= factor
		}
		if entry != 0 && k < len(entries)-1 {
			p.support = append(p.support, k)
		}
	}
	if largest/factor>>shortBits != 0 {
		return Point{long: p.integers()}
	}
	return p
}

// fromIntegers is fromWords for entries of any size.
func fromIntegers(entries integer.Vector) Point {
	var factor big.Int
	for k := range entries {
		factor.GCD(nil, nil, &factor, &entries[k])
	}
	for k := range entries {
		entries[k].Quo(&entries[k], &factor)
	}
	if entries.BitLen() > shortBits {
		return Point{long: entries}
	}
	words := make([]int64, len(entries))
	for k := range words {
		words[k] = entries[k].Int64()
	}
	return fromWords(words)
}

func (p Point) integers() integer.Vector {
	if p.long != nil {
		return p.long
	}
	out := integer.NewVector(len(p.short))
	for k, entry := range p.short {
		out[k].SetInt64(entry)
	}
	return out
}

// Counts returns the numerators and the denominator, or nil if they are long.
func (p Point) Counts() (numerators []int, denominator int) {
	if p.long != nil {
		return nil, 0
	}
	numerators = make([]int, len(p.short))
	for k, entry := range p.short {
		numerators[k] = int(entry)
	}
	last := len(numerators) - 1
	return numerators[:last], numerators[last]
}

// Fractions returns the coordinates.
func (p Point) Fractions() []*big.Rat {
	entries := p.integers()
	return integer.Fractions(entries[:len(entries)-1], &entries[len(entries)-1])
}

// appendKey appends bytes that tell the point from every other one.
func (p Point) appendKey(key []byte) []byte {
	for _, k := range p.support {
		key = binary.AppendVarint(binary.AppendUvarint(key, uint64(k+1)), p.short[k])
	}
	if key = append(key, 0); p.long == nil {
		return binary.AppendVarint(key, p.short[len(p.short)-1])
	}
	for k := range p.long {
		key = append(p.long[k].Append(key, 16), ' ')
	}
	return key
}

// shortSlack is the left side of the inequality less the right, times the denominator of a short point.
func (q *Row) shortSlack(p *Point) int64 {
	slack := -int64(q.Bound) * p.short[len(p.short)-1]
	for _, k := range p.support {
		slack += int64(q.Coefficients[k]) * p.short[k]
	}
	return slack
}

// longSlack is shortSlack for any point.
func (q *Row) longSlack(p *Point) *big.Int {
	if p.long == nil {
		return big.NewInt(q.shortSlack(p))
	}
	var term big.Int
	slack := new(big.Int).Mul(big.NewInt(int64(-q.Bound)), &p.long[len(p.long)-1])
	for k, c := range q.Coefficients {
		slack.Add(slack, term.Mul(term.SetInt64(int64(c)), &p.long[k]))
	}
	return slack
}

// Side is negative if the point violates the inequality, zero if that is tight, and otherwise positive.
func (q *Row) Side(p *Point) int64 {
	if p.long != nil {
		return int64(q.longSlack(p).Sign())
	}
	return q.shortSlack(p)
}

// meet returns the combination of two independent points that makes the inequality tight.
// inside must have a positive slack, and other gets a positive factor.
func (q *Row) meet(inside, other Point) Point {
	if inside.long == nil && other.long == nil {
		if a, b := q.shortSlack(&inside), q.shortSlack(&other); max(a, b, -b)>>shortBits == 0 {
			entries := make([]int64, len(inside.short))
			for k := range entries {
				entries[k] = a*other.short[k] - b*inside.short[k]
			}
			return fromWords(entries)
		}
	}
	var term big.Int
	a, b, v, w := q.longSlack(&inside), q.longSlack(&other), inside.integers(), other.integers()
	entries := integer.NewVector(len(v))
	for k := range entries {
		entries[k].Sub(entries[k].Mul(a, &w[k]), term.Mul(b, &v[k]))
	}
	return fromIntegers(entries)
}

// opposite returns the reverse of a direction.
func (p Point) opposite() Point {
	out := Point{short: slices.Clone(p.short), support: p.support}
	for _, k := range p.support {
		out.short[k] = -p.short[k]
	}
	if p.long != nil {
		out.long = integer.NewVector(len(p.long))
		for k := range out.long {
			out.long[k].Neg(&p.long[k])
		}
	}
	return out
}
