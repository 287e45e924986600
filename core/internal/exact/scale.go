package exact

import (
	"math"
	"math/big"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/scaling"
)

// If d·x is integral, a violated inequality is violated by at least 1/d. So a matrix g with
// Σ x_k·P_{g·piece} < (1 + 1/(d·n))·I proves x feasible exactly, even on the boundary.

// scale returns such a matrix for a block, or nil. Floats find it, and each pass applies it
// exactly before the next, so that neither bad coordinates nor a large d set a limit.
func (e *engine) scale(b block, pieces []integer.Rows) integer.Rows {
	n := b.hi - b.lo
	counts, denominator := integer.Integers(b.x)
	family := flag.Pieces{Family: flag.Family{Start: []int{0}}}
	x, filled := make([]float64, len(pieces)), new(big.Int)
	for i, piece := range pieces {
		family.Start, family.Owner = append(family.Start, family.Start[i]+len(piece)), append(family.Owner, i)
		x[i], _ = b.x[i].Float64()
		filled.Add(filled, new(big.Int).Mul(&counts[i], big.NewInt(int64(len(piece)))))
	}
	rows := family.Start[len(pieces)]
	steps := new(big.Int).Mul(denominator, big.NewInt(int64(n)))
	full := filled.Cmp(steps) == 0
	margin := math.Ldexp(1, -steps.BitLen())
	precision := max(steps.BitLen()+big.NewInt(int64(rows*n)).BitLen()+8, 56)

	g, previous := balance(pieces, n), math.Inf(1)
	family.Vectors = dense.New(rows, n)
	for pass := range 4 + precision/16 {
		units := e.units(g, pieces, b.x, precision)
		for i, v := range units {
			v.Floats(family.Vectors.Row(i), v.BitLen())
		}
		var excess integer.Rows
		if pass > 0 {
			var ok bool
			if excess, ok = e.checkLoad(units, precision, steps); ok {
				return g
			}
		}
		if pass > 0 && full && previous < 1e-11 {
			g = e.correct(g, family, x, excess, precision)
			continue
		}
		s := scaling.Fixed(e.Run, []flag.Pieces{family}, x, 0, full, scaling.Cold)
		size := s.Minimize(scaling.Rule{Done: func(d scaling.Descent) bool {
			atRounding := d.Gradient < 1e-13 && d.Gradient > d.Before/2
			return !(d.Gradient > max(margin/float64(8*n), 2e-15)) || atRounding || d.Travelled >= 25 || d.Steps == 50
		}}).Gradient
		if !(size < previous/4) {
			return nil
		}
		previous = size
		move := s.Blocks[0].Map(e.Run).T()
		_, exponent := math.Frexp(move.Norm())
		g = e.Product(integer.FixedPoint(move, 62-exponent), g)
	}
	return nil
}

// balance returns the powers of two that bring the coordinates of the pieces to one size.
func balance(pieces []integer.Rows, n int) integer.Rows {
	sums, counts := make([]int, n), make([]int, n)
	for _, piece := range pieces {
		for _, v := range piece {
			top := v.BitLen()
			for j := range v {
				if v[j].Sign() != 0 {
					sums[j], counts[j] = sums[j]+top-v[j].BitLen(), counts[j]+1
				}
			}
		}
	}
	g := integer.Identity(n)
	for j := range g {
		g[j][j].Lsh(one, uint(sums[j]/max(counts[j], 1)))
	}
	return g
}

// units returns orthogonal bases of the pieces mapped by g, each vector of length √x·2^precision,
// and each entry wrong by less than 2. A piece that g collapses gets huge vectors instead.
func (e *engine) units(g integer.Rows, pieces []integer.Rows, x []*big.Rat, precision int) integer.Rows {
	out, n := make([]integer.Rows, len(pieces)), float64(len(g))
	e.Run.For(len(pieces), 2000*n*n*float64(len(pieces)), func(lo, hi int) {
		z := &integer.Ring{Run: e.Run}
		var factor, t big.Int
		for k := lo; k < hi; k++ {
			var images integer.Rows
			for _, v := range pieces[k] {
				images = append(images, z.Apply(g, v))
			}
			for i, square := range orthogonalize(z, images) {
				v := images[i]
				if square.Sign() == 0 {
					v[0].Lsh(one, uint(precision+2))
					continue
				}
				// The factor is short of √(x/square)·2^(precision+extra) by less than 1.
				extra := v.BitLen()
				factor.Lsh(x[k].Num(), uint(2*(precision+extra)))
				factor.Sqrt(factor.Quo(&factor, t.Mul(&square, x[k].Denom())))
				for j := range v {
					v[j].Rsh(t.Mul(&v[j], &factor), uint(extra))
				}
			}
			out[k] = images
		}
	})
	var all integer.Rows
	for _, images := range out {
		all = append(all, images...)
	}
	return all
}

// orthogonalize applies Gram-Schmidt, and returns the squared lengths.
func orthogonalize(z *integer.Ring, span integer.Rows) integer.Vector {
	squares := integer.NewVector(len(span))
	var overlap big.Int
	for i, v := range span {
		for j, w := range span[:i] {
			z.Eliminate(v, w, &squares[j], z.Dot(&overlap, v, w))
		}
		z.Dot(&squares[i], v, v)
	}
	return squares
}

// checkLoad decides whether the sum M of the units' squares, with its rounding errors, is below
// (1 + 1/(2·steps))·I. The factor 2 leaves room for a checker that rounds in its own way.
// It also returns M − I, times 4^precision.
func (e *engine) checkLoad(units integer.Rows, precision int, steps *big.Int) (excess integer.Rows, ok bool) {
	columns := integer.Transpose(units)
	n := len(columns)
	whole := new(big.Int).Lsh(one, uint(2*precision))
	// A unit is wrong by less than 2√n in length, so its square by less than 5n·2^precision.
	bound := new(big.Int).Rsh(new(big.Int).Quo(whole, steps), 1)
	bound.Sub(bound, new(big.Int).Lsh(big.NewInt(int64(5*n*len(units))), uint(precision)))

	excess, room := integer.Identity(n), integer.Identity(n)
	e.Run.For(n, 300*float64(n*n*len(units)), func(lo, hi int) {
		z := &integer.Ring{Run: e.Run}
		for i := lo; i < hi; i++ {
			for j := range i + 1 {
				excess[j][i].Set(z.Dot(&excess[i][j], columns[i], columns[j]))
			}
		}
	})
	for i := range n {
		excess[i][i].Sub(&excess[i][i], whole)
		for j := range n {
			room[i][j].Neg(&excess[i][j])
		}
		room[i][i].Add(&room[i][i], bound)
	}
	return excess, dominant(room) || nearlyDefinite(room, 2*precision) && definite(e.Ring, room)
}

// dominant reports whether each diagonal entry exceeds the rest of its row.
func dominant(a integer.Rows) bool {
	var sum, t big.Int
	for i, row := range a {
		sum.SetInt64(0)
		for j := range row {
			sum.Add(&sum, t.Abs(&row[j]))
		}
		if t.Lsh(&row[i], 1).Cmp(&sum) <= 0 {
			return false
		}
	}
	return true
}

// nearlyDefinite is a float test that spares most matrices the exact one.
func nearlyDefinite(a integer.Rows, shift int) bool {
	approximate := a.Floats(len(a), shift)
	approximate.AddDiagonal(1e-12 * approximate.Norm())
	return dense.Cholesky(nil, approximate, 0)
}

// definite decides whether a symmetric matrix is positive definite, and overwrites it.
// Elimination by a positive pivot scales rows by positive numbers only.
func definite(z *integer.Ring, a integer.Rows) bool {
	for i, pivot := range a {
		if pivot[i].Sign() <= 0 {
			return false
		}
		for _, row := range a[i+1:] {
			z.Eliminate(row[i:], pivot[i:], &pivot[i], &row[i])
		}
	}
	return true
}

// correct takes a Newton step whose gradient, excess/4^precision, is too small for floats to find.
func (e *engine) correct(g integer.Rows, family flag.Pieces, x []float64, excess integer.Rows, precision int) integer.Rows {
	n, top := len(g), excess.BitLen()
	gradient := excess.Floats(n, top)
	gradient.AddDiagonal(-gradient.Trace() / float64(n))
	s := scaling.Fixed(e.Run, []flag.Pieces{family}, x, 0, true, func(int) (dense.Mat, bool) { return dense.Identity(n), true })
	s.Measure()
	const digits = 40
	move := integer.FixedPoint(s.Correction(gradient), digits-1)
	for i := range move {
		move[i][i].Add(&move[i][i], new(big.Int).Lsh(one, uint(max(0, 2*precision-top)+digits)))
	}
	return e.Product(move, g)
}
