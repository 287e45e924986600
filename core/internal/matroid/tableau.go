package matroid

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/input"
	"hitsub/core/internal/run"
)

// modular is a tableau over GF(p), with a column for each vector. Tableaus share the rows that they have in common.
type modular struct {
	prime field.Prime
	basis []int
	rows  field.Rows
}

// Modular returns a tableau of some vectors over GF(p), or nil if they do not span the space.
func Modular(r *run.Run, p field.Prime, vectors field.Rows) Tableau {
	rows, basis := p.Echelon(r, vectors.T(), true)
	if len(basis) < vectors.Cols() {
		return nil
	}
	return &modular{p, basis, rows}
}

func (t *modular) Basis() []int        { return t.basis }
func (t *modular) Needs(j, i int) bool { return t.rows[i][j] != 0 }

func (t *modular) Exchange(j, i int) Tableau {
	p, pivot := t.prime, t.rows[i]
	out, factor := &modular{p, exchanged(t.basis, j, i), slices.Clone(t.rows)}, p.Neg(p.Inv(pivot[j]))
	for at, row := range t.rows {
		if at != i && row[j] != 0 {
			out.rows[at] = slices.Clone(row)
			p.Axpy(p.Mul(factor, row[j]), pivot, out.rows[at])
		}
	}
	return out
}

// Floats is a family of real or complex lines, in which a sine of at most the tolerance counts as zero.
// It halts the run, as stalled, once a sine leaves that in doubt.
type Floats struct {
	run         *run.Run
	lines       flag.Family // orthonormal, with two rows for a complex line
	columns     dense.Mat
	tol         float64
	zero, least float64 // the greatest sine that counted as zero, and the least that did not
	dependent   bool    // whether any did
	// imbalance sums hash(B) − hash(B′) over the exchanges from B to B′. It ends at zero if each can be undone.
	imbalance uint64
}

// NewFloats takes orthonormal bases of lines.
func NewFloats(r *run.Run, lines flag.Family, tol float64) *Floats {
	return &Floats{run: r, lines: lines, columns: lines.Vectors.T(), tol: tol, least: 1}
}

// clear reports whether the sines so far fall into two groups, far apart and far from the tolerance.
// Among the many sines of lines in general position, a small one is mere chance.
func (f *Floats) clear() bool {
	return f.zero*input.Close < f.tol && f.tol*input.Close < f.least && !(f.dependent && input.Blurred(f.least, f.zero))
}

// Consistent reports, once every basis has had its tableau, whether their decisions agree.
func (f *Floats) Consistent() bool { return f.imbalance == 0 }

// Start returns a first tableau, or nil if the lines do not span the space.
func (f *Floats) Start() Tableau {
	rest, n := flag.Family{Vectors: f.lines.Vectors.Clone(), Start: f.lines.Start}, f.columns.Rows
	var basis []int
	for len(basis)*rest.Dim(0) < n {
		f.run.Check()
		best, longest := -1, f.tol
		for j := range rest.Len() {
			if length := dense.Norm(rest.Span(j).Row(0)); length > longest {
				best, longest = j, length
			}
		}
		if best < 0 {
			return nil
		}
		chosen := rest.Span(best).Clone()
		dense.OrthonormalizeRows(chosen)
		for i := range rest.Vectors.Rows {
			dense.Reject(rest.Vectors.Row(i), chosen, n)
		}
		basis = append(basis, best)
	}
	return f.tableau(basis)
}

// floatTableau is computed afresh for each basis, since pivots would pile up rounding errors.
type floatTableau struct {
	*Floats
	basis []int
	needs []bool // by place, then by vector
}

func (f *Floats) tableau(basis []int) Tableau {
	m, n, width := f.lines.Len(), f.columns.Rows, f.lines.Dim(0)
	// Gram-Schmidt turns [B | I] into [Q | T] with Q = T·B, and the rows of Tᵀ·Q are the dual basis.
	work, dual := dense.New(n, 2*n), dense.New(n, n)
	for i, j := range basis {
		work.Band(i*width, (i+1)*width).Columns(0, n).Copy(f.lines.Span(j))
	}
	work.Columns(n, 2*n).AddDiagonal(1)
	dense.Orthonormalize(work, n)
	dense.MulT(f.run, dual, 1, work.Columns(n, 2*n), work.Columns(0, n), 0)
	products := dense.Product(f.run, dual, f.columns)

	t, key := &floatTableau{f, basis, make([]bool, len(basis)*m)}, uint64(0)
	outside := field.Complement(basis, m)
	for i, j := range basis {
		t.needs[i*m+j], key = true, key^mix(uint64(j))
	}
	for i, present := range basis {
		length, row := dense.Norm(dual.Row(i*width)), products.Row(i*width)
		for _, j := range outside {
			// This is the sine between line j and the span of the other lines of the basis.
			sine := math.Hypot(row[j*width], float64(width-1)*row[(j+1)*width-1]) / length
			if t.needs[i*m+j] = sine > f.tol; sine > f.tol {
				f.least = min(f.least, sine)
				f.imbalance += mix(key) - mix(key^mix(uint64(present))^mix(uint64(j)))
			} else {
				f.zero, f.dependent = max(f.zero, sine), true
			}
		}
	}
	if !f.clear() {
		run.Halt(run.Stalled)
	}
	return t
}

// mix is a hash, with the steps of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (t *floatTableau) Basis() []int        { return t.basis }
func (t *floatTableau) Needs(j, i int) bool { return t.needs[i*t.lines.Len()+j] }

func (t *floatTableau) Exchange(j, i int) Tableau { return t.tableau(exchanged(t.basis, j, i)) }
