package flag

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

// A vector of Cⁿ is written in R²ⁿ with each real part followed by its imaginary part. The feasible
// packings of complex subspaces are the same there, since for any real subspace X the complex
// subspaces X ∩ iX and X + iX together meet them at least as well as X and iX do.

// TimesI sets out to i·v.
func TimesI(out, v []float64) {
	for j := 0; j < len(v); j += 2 {
		out[j], out[j+1] = -v[j+1], v[j]
	}
}

// ComplexSteps returns the flag without the steps that are further than tol from being complex.
func (f Flag) ComplexSteps(r *run.Run, tol float64) Flag {
	n, turned := f.Basis.Rows, f.timesI(r)
	out := Flag{Basis: f.Basis}
	for _, cut := range f.Cuts {
		if turned.Slice(0, cut, cut, n).Norm() <= tol {
			out.Cuts = append(out.Cuts, cut)
		}
	}
	return out
}

// timesI returns i times each vector of the basis, in its coordinates.
func (f Flag) timesI(r *run.Run) dense.Mat {
	turned := dense.New(f.Basis.Rows, f.Basis.Rows)
	for i := range turned.Rows {
		TimesI(turned.Row(i), f.Basis.Row(i))
	}
	return dense.Product(r, turned, f.Basis.T())
}

// ComplexDefect bounds the sine by which i times a step leaves that step.
func (f Flag) ComplexDefect(r *run.Run) (defect float64) {
	turned := f.timesI(r)
	for b := range f.Blocks() - 1 {
		defect = math.Hypot(defect, turned.Slice(f.Cuts[b], f.Cuts[b+1], f.Cuts[b+1], turned.Cols).Norm())
	}
	return defect
}

// Paired returns a basis of the same complex flag in which each even row v is followed by i·v,
// and the moved family and the maps of the blocks in its coordinates.
func (g *Graded) Paired(maps []dense.Mat) (basis, moved dense.Mat, turned []dense.Mat) {
	basis, moved = g.pairedBasis(), dense.New(len(g.Jump), g.Basis.Cols)
	for b, m := range maps {
		lo, hi := g.Cuts[b], g.Cuts[b+1]
		turn := dense.Product(nil, basis.Band(lo, hi), g.Basis.Band(lo, hi).T())
		dense.OrthonormalizeRows(turn)
		dense.Mul(nil, moved.Columns(lo, hi), 1, g.Moved.Vectors.Columns(lo, hi), turn.T(), 0)
		dense.Mul(nil, basis.Band(lo, hi), 1, turn, g.Basis.Band(lo, hi), 0)
		turned = append(turned, dense.Product(nil, turn, m))
	}
	return basis, moved, turned
}

func (f Flag) pairedBasis() dense.Mat {
	n := f.Basis.Rows
	paired, rest := dense.New(n, n), f.Basis.Clone()
	for b := range f.Blocks() {
		block := rest.Band(f.Cuts[b], f.Cuts[b+1])
		for i := f.Cuts[b]; i < f.Cuts[b+1]; i += 2 {
			longest := block.Row(0)
			for j := range block.Rows {
				if dense.Norm(block.Row(j)) > dense.Norm(longest) {
					longest = block.Row(j)
				}
			}
			copy(paired.Row(i), longest)
			dense.Extend(paired, i, n)
			TimesI(paired.Row(i+1), paired.Row(i))
			for j := range block.Rows {
				dense.Reject(block.Row(j), paired.Band(i, i+2), n)
			}
		}
	}
	return paired
}
