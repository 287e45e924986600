package cuts

import (
	"math/big"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/simplex"
)

// Greedy returns a proved packing, with blow-ups of about the given order. It goes through the subspaces by
// falling weight per dimension, and raises each share for as long as the blow-ups stay independent: first
// up to the guide, and then up to the cap.
func (s *Solver) Greedy(guide simplex.Point, order int) *Packing {
	g := s.Hitting.Graded
	if g == nil {
		g = s.grade(Flag{field.Identity(s.N), field.Identity(s.N), []int{0, s.N}})
	}
	grid, sums := fineGrid, make([]directSum, g.Blocks())
	for b := range sums {
		grid = max(1, min(grid, order/(g.Cuts[b+1]-g.Cuts[b])))
	}
	if grid > 6 {
		grid -= grid % 6 // halves and thirds are the commonest shares
	}
	mixes, heavyFirst := make([]field.Rows, len(s.Spans)), s.heavyFirst()
	for _, counts := range [][]int{guide.Floor(grid), guide.Ceiling(grid), simplex.NewPoint(s.Caps).Ceiling(grid)} {
		for _, k := range heavyFirst {
			// A failure is by chance about once in p tries.
			for chance := 1.0; len(mixes[k]) < counts[k] && chance > 0.05; {
				if w := s.randomVector(grid); s.addPieces(g, sums, k, w) {
					mixes[k] = append(mixes[k], w)
				} else {
					chance /= float64(s.Prime)
				}
			}
		}
	}

	p := &Packing{g.Flag, integer.Zeros(len(mixes)), make([]Proof, len(sums))}
	for k, mix := range mixes {
		p.X[k] = slices.MinFunc([]*big.Rat{s.Caps[k], big.NewRat(int64(len(mix)), int64(grid))}, (*big.Rat).Cmp)
	}
	for b := range p.Proofs {
		if part := s.block(g, b, p.X, heavyFirst); !part.counted() {
			p.Proofs[b] = Proof{BlowUp: &blowup.Proof{Prime: s.Prime, Size: grid}, Owners: part.owners}
			for _, k := range part.owners {
				p.Proofs[b].BlowUp.Mix = append(p.Proofs[b].BlowUp.Mix, mixes[k])
			}
		}
	}
	return p
}

func (s *Solver) randomVector(length int) []uint64 {
	w := make([]uint64, length)
	for field.Lead(w) == length {
		for j := range w {
			w[j] = s.rng.Uint64N(min(uint64(s.Prime), blowup.EntryLimit))
		}
	}
	return w
}

// addPieces adds the products of the pieces of subspace k with w to the sums of their blocks, if all stay direct.
func (s *Solver) addPieces(g *Graded, sums []directSum, k int, w []uint64) bool {
	s.run.Check()
	before := slices.Clone(sums)
	for i, jump := range g.jumps[k] {
		b := g.block(jump)
		v := g.adapted[k][i][g.Cuts[b]:g.Cuts[b+1]]
		product := make([]uint64, len(v)*len(w))
		for j, factor := range w {
			s.Prime.Axpy(factor, v, product[j*len(v):])
		}
		if !sums[b].add(s.Prime, product) {
			copy(sums, before)
			return false
		}
	}
	return true
}

// directSum holds independent vectors. Each begins with −1, at a place where all later ones are zero.
type directSum struct {
	rows  field.Rows
	leads []int
}

// add takes in v, which it overwrites, unless v depends on the others.
func (d *directSum) add(p field.Prime, v []uint64) bool {
	if len(d.rows) == len(v) {
		return false
	}
	for i, lead := range d.leads {
		p.Axpy(v[lead], d.rows[i][lead:], v[lead:])
	}
	lead := field.Lead(v)
	if lead == len(v) {
		return false
	}
	p.Scale(p.Neg(p.Inv(v[lead])), v)
	d.rows, d.leads = append(d.rows, v), append(d.leads, lead)
	return true
}
