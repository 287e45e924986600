package lifting

import (
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// Subspace is a step over Q.
type Subspace struct {
	step *Step
	n    rational
	c    []rational // by contact
}

// Dim returns the dimension.
func (s *Subspace) Dim() int { return len(s.step.pivots) }

// Witness is a combination of the vectors of a subspace of the family that lies in a step of a flag.
type Witness struct {
	Step         int
	Coefficients integer.Vector
}

// vector returns row i of [I −N].
func (s *Subspace) vector(i int) integer.Vector {
	v := integer.NewVector(s.step.span.Cols())
	v[s.step.pivots[i]].Set(s.n.denominator)
	for j, col := range s.step.free {
		v[col].Neg(&s.n.numerators[i][j])
	}
	return v
}

// covectors returns the rows of [Nᵀ I], which span the annihilator.
func (s *Subspace) covectors(z *integer.Ring) (rows integer.Rows) {
	for j, col := range s.step.free {
		w := integer.NewVector(s.step.span.Cols())
		w[col].Set(s.n.denominator)
		for i, pivot := range s.step.pivots {
			w[pivot].Set(&s.n.numerators[i][j])
		}
		z.Normalize(w)
		rows = append(rows, w)
	}
	return rows
}

// Flag returns the flag in dimension n whose proper steps were lifted from a flag, or false if they are
// not nested. For each of the spans it returns witnesses, independent modulo the prime: as many in
// each step as the dimension of the intersection, unless the dimensions alone force that.
func Flag(r *run.Run, n int, spans []integer.Rows, steps []*Subspace) (f integer.Flag, witnesses [][]Witness, ok bool) {
	z := &integer.Ring{Run: r}
	f.Cuts, witnesses = []int{0}, make([][]Witness, len(spans))
	free, covectors := field.Complement(nil, n), integer.Identity(n)
	witnessed := map[[2]int]bool{}
	for number, s := range steps {
		next := s.covectors(z)
		if !vanish(r, next, f.Basis) {
			return f, nil, false
		}
		for i, pivot := range s.step.pivots {
			if j, fresh := slices.BinarySearch(free, pivot); fresh {
				v := s.vector(i)
				z.Normalize(v)
				f.Basis, f.Frame = append(f.Basis, v), append(f.Frame, covectors[j])
			}
		}
		f.Cuts, free, covectors = append(f.Cuts, s.Dim()), s.step.free, next
		for i, c := range s.step.contacts {
			for row, h := range c.heads {
				if key := [2]int{c.owner, h}; !witnessed[key] {
					witnessed[key] = true
					witnesses[c.owner] = append(witnesses[c.owner], Witness{number, c.combination(z, s.c[i], row)})
				}
			}
		}
	}
	axes := integer.Identity(n)
	for j, col := range free {
		f.Basis, f.Frame = append(f.Basis, axes[col]), append(f.Frame, covectors[j])
	}
	f.Cuts = append(f.Cuts, n)
	return f, witnesses, true
}

// combination returns a row of [I C], over the rows of the subspace.
func (c *contact) combination(z *integer.Ring, factors rational, row int) integer.Vector {
	v := integer.NewVector(len(c.heads) + len(c.tails))
	v[c.heads[row]].Set(factors.denominator)
	for j, tail := range c.tails {
		v[tail].Set(&factors.numerators[row][j])
	}
	z.Normalize(v)
	return v
}

// vanish reports whether every covector is zero on every vector.
func vanish(r *run.Run, covectors, vectors integer.Rows) bool {
	failed := make([]bool, len(vectors))
	words := float64(1+covectors.BitLen()/64) * float64(1+vectors.BitLen()/64)
	r.Each(len(vectors), (100+10*words)*float64(len(vectors)*len(covectors)*len(covectors[0])), func(i int) {
		z, value := &integer.Ring{Run: r}, new(big.Int)
		failed[i] = slices.ContainsFunc(covectors, func(w integer.Vector) bool { return z.Dot(value, w, vectors[i]).Sign() != 0 })
	})
	return !slices.Contains(failed, true)
}
