package input

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
)

// Sizes here are in bits: binary logarithms, relative to the largest entry of each vector.
const (
	smallBits = 8  // a coordinate that is this small on average starts the search for units
	flatBits  = 4  // units explain the data if they leave this mean deviation; normal data have 1.2
	gapBits   = 23 // a gap of 1e7 between the sizes of coordinates looks more like noise than like units
	sweeps    = 30
)

// units returns a power of two for each coordinate, all 1 unless the coordinates differ much in size.
// The two parts of a complex coordinate share one. Entries at the level of noise have no say.
func (c *Clean) units(vectors dense.Mat, sizes []float64, width int, noise Noise) []float64 {
	floor := 4 * noise.Precision
	if noise.Stated {
		floor = max(floor, noise.Tol)
	}
	n := vectors.Cols / width
	// each calls visit with the size of every entry above the floor, and returns the largest by coordinate.
	each := func(visit func(vector, coordinate int, bits float64)) []float64 {
		tops := make([]float64, n)
		for i, size := range sizes {
			row := vectors.Row(i)
			for j := 0; size > 0 && j < n; j++ {
				a := math.Abs(row[j*width])
				if width == 2 {
					a = max(a, math.Abs(row[2*j+1]))
				}
				if a /= size; a > tops[j] {
					tops[j] = a
				}
				if a > floor {
					visit(i, j, float64(int(math.Float64bits(a)>>52)-1023))
				}
			}
		}
		return tops
	}
	bits, counts := make([]float64, n), make([]float64, n)
	tops := each(func(_, j int, b float64) { bits[j], counts[j] = bits[j]+b, counts[j]+1 })
	uneven := false
	for j, top := range tops {
		if uneven = uneven || bits[j] < -smallBits*counts[j]; top > 0 && counts[j] == 0 {
			c.doubt(NoiseCoordinate, j, top)
		}
	}
	units := slices.Repeat([]float64{1}, vectors.Cols)
	if !uneven {
		return units
	}

	// Fit each entry's size as its vector's plus its coordinate's (Curtis and Reid).
	clear(bits)
	offsets, entries := make([]float64, len(sizes)), make([]float64, len(sizes))
	total, deviation, peak := 0.0, 0.0, 0.0
	each(func(i, _ int, _ float64) { entries[i], total = entries[i]+1, total+1 })
	for range min(sweeps, 3+int(2e7/total)) {
		clear(bits)
		each(func(i, j int, b float64) { bits[j] += (b - offsets[i]) / counts[j] })
		clear(offsets)
		each(func(i, j int, b float64) { offsets[i] += (b - bits[j]) / entries[i] })
	}
	each(func(i, j int, b float64) {
		off := b - offsets[i] - bits[j]
		deviation, peak = deviation+math.Abs(off)/total, max(peak, off)
	})
	var present []float64
	for j, top := range tops {
		if counts[j] > 0 {
			// In sparse data with noise, the fit follows the noise, and the few true entries stand far above it.
			if deviation > flatBits || peak > gapBits {
				bits[j] = math.Log2(top)
			}
			present = append(present, bits[j])
		}
	}
	slices.Sort(present)
	greatest := present[len(present)-1]
	if greatest-present[0] < smallBits-2 {
		return units
	}
	for i, b := range present[:len(present)-1] {
		if present[i+1]-b > gapBits {
			c.doubt(TinyCoordinate, slices.Index(bits, b), math.Exp2(b-greatest))
		}
	}
	for j := range units {
		if counts[j/width] > 0 {
			units[j] = math.Exp2(math.Round(max(bits[j/width]-greatest, -200)))
		}
	}
	return units
}
