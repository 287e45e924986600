package lp

import (
	"math"

	"hitsub/core/internal/run"
)

// Where a capacity lies 1e-9 from a vertex, the ratios x/z span more than a float can hold, and the normal
// equations lose the very variables that tell the faces apart. Such an LP is solved again in twice the precision.

// doubled is a number held as the sum of two floats (Dekker, 1971).
type doubled struct{ high, low float64 }

func (a doubled) plus(b doubled) doubled {
	sum := a.high + b.high
	back := sum - a.high
	return normalized(sum, (a.high-(sum-back))+(b.high-back)+a.low+b.low)
}

func (a doubled) minus(b doubled) doubled { return a.plus(doubled{-b.high, -b.low}) }

func (a doubled) times(b doubled) doubled {
	product := float64(a.high * b.high)
	return normalized(product, math.FMA(a.high, b.high, -product)+a.high*b.low+a.low*b.high)
}

func (a doubled) scaled(factor float64) doubled { return a.times(doubled{high: factor}) }

func (a doubled) over(b doubled) doubled {
	quotient := a.high / b.high
	return normalized(quotient, a.minus(b.scaled(quotient)).high/b.high)
}

func normalized(high, low float64) doubled {
	sum := high + low
	return doubled{sum, low - (sum - high)}
}

// doubledSystem is A·diag(spread)·Aᵀ, factored as Uᵀ·D·U. Row i holds its pivot, and then the rest of that row of U.
type doubledSystem [][]doubled

func factorDoubled(r *run.Run, a *Sparse, spread []float64) doubledSystem {
	const floor = 1e-30 // of a pivot, relative to its diagonal entry
	u, diagonal := make(doubledSystem, a.Rows), make([]float64, a.Rows)
	for i := range u {
		u[i] = make([]doubled, a.Rows)
	}
	for k, weight := range spread {
		rows, values := a.Column(k)
		for i, row := range rows {
			for j := i; j < len(rows); j++ {
				u[row][rows[j]] = u[row][rows[j]].plus(doubled{high: weight}.scaled(values[i]).scaled(values[j]))
			}
			diagonal[row] = u[row][row].high
		}
	}
	for i, row := range u {
		r.Check()
		if !(row[i].high > floor*diagonal[i]) {
			clear(row)
			continue
		}
		for j := i + 1; j < len(u); j++ {
			if row[j].high == 0 {
				continue
			}
			ratio := row[j].over(row[i])
			for k := j; k < len(u); k++ {
				u[j][k] = u[j][k].minus(ratio.times(row[k]))
			}
			row[j] = ratio
		}
	}
	return u
}

// solve overwrites x with the solution. An unknown without a pivot becomes zero.
func (u doubledSystem) solve(x []doubled) {
	for i, row := range u {
		for j := i + 1; j < len(u); j++ {
			x[j] = x[j].minus(row[j].times(x[i]))
		}
		if row[i].high == 0 {
			x[i] = doubled{}
		} else {
			x[i] = x[i].over(row[i])
		}
	}
	for i := len(u) - 1; i >= 0; i-- {
		for j := i + 1; j < len(u); j++ {
			x[i] = x[i].minus(u[i][j].times(x[j]))
		}
	}
}

// moveDoubled sets the direction from pull and missing, as direction does in floats.
func (s *interior) moveDoubled() {
	dy := make([]doubled, s.a.Rows)
	for i, missing := range s.missing {
		dy[i].high = -missing
	}
	for k, pull := range s.pull {
		rows, values := s.a.Column(k)
		for i, row := range rows {
			dy[row] = dy[row].plus(doubled{high: s.spread[k]}.scaled(pull).scaled(values[i]))
		}
	}
	s.doubled.solve(dy)
	for i := range dy {
		s.dy[i] = dy[i].high
	}
	for k, pull := range s.pull {
		var change doubled
		rows, values := s.a.Column(k)
		for i, row := range rows {
			change = change.plus(dy[row].scaled(values[i]))
		}
		s.move(k, s.spread[k]*doubled{high: pull}.minus(change).high, change.high)
	}
}
