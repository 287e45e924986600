package bl

import (
	"math"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// A tight subspace that the flag lacks sends H to infinity, and magnifies the rounding errors of the
// maps without bound: for a Jordan block of size k, the constant moves by about their k-th root.
// So here the maps are moved in long floats, and ordinary ones only choose each step.

const (
	firstBits, mostBits = 256, 1 << 14
	spareBits           = 64   // those that must be left when the steps have used up the rest
	whiteBits           = 4    // a whitening that cancels fewer has left the maps well spread
	flat                = 1e-9 // from this gradient on, steps are tiny near a minimum, and stay long towards a limit
	patience            = 60   // steps within which the gradient must halve, once it is flat
)

// precisely minimises for the maps just as they are given, without a flag.
func precisely(r *run.Run, d datum, u []float64) estimate {
	for bits := uint(firstBits); bits <= mostBits; bits *= 4 {
		if maps := newLongMaps(r, d, u, bits); !maps.exhausted() {
			if e := maps.minimize(); !maps.exhausted() {
				return e
			}
		}
	}
	return estimate{}
}

// longMaps has for each map the rows [T·B·g | T], where H = g·gᵀ, and T makes the left part orthonormal.
type longMaps struct {
	run        *run.Run
	n          int
	u          []float64
	rows       [][][]big.Float
	root       [][]big.Float // g
	bits, lost float64       // the precision, and how much of it cancellation may have cost
	logValue   float64       // of the Gaussians that belong to H
}

func newLongMaps(r *run.Run, d datum, u []float64, bits uint) *longMaps {
	m := &longMaps{run: r, n: d.Dimension(), u: u, bits: float64(bits)}
	entries := 2 * m.n * m.n
	for _, rank := range d.ranks {
		entries += rank * (m.n + rank)
	}
	memory.Require(float64(entries) * (400 + m.bits/2))
	for k := range u {
		m.rows = append(m.rows, m.lengthen(d.Vectors(k), d.ranks[k]))
	}
	m.root = m.lengthen(core.Identity(m.n), 0)
	m.normalize()
	for spread := false; !spread && !m.exhausted(); {
		spread = m.whiten() < whiteBits
	}
	return m
}

// whiten changes the coordinates so that the columns of the maps in use, one above the other, are
// orthonormal. Floats could not choose a first step for maps that crowd near a subspace.
// It returns the bits that cancelled.
func (m *longMaps) whiten() float64 {
	var used, unused [][]big.Float
	for k, rows := range m.rows {
		if m.u[k] > 0 {
			used = append(used, rows...)
		} else {
			unused = append(unused, rows...)
		}
	}
	rows, columns := slices.Concat(used, unused, m.root), make([][]big.Float, m.n)
	for j := range columns {
		columns[j] = make([]big.Float, len(rows))
		for i, row := range rows {
			columns[j][i].Copy(&row[j])
		}
	}
	logVolume, lost := m.orthonormalize(columns, len(used))
	for j, column := range columns {
		for i, row := range rows {
			row[j].Set(&column[i])
		}
	}
	m.logValue, m.lost = m.logValue-logVolume, m.lost+lost
	if !m.exhausted() {
		m.normalize()
	}
	return lost
}

// lengthen copies a matrix, and appends so many columns of the identity.
func (m *longMaps) lengthen(a core.Matrix, extra int) [][]big.Float {
	rows := make([][]big.Float, a.Rows)
	for i := range rows {
		m.run.Check()
		rows[i] = make([]big.Float, a.Cols+extra)
		for j := range rows[i] {
			if entry := rows[i][j].SetPrec(uint(m.bits)); j < a.Cols {
				entry.SetRat(a.Value(i*a.Cols + j))
			} else if j == a.Cols+i {
				entry.SetInt64(1)
			}
		}
	}
	return rows
}

func (m *longMaps) exhausted() bool { return !(m.lost+spareBits < m.bits) }

func (m *longMaps) minimize() estimate {
	pieces := flag.Pieces{Family: flag.Family{Start: []int{0}}}
	for k, rows := range m.rows {
		if m.u[k] > 0 {
			pieces.Owner, pieces.Start = append(pieces.Owner, k), append(pieces.Start, pieces.Start[pieces.Len()]+len(rows))
		}
	}
	pieces.Vectors = dense.New(pieces.Start[pieces.Len()], m.n)
	m.round(pieces.Vectors)
	s := scaling.Tight(m.run, []flag.Pieces{pieces}, m.u, 0, scaling.Cold)
	block := s.Blocks[0]
	m.move(block.Map(m.run))
	best, idle, drift := math.Inf(1), 0, 0.0
	found := m.n == 1
	reload := func() {
		m.round(block.Scaled)
		block.Move = dense.Identity(m.n)
	}
	done := func(d scaling.Descent) bool {
		if d.Before < flat {
			drift += d.Shear
		}
		if m.exhausted() || idle > patience && best < flat || idle > mostBits {
			return true
		}
		idle++
		if d.Gradient < best/2 {
			best, idle = d.Gradient, 0
		}
		found = settled(d.Gradient, float64(m.n), d.Travelled) && d.Gradient < flat/100
		return found
	}
	if !found {
		reload()
		s.Minimize(scaling.Rule{Done: done, AfterStep: func() {
			m.move(block.Move)
			reload()
		}})
	}
	if !found {
		return estimate{}
	}
	return estimate{found: true, logValue: m.logValue, attained: drift < 0.5, gaussians: m.gaussians(), transform: m.transform()}
}

// round puts the moved maps that have a positive exponent in out.
func (m *longMaps) round(out dense.Mat) {
	at := 0
	for k, rows := range m.rows {
		m.run.Check()
		for i := 0; m.u[k] > 0 && i < len(rows); i, at = i+1, at+1 {
			for j := range m.n {
				out.Row(at)[j], _ = rows[i][j].Float64()
			}
		}
	}
}

// move multiplies g by a step.
func (m *longMaps) move(step dense.Mat) {
	columns := m.lengthen(asMatrix(step.T()), 0)
	moved := make([]big.Float, m.n)
	for _, rows := range append(slices.Clip(m.rows), m.root) {
		for _, row := range rows {
			m.run.Check()
			for j, column := range columns {
				moved[j].Set(dot(row[:m.n], column))
			}
			for j := range moved {
				row[j].Set(&moved[j])
			}
		}
	}
	logDet, _ := m.orthonormalize(columns, m.n)
	m.logValue += logDet
	m.lost += math.Log2(condition(step))
	m.normalize()
}

// normalize makes the moved maps orthonormal.
func (m *longMaps) normalize() {
	most := 0.0
	for k, rows := range m.rows {
		logVolume, lost := m.orthonormalize(rows, m.n)
		m.logValue, most = m.logValue-m.u[k]*logVolume, max(most, lost)
	}
	m.lost += most
}

// orthonormalize is Gram-Schmidt on the first width columns. It returns the logarithm of their volume,
// and the bits that cancelled.
func (m *longMaps) orthonormalize(rows [][]big.Float, width int) (logVolume, lost float64) {
	var term big.Float
	for i, row := range rows {
		m.run.Check()
		before := dot(row[:width], row)
		for _, earlier := range rows[:i] {
			overlap := dot(row[:width], earlier)
			for j := range row {
				row[j].Sub(&row[j], term.Mul(overlap, &earlier[j]))
			}
		}
		length := dot(row[:width], row)
		if length.Sign() == 0 {
			return 0, math.Inf(1)
		}
		lost += (logarithm(before) - logarithm(length)) / (2 * math.Ln2)
		logVolume += logarithm(length.Sqrt(length))
		for j := range row {
			row[j].Quo(&row[j], length)
		}
	}
	return logVolume, lost
}

// gaussians returns each (B·H·Bᵀ)⁻¹, which is Tᵀ·T.
func (m *longMaps) gaussians() (all []dense.Mat) {
	for _, rows := range m.rows {
		t := dense.New(len(rows), len(rows))
		for i, row := range rows {
			for j := range rows {
				t.Row(i)[j], _ = row[m.n+j].Float64()
			}
		}
		all = append(all, dense.Gram(m.run, t))
	}
	return all
}

// transform returns a multiple of gᵀ whose entries do not overflow.
func (m *longMaps) transform() dense.Mat {
	top, out := math.MinInt, dense.New(m.n, m.n)
	for _, row := range m.root {
		for j := range row {
			if row[j].Sign() != 0 {
				top = max(top, row[j].MantExp(nil))
			}
		}
	}
	var entry big.Float
	for i, row := range m.root {
		for j := range row {
			out.Row(j)[i], _ = entry.SetMantExp(&row[j], -top).Float64()
		}
	}
	return out
}

func dot(a, b []big.Float) *big.Float {
	var sum, term big.Float
	for j := range a {
		sum.Add(&sum, term.Mul(&a[j], &b[j]))
	}
	return &sum
}

func logarithm(x *big.Float) float64 {
	var mantissa big.Float
	exponent := x.MantExp(&mantissa)
	rounded, _ := mantissa.Float64()
	return math.Log(rounded) + float64(exponent)*math.Ln2
}
