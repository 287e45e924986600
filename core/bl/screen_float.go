package bl

import (
	"math"
	"math/rand/v2"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/input"
	"hitsub/core/internal/matroid"
	"hitsub/core/internal/polyhedron"
	"hitsub/core/internal/run"
)

// leastSingular is a singular value of a blow-up whose square stands clear of the rounding errors of its Gram matrix.
const leastSingular = 1e-5

// floatScreen answers only where no sine is near the tolerance.
type floatScreen struct {
	*core.Bases
	run   *run.Run
	rng   *rand.Rand
	width int  // real dimensions in one dimension
	exact bool // the maps are, so a coincidence in floats proves nothing
}

func (s *floatScreen) decide(point polyhedron.Point) (Verdict, *Inequality) {
	n := s.Vectors.Cols
	counts, grid := shortCounts(point, n)
	if counts == nil {
		return Undecided, nil
	}
	system, owners := s.blowUp(counts, grid)
	// A blow-up this far from singular stays invertible when the subspaces move by several times the tolerance.
	margin := max(leastSingular, input.Close*s.Tol*math.Sqrt(float64(len(owners))))
	gram := dense.Gram(s.run, system)
	if gram.AddDiagonal(-margin * margin); dense.Cholesky(s.run, gram, 0) {
		return Yes, nil
	}
	return refutes(s.inequality(s.dependent(system, owners, margin)), point)
}

// blowUp returns the products v ⊗ w, for the basis of each subspace k and counts[k] random unit vectors w
// of length grid. It also returns the subspace of each w.
func (s *floatScreen) blowUp(counts []int, grid int) (system dense.Mat, owners []int) {
	n, at := s.Vectors.Cols, 0
	system = dense.New(n*grid, n*grid)
	for k, count := range counts {
		mix := dense.New(count, grid)
		for i := range mix.Data {
			mix.Data[i] = s.rng.NormFloat64()
		}
		for i := range count {
			if i%grid == 0 {
				dense.OrthonormalizeRows(mix.Band(i, min(i+grid, count)))
			}
			for row := range s.Dim(k) {
				for j, factor := range mix.Row(i) {
					dense.ScaleTo(system.Row(at)[j*n:], factor, s.Span(k).Row(row))
				}
				at++
			}
			owners = append(owners, k)
		}
	}
	return system, owners
}

// dependent returns a basis of the vectors v that take part in the dependences of a blow-up.
// This is the first step of its Wong sequence, and mostly the last.
func (s *floatScreen) dependent(system dense.Mat, owners []int, margin float64) dense.Mat {
	order, n := system.Rows, s.Vectors.Cols
	work := dense.New(order, 2*order)
	work.Columns(0, order).Copy(system)
	work.Columns(order, 2*order).AddDiagonal(1)
	rank, _ := dense.Reveal(work, 0, order, margin, order)
	kernel := work.Band(rank, order).Columns(order, 2*order)
	dense.OrthonormalizeRows(kernel)

	vectors, at := dense.New(kernel.Rows*len(owners), n), 0
	for i, k := range owners {
		dense.Mul(s.run, vectors.Band(i*kernel.Rows, (i+1)*kernel.Rows), 1, kernel.Columns(at, at+s.Dim(k)), s.Span(k), 0)
		at += s.Dim(k)
	}
	size, _ := dense.Reveal(vectors, 0, n, margin, n)
	return vectors.Band(0, size)
}

// inequality returns that of the annihilator of independent rows, or nil if it is in doubt.
func (s *floatScreen) inequality(rows dense.Mat) *Inequality {
	n := rows.Cols
	if rows.Rows == n {
		return &Inequality{Coefficients: make([]int, s.Len())}
	} else if s.exact || rows.Rows == 0 {
		return nil
	}
	f := flag.Flag{Basis: dense.Complete(s.run, rows), Cuts: []int{0, rows.Rows, n}}
	if s.width == 2 && f.ComplexSteps(s.run, s.Tol/input.Close).Blocks() < 2 {
		return nil
	}
	g := flag.Grade(s.run, s.Family, f, s.Tol)
	if g.Residual*input.Close > s.Tol || g.LeastSine < s.Tol*input.Close || input.Blurred(g.LeastSine, g.Residual) {
		return nil
	}
	q := &Inequality{make([]int, s.Len()), (n - rows.Rows) / s.width, s.annihilator(f.Basis.Band(rows.Rows, n))}
	for k := range q.Coefficients {
		for _, block := range g.Jump[s.Start[k]:s.Start[k+1]] {
			q.Coefficients[k] += block
		}
		q.Coefficients[k] /= s.width
	}
	return q
}

// annihilator returns a basis of V in the caller's coordinates, from one of the orthogonal complement of the rows.
func (s *floatScreen) annihilator(complement dense.Mat) core.Matrix {
	v := complement.Clone()
	if s.width == 2 {
		v = complexBasis(v)
	}
	for i := range v.Rows {
		for j, unit := range s.Units {
			if v.Row(i)[j] /= unit; j%s.width == 1 { // the product with a map is bilinear, so it needs the conjugate
				v.Row(i)[j] *= -1
			}
		}
	}
	return asMatrix(v)
}

func (s *floatScreen) tableau() (matroid.Tableau, func() bool) {
	if s.exact {
		return nil, nil
	}
	lines := matroid.NewFloats(s.run, s.Family, s.Tol)
	return lines.Start(), lines.Consistent
}

func (s *floatScreen) ofLines(spanning []int) *Inequality {
	return s.inequality(s.Select(spanning).Vectors)
}

func (s *floatScreen) warnings() []string { return s.Warnings }
