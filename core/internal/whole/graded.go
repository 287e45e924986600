package whole

import (
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
)

// graded is one subspace seen along a flag.
type graded struct {
	Span
	*integer.Graded // of this subspace alone, with a frame that has only the coordinates At
}

func (s Span) grade(z *integer.Ring, flag integer.Flag) graded {
	flag.Frame = s.restrict(flag.Frame)
	return graded{s, z.Grade([]integer.Rows{s.Rows}, flag)}
}

// block returns the block that has a position.
func (g graded) block(position int) int {
	after, _ := slices.BinarySearch(g.Cuts, position+1)
	return after - 1
}

// blocks returns those in which the subspace has a piece.
func (g graded) blocks() []int {
	var blocks []int
	for _, jump := range g.Jumps[0] {
		blocks = append(blocks, g.block(jump))
	}
	return slices.Compact(blocks)
}

// piece returns the piece in block b, in the coordinates of the block.
func (g graded) piece(z *integer.Ring, b int) (rows integer.Rows) {
	lo, hi := g.Cuts[b], g.Cuts[b+1]
	for _, v := range g.Between(0, lo, hi) {
		rows = append(rows, z.Apply(g.Frame[lo:hi], v))
	}
	return rows
}

// vectors returns vectors of length n in the subspace that stand for its piece in block b.
func (g graded) vectors(b, n int) (rows integer.Rows) {
	for _, v := range g.Between(0, g.Cuts[b], g.Cuts[b+1]) {
		dense := integer.NewVector(n)
		for place, j := range g.At {
			dense[j].Set(&v[place])
		}
		rows = append(rows, dense)
	}
	return rows
}

// Graded returns, in the coordinates of the flag, the sum of the pieces of each subspace.
// Each of its rows lies within one block.
func (f *Family) Graded(z *integer.Ring, flag integer.Flag) *Family {
	out := &Family{N: f.N, Prime: f.Prime, Extension: f.Extension}
	for _, span := range f.Spans {
		if f.Extension != nil {
			span.Rows = f.Extension.Restrict(span.Rows...)
		}
		g := span.grade(z, flag)
		var rows integer.Rows
		for _, b := range g.blocks() {
			for _, v := range g.piece(z, b) {
				row := make(integer.Vector, f.N*f.width())
				copy(row[flag.Cuts[b]:], v)
				rows = append(rows, row)
			}
		}
		out.Add(z, rows)
	}
	return out
}

// FlagOf returns the flag whose steps are given in reduced echelon form, if each contains the one before.
// The frame is read off those forms, so its entries are no longer than theirs.
func FlagOf(z *integer.Ring, n int, steps ...integer.Rows) (flag integer.Flag, nested bool) {
	flag.Cuts = []int{0}
	var previous integer.Rows
	var leads []int
	for _, step := range append(steps, integer.Identity(n)) {
		earlier, stepLeads := flag.Basis, make([]int, len(step))
		for i, v := range step {
			if stepLeads[i] = v.Lead(); slices.Contains(leads, stepLeads[i]) {
				continue
			}
			covector := vanishingOn(z, previous, leads, stepLeads[i], n)
			if z.Apply(earlier, covector).Lead() < len(earlier) {
				return flag, false
			}
			flag.Basis, flag.Frame = append(flag.Basis, v), append(flag.Frame, covector)
		}
		if len(flag.Basis) != len(step) {
			return flag, false
		}
		flag.Cuts = slices.Compact(append(flag.Cuts, len(step)))
		previous, leads = step, stepLeads
	}
	return flag, true
}

// vanishingOn returns the covector that vanishes on a reduced echelon form, and is nonzero only at its
// leads and at one more coordinate.
func vanishingOn(z *integer.Ring, form integer.Rows, leads []int, free, n int) integer.Vector {
	at, ratios := []int{free}, []*big.Rat{big.NewRat(1, 1)}
	for i, row := range form {
		if row[free].Sign() != 0 {
			ratio := new(big.Rat).SetFrac(&row[free], &row[leads[i]])
			at, ratios = append(at, leads[i]), append(ratios, ratio.Neg(ratio))
		}
	}
	entries, _ := integer.Integers(ratios)
	covector := integer.NewVector(n)
	for i, j := range at {
		if covector[j].Set(&entries[i]); z.Prime != 0 {
			covector[j].Mod(&entries[i], new(big.Int).SetUint64(uint64(z.Prime)))
		}
	}
	return covector
}
