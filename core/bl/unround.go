package bl

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"hitsub/core"
)

// Floats do not fix a constant that is very sensitive to the maps. But floats such as 0.3 and −1.7 leave no
// doubt about the numbers that they stand for, and the constant of those can be computed.

const (
	roundings = 4    // that an entry may have been through
	mostLuck  = 1e-3 // the chance that an arbitrary number passes for a short one
)

// unround returns exact maps that differ from real float maps only by rounding, or nil if there are none that are
// short. Each row must consist of short decimals, or be a multiple of a row of short fractions.
func unround(maps *core.Problem, o core.Options) *core.Problem {
	if o.Tol > 0 || maps.IsExact(o) {
		return nil
	}
	n, noise := maps.Dimension(), roundings*max(o.Precision, roundoff)
	var entries []*big.Rat
	for k := range maps.Len() {
		for b, i := maps.Vectors(k), 0; i < b.Rows; i++ {
			row := b.Slice(i*n, (i+1)*n)
			meant := asDecimals(row, noise)
			if meant == nil {
				meant = asMultiple(row, noise)
			}
			if meant == nil {
				return nil
			}
			entries = append(entries, meant...)
		}
	}
	return rebuilt(maps, 1, core.Rationals(entries...))
}

// rebuilt returns real maps with the given entries, whose shapes are a multiple of those of other maps.
func rebuilt(maps *core.Problem, multiple int, entries core.Numbers) *core.Problem {
	widths := make([]int, maps.Len())
	for k := range widths {
		widths[k] = multiple * maps.Width(k)
	}
	out, err := core.NewProblem(multiple * maps.Dimension())
	if err == nil {
		err = out.Add(widths, entries, false)
	}
	if err != nil { // the other maps have been checked, and so only the size can be wrong
		panic(err)
	}
	return out
}

// asDecimals returns the short decimals within a relative noise of the entries, or nil.
func asDecimals(row core.Numbers, noise float64) []*big.Rat {
	digits, out := max(1, int(math.Log10(mostLuck/noise))), make([]*big.Rat, row.Len())
	for j, entry := range row.Floats {
		if row.Slice(j, j+1).IsExact(noise / roundings) {
			out[j] = row.Value(j)
			continue
		}
		out[j], _ = new(big.Rat).SetString(strconv.FormatFloat(entry, 'e', digits-1, 64))
		if rounded, _ := out[j].Float64(); !(math.Abs(rounded-entry) <= noise*math.Abs(entry)) {
			return nil
		}
	}
	return out
}

// asMultiple returns the largest entry times short fractions, within a relative noise of the entries, or nil.
func asMultiple(row core.Numbers, noise float64) []*big.Rat {
	largest, out := max(slices.Max(row.Floats), -slices.Min(row.Floats)), make([]*big.Rat, row.Len())
	for j, entry := range row.Floats {
		if out[j] = shortFraction(math.Abs(entry)/largest, noise); out[j] == nil {
			return nil
		}
		out[j].Mul(out[j], new(big.Rat).SetFloat64(math.Copysign(largest, entry)))
	}
	return out
}

// shortFraction returns the first convergent of x in [0, 1] within a relative noise of it, or nil if that is long.
// Of the numbers near p/q, a share of about p·q·noise have a convergent that short and that near.
func shortFraction(x, noise float64) *big.Rat {
	p0, q0, p, q := 1.0, 0.0, 0.0, 1.0
	for rest := x; math.Abs(p/q-x) > noise*x; {
		whole, part := math.Modf(1 / rest)
		p0, q0, p, q, rest = p, q, whole*p+p0, whole*q+q0, part
		if !(p*q*noise < mostLuck) {
			return nil
		}
	}
	return big.NewRat(int64(p), int64(q))
}
