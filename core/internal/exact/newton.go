package exact

import (
	"math/big"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/fraction"
	"hitsub/core/internal/integer"
)

const (
	maxUnknowns = 1700  // of a step that Newton's method lifts; its normal matrix is dense
	rigidPivot  = 1e-11 // a smaller pivot of that matrix marks a direction in which the step can move
	gainBits    = 52    // by which the fixed point moves at most in an iteration
)

// newton finds a subspace X, the span of the rows of [I Z], to any precision, given how it meets some
// pieces. The corrections are solved in floats and the residuals computed exactly.
//
// Each piece has heads, which belong in X, and tails. All are exact vectors of the piece, with their
// coordinates ordered so that those of I come first.
type newton struct {
	*integer.Ring
	d, n      int
	heads     []integer.Rows // times 2^(scale+precision)
	tails     []integer.Rows // times 2^scale
	z         integer.Rows   // times 2^precision
	residuals []integer.Rows // the heads modulo X, times 2^(scale+2·precision)
	scale     int
	precision int

	inside []dense.Mat // by piece, the first d coordinates of the heads
	across []dense.Mat // by piece, an orthonormal basis of the tails modulo X, and the combinations that give it
	normal dense.Mat
}

// liftStep returns the rational subspace near the rows of guess that meets each piece in the given
// dimension, or nil if that subspace can move or has no short enough fractions.
func liftStep(z *integer.Ring, pieces []integer.Rows, meets []int, guess dense.Mat, maxBits int) integer.Rows {
	s := &newton{Ring: z, d: guess.Rows, n: guess.Cols, precision: 60}
	order := fraction.Reduce(guess)
	for j := range s.n {
		if !slices.Contains(order[:s.d], j) {
			order = append(order, j)
		}
	}
	tilt := dense.New(s.d, s.n-s.d)
	for i := range s.d {
		for j, col := range order[s.d:] {
			tilt.Row(i)[j] = guess.At(i, col)
		}
	}
	if len(tilt.Data) > maxUnknowns || !s.split(pieces, meets, order, tilt) {
		return nil
	}
	s.z = integer.FixedPoint(tilt, s.precision)
	for _, heads := range s.heads {
		s.residuals = append(s.residuals, s.modulo(heads))
	}

	for iteration, accuracy, due := 0, 0, 60; accuracy < maxBits; iteration++ {
		if accuracy < 45 && !s.linearize() {
			break
		}
		before := accuracy
		if accuracy = s.improve(); iteration > 2 && accuracy < before+5 {
			break
		}
		if accuracy >= due {
			due = accuracy + accuracy/4
			if span := s.reconstruct(min(accuracy-24, s.precision), order); span != nil {
				return span
			}
		}
	}
	return nil
}

// split chooses the heads and the tails of each piece, by their distance from the guess.
func (s *newton) split(pieces []integer.Rows, meets, order []int, tilt dense.Mat) bool {
	for _, piece := range pieces {
		s.scale = max(s.scale, piece.BitLen())
	}
	for k, piece := range pieces {
		count, rest := len(piece), len(piece)-meets[k]
		if meets[k] <= 0 || rest < 0 || meets[k] > s.d || rest > s.n-s.d {
			continue
		}
		rows, work := make(integer.Rows, count), dense.New(count, s.n+count)
		for i, v := range piece {
			rows[i] = integer.NewVector(s.n)
			for j, shift := 0, uint(s.scale-v.BitLen()); j < s.n; j++ {
				rows[i][j].Lsh(&v[order[j]], shift)
			}
			rows[i].Floats(work.Row(i), s.scale)
			if work.Row(i)[s.n+i] = 1; dense.Extend(work, i, s.n) < 1e-9 {
				return false
			}
		}
		dense.Mul(nil, work.Columns(s.d, s.n), -1, work.Columns(0, s.d), tilt, 1)
		if rank, _ := dense.Reveal(work, s.d, s.n, 0, rest); rank < rest {
			return false
		}
		combinations := work.Columns(s.n, work.Cols)
		s.tails = append(s.tails, s.Product(integer.FixedPoint(combinations.Band(0, rest), 60), rows))
		s.heads = append(s.heads, s.Product(integer.FixedPoint(combinations.Band(rest, count), 60+s.precision), rows))
	}
	s.scale += 60
	return len(s.heads) > 0
}

// linearize factors the normal matrix of the correction to Z, with the tails eliminated.
// It reports whether the step is rigid.
func (s *newton) linearize() bool {
	d, width := s.d, s.n-s.d
	tilt := s.z.Floats(width, s.precision)
	s.inside, s.across, s.normal = nil, nil, dense.New(d*width, d*width)
	for k, tails := range s.tails {
		s.Run.Check()
		work := tails.Floats(s.n+len(tails), s.scale)
		work.Columns(s.n, work.Cols).AddDiagonal(1)
		dense.Mul(nil, work.Columns(d, s.n), -1, work.Columns(0, d), tilt, 1)
		across, inside := work.Columns(d, work.Cols), s.heads[k].Floats(s.n, s.scale+s.precision).Columns(0, d)
		dense.Orthonormalize(across, width)
		s.inside, s.across = append(s.inside, inside), append(s.across, across)

		left, right := dense.Gram(nil, inside), dense.Gram(nil, across.Columns(0, width))
		right.AddDiagonal(-1)
		for row := range s.normal.Rows {
			for i, a := range left.Row(row / width) {
				dense.Axpy(-a, right.Row(row%width), s.normal.Row(row)[i*width:])
			}
		}
	}
	return dense.CholeskyAgainst(s.Run, s.normal, rigidPivot, slices.Repeat([]float64{1}, s.normal.Rows))
}

// improve takes one step, and returns how many bits of the residual were zero before it.
func (s *newton) improve() (accuracy int) {
	d, width := s.d, s.n-s.d
	top := 0
	for _, e := range s.residuals {
		top = max(top, e.BitLen())
	}
	if accuracy = s.scale + 2*s.precision - top; top == 0 {
		return 2 * s.precision
	}

	// Each residual, less its part along the tails; the columns after it gather that part.
	errors, step := make([]dense.Mat, len(s.heads)), dense.New(d, width)
	reject := func(k int) {
		for i := range errors[k].Rows {
			dense.Reject(errors[k].Row(i), s.across[k], width)
		}
	}
	for k := range errors {
		errors[k] = s.residuals[k].Floats(width+len(s.tails[k]), top)
		reject(k)
		dense.MulT(nil, step, 1, s.inside[k], errors[k].Columns(0, width), 1)
	}
	dense.Solve(s.normal, step.Data)

	// The changes are short, so updating the residuals costs far less than computing them afresh.
	more := uint(max(0, accuracy+gainBits-s.precision))
	s.precision += int(more)
	shiftAndAdd(s.z, more, integer.FixedPoint(step, s.precision-accuracy))
	step.Scale(-1)
	columns := integer.Transpose(integer.FixedPoint(step, s.precision-accuracy))
	for k, e := range errors {
		dense.Mul(nil, e.Columns(0, width), 1, s.inside[k], step, 1)
		reject(k)
		var moved integer.Rows
		for _, v := range s.heads[k] {
			moved = append(moved, s.Apply(columns, v[:d]))
		}
		change := s.Product(integer.FixedPoint(e.Columns(width, e.Cols), s.precision-accuracy), s.tails[k])
		shiftAndAdd(s.residuals[k], more, moved)
		shiftAndAdd(s.residuals[k], more, s.modulo(change))
		shiftAndAdd(s.heads[k], more, change)
	}
	return accuracy
}

// modulo returns the vectors modulo X, times 2^precision.
func (s *newton) modulo(vectors integer.Rows) (out integer.Rows) {
	columns := integer.Transpose(s.z)
	var lifted big.Int
	for _, v := range vectors {
		e := s.Apply(columns, v[:s.d])
		for j := range e {
			e[j].Sub(lifted.Lsh(&v[s.d+j], uint(s.precision)), &e[j])
		}
		out = append(out, e)
	}
	return out
}

// shiftAndAdd sets a to a·2^shift + change, where nil is zero.
func shiftAndAdd(a integer.Rows, shift uint, change integer.Rows) {
	for i, v := range a {
		for j := range v {
			if v[j].Lsh(&v[j], shift); change != nil {
				v[j].Add(&v[j], &change[i][j])
			}
		}
	}
}

// reconstruct reads Z, to so many bits, as fractions, and returns the rows of [I Z] in the given coordinates.
func (s *newton) reconstruct(bits int, order []int) integer.Rows {
	entries := slices.Concat(s.z.Clone()...)
	for i := range entries {
		entries[i].Rsh(&entries[i], uint(s.precision-bits))
	}
	modulus := new(big.Int).Lsh(one, uint(bits))
	denominator := commonOf(s.Ring, entries, modulus)
	if denominator == nil {
		return nil
	}
	half, span := new(big.Int).Rsh(modulus, 1), make(integer.Rows, s.d)
	for i := range span {
		span[i] = integer.NewVector(s.n)
		span[i][order[i]].Set(denominator)
		for j, col := range order[s.d:] {
			v := &span[i][col]
			v.Rsh(v.Add(v.Mul(&entries[i*(s.n-s.d)+j], denominator), half), uint(bits))
		}
	}
	return span
}
