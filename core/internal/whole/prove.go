package whole

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/direct"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/scalar"
)

// Prove shows that x = halves/2 is a packing of a real family, along the flag or a finer one. Every step of
// the flag must be tight, or hold all the subspaces. The answer has no multipliers, y or bounds yet.
// It is nil if x is no packing, or if its proof would be too large.
func (f *Family) Prove(z *integer.Ring, flag integer.Flag, halves []int, rng *rand.Rand) *exact.Answer {
	// A small field needs an extension, which multiplies the order of a blow-up. Over Q, a finer flag has longer entries.
	if f.Prime == 0 {
		if answer := f.proveAlong(z, flag, halves, rng); answer != nil {
			return answer
		}
	}
	return f.proveAlong(z, f.refine(z, flag, halves, rng), halves, rng)
}

// block has the subspaces with a positive share and a piece in one block.
type block struct {
	index, size int
	owners      []int
	halves      []int
	graded      []graded
}

// blocks grades the subspaces of the packing.
func (f *Family) blocks(z *integer.Ring, flag integer.Flag, halves []int) []block {
	blocks := make([]block, flag.Blocks())
	for b := range blocks {
		blocks[b] = block{index: b, size: flag.Size(b)}
	}
	for k, span := range f.Spans {
		if halves[k] == 0 {
			continue
		}
		g := span.grade(z, flag)
		for _, index := range g.blocks() {
			b := &blocks[index]
			b.owners, b.halves, b.graded = append(b.owners, k), append(b.halves, halves[k]), append(b.graded, g)
		}
	}
	return blocks
}

func (f *Family) proveAlong(z *integer.Ring, flag integer.Flag, halves []int, rng *rand.Rand) *exact.Answer {
	answer := &exact.Answer{Hitting: exact.Hitting{Flag: flag}}
	for _, b := range f.blocks(z, flag, halves) {
		proof, ok := b.prove(z, rng)
		if !ok {
			return nil
		}
		answer.Proofs = append(answer.Proofs, proof)
		answer.Meets = append(answer.Meets, make([]int, len(f.Spans)))
	}
	for k, span := range f.Spans {
		answer.X = append(answer.X, big.NewRat(int64(halves[k]), 2))
		g := span.grade(z, flag)
		for _, jump := range g.Jumps[0] {
			for _, meets := range answer.Meets[g.block(jump):] {
				meets[k]++
			}
		}
	}
	return answer
}

// prove counts the shares in the block, or else finds a blow-up.
func (b block) prove(z *integer.Ring, rng *rand.Rand) (exact.Proof, bool) {
	total := 0
	for _, half := range b.halves {
		total += half
	}
	if total <= 2 {
		return exact.Proof{}, true
	}
	packing := blowup.Packing{Prime: z.Prime, N: b.size, Counts: b.halves, Denominator: 2}
	if !slices.Contains(b.halves, 1) {
		packing.Counts, packing.Denominator = slices.Repeat([]int{1}, len(b.halves)), 1
	}
	if z.Prime == 0 {
		packing.Prime = field.Random(rng, field.FastLimit)
	}
	for _, g := range b.graded {
		packing.Spans = append(packing.Spans, z.Reduced(g.piece(z, b.index)).Modulo(packing.Prime))
	}
	proof, _ := packing.Decide(z.Run, rng)
	return exact.Proof{BlowUp: proof, Owners: b.owners}, proof != nil
}

// refine splits each block without harm to the packing. A piece with the share 1 is tight, and gets a block
// of its own. What is left of the others falls into direct summands, which are mostly small.
func (f *Family) refine(z *integer.Ring, flag integer.Flag, halves []int, rng *rand.Rand) integer.Flag {
	builder, p := z.NewBuilder(f.N), f.RandomPrime(rng)
	for _, b := range f.blocks(z, flag, halves) {
		end := flag.Cuts[b.index+1]
		for _, group := range b.groups(z, p) {
			for _, i := range group {
				builder.AddAll(b.graded[i].vectors(b.index, f.N), end)
			}
			builder.Cut()
		}
		builder.AddAll(flag.Basis[flag.Cuts[b.index]:end], end)
	}
	return builder.Finish()
}

// groups returns the pieces that span each finer block.
func (b block) groups(z *integer.Ring, p field.Prime) (groups [][]int) {
	pieces := direct.Family[uint64]{Field: scalar.Prime{Prime: p}, N: b.size, Spans: make([]direct.Span[uint64], len(b.graded))}
	var full []int
	for i, g := range b.graded {
		for _, row := range g.piece(z, b.index).Modulo(p) {
			pieces.Spans[i] = append(pieces.Spans[i], direct.Sparse(row))
		}
		if b.halves[i] == 2 {
			full, groups = append(full, i), append(groups, []int{i})
		}
	}
	rest := pieces.Quotient().Choose(z.Run, full...)
	for _, component := range rest.Family().Components(z.Run) {
		for i, place := range component {
			component[i] = rest.Live[place]
		}
		groups = append(groups, component)
	}
	return groups
}
