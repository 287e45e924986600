// Package fraction guesses the short fractions that floats stand for. A caller must check the guess.
package fraction

import (
	"math"

	"hitsub/core/internal/dense"
)

// Reduce brings independent rows to reduced echelon form with large pivots, and returns their columns.
func Reduce(a dense.Mat) (pivots []int) {
	for i := range a.Rows {
		pivot, col := a.Row(i), 0
		for j, v := range pivot {
			if math.Abs(v) > math.Abs(pivot[col]) {
				col = j
			}
		}
		dense.Scale(1/pivot[col], pivot)
		for other := range a.Rows {
			if other != i {
				dense.Axpy(-a.At(other, col), pivot, a.Row(other))
				a.Row(other)[col] = 0
			}
		}
		pivots = append(pivots, col)
	}
	return pivots
}

// ShortRows returns those rows of the reduced echelon form of a that look like short fractions, each
// scaled to whole numbers. The rows of a are independent, and are overwritten.
func ShortRows(a dense.Mat) (rows [][]float64) {
	Reduce(a)
	for i := range a.Rows {
		row := a.Row(i)
		if d := commonDenominator(row); d > 0 {
			for j, entry := range row {
				row[j] = math.Round(entry * d)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// commonDenominator returns one for floats of modest size, by continued fractions, or 0.
func commonDenominator(values []float64) float64 {
	// One random number in a thousand passes for a fraction.
	const accuracy, longest = 1e-11, 1e4
	common := 1.0
	for _, v := range values {
		v *= common
		q, before := 1.0, 0.0
		for rest := v - math.Floor(v); !(math.Abs(v*q-math.Round(v*q)) <= accuracy*q*common); {
			whole := math.Floor(1 / rest)
			if q, before, rest = whole*q+before, q, 1/rest-whole; !(q*common <= longest) {
				return 0
			}
		}
		common *= q
	}
	return common
}
