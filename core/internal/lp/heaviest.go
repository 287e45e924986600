package lp

import "slices"

// sampled is how many numbers are sorted to place a quantile, which is then off by about a hundredth.
const sampled = 8192

// heaviest approximates A·D·Aᵀ by B·diag(weights)·Bᵀ. B has about count columns of A, those that
// make up the largest share of some diagonal entry. The identity follows them, and carries what
// the other columns add to the diagonal.
func (a *Sparse) heaviest(diagonal []float64, count int) (b Sparse, weights []float64) {
	shares := a.shares(diagonal)
	threshold := exceededBy(count, shares)
	b = NewSparse(a.Rows, count+a.Rows, 0)
	rest := make([]float64, a.Rows)
	for k, d := range diagonal {
		if shares[k] <= threshold {
			a.addSquares(k, d, rest)
			continue
		}
		rows, values := a.Column(k)
		b.Index, b.Value = append(b.Index, rows...), append(b.Value, values...)
		b.Finish()
		weights = append(weights, d)
	}
	for i := range rest {
		b.Add(i, 1)
		b.Finish()
	}
	return b, append(weights, rest...)
}

// shares returns for each column the largest share that it has in a diagonal entry of A·D·Aᵀ.
// A column with one entry gets zero, since the diagonal holds all of it.
func (a *Sparse) shares(diagonal []float64) []float64 {
	totals, shares := make([]float64, a.Rows), make([]float64, a.Cols())
	for k, d := range diagonal {
		a.addSquares(k, d, totals)
	}
	for k, d := range diagonal {
		rows, values := a.Column(k)
		if len(rows) == 1 {
			continue
		}
		for i, row := range rows {
			shares[k] = max(shares[k], d*values[i]*values[i]/totals[row])
		}
	}
	return shares
}

// addSquares adds alpha times the square of each entry of column k to y.
func (a *Sparse) addSquares(k int, alpha float64, y []float64) {
	rows, values := a.Column(k)
	for i, row := range rows {
		y[row] += alpha * values[i] * values[i]
	}
}

// exceededBy returns a threshold that about count of the nonnegative values exceed.
func exceededBy(count int, values []float64) float64 {
	stride := len(values)/sampled + 1
	var sample []float64
	for k := 0; k < len(values); k += stride {
		sample = append(sample, values[k])
	}
	if count/stride >= len(sample) {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)-1-count/stride]
}
