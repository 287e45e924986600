// Package polystable decides, modulo a large random prime, whether every tight subspace of a full
// packing has a tight complement. Just then can the subspaces be scaled exactly, and Gaussians attain
// the Brascamp-Lieb constant (Bennett, Carbery, Christ and Tao, section 7; King's polystability).
//
// A full packing with the denominator D has an invertible blow-up A, whose rows are the products
// v ⊗ w of a basis of each subspace with random vectors of length D. A subspace X is tight just if
// A⁻¹·B maps X ⊗ K^D into itself for every other blow-up B. So the tight subspaces are the invariant
// subspaces of the algebra that the n × n blocks of those matrices generate. They all have complements
// just if that algebra is semisimple, which is when the form tr(a·b) is not degenerate on it.
package polystable

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/run"
)

// mostCopies bounds the multiples of the denominator that are tried. The first nearly always serves.
const mostCopies = 3

// Decide reports whether a packing that fills the space is polystable. known is false if no blow-up
// within the limit on its order is invertible, as for a packing that is not feasible.
func Decide(r *run.Run, q blowup.Packing, rng *rand.Rand) (polystable, known bool) {
	for copies := 1; copies <= mostCopies && q.N*q.Denominator*copies <= blowup.MaxOrder; copies++ {
		if b := newBlowUp(r, q, copies, rng); b != nil {
			a := &algebra{run: r, prime: q.Prime, n: q.N, rng: rng}
			a.generate(b.randomBlock)
			return a.semisimple(), true
		}
	}
	return false, false
}

// blowUp is an invertible one.
type blowUp struct {
	blowup.Packing
	run     *run.Run
	rng     *rand.Rand
	size    int
	groups  []field.Rows // the subspace behind each run of rows that share their w
	inverse field.Rows   // with the rows of each coordinate of K^size side by side: size × (n·order)
}

// newBlowUp returns a random blow-up for a multiple of the denominator, or nil if it is singular.
func newBlowUp(r *run.Run, q blowup.Packing, copies int, rng *rand.Rand) *blowUp {
	b := &blowUp{Packing: q, run: r, rng: rng, size: q.Denominator * copies}
	order := q.N * b.size
	matrix, at := field.NewRows(order, order), 0
	for k, span := range q.Spans {
		for _, w := range randomRows(q.Prime, q.Counts[k]*copies, b.size, rng) {
			b.groups = append(b.groups, span)
			for _, v := range span {
				for j, factor := range w {
					q.Prime.Axpy(factor, v, matrix[at][j*q.N:])
				}
				at++
			}
		}
	}
	inverse, ok := q.Prime.Inverse(r, matrix)
	if !ok {
		return nil
	}
	for rows := range slices.Chunk(inverse, q.N) {
		b.inverse = append(b.inverse, slices.Concat(rows...))
	}
	return b
}

// randomBlock returns a random combination of the blocks of A⁻¹·B, for a random B.
func (b *blowUp) randomBlock() field.Rows {
	p, order := b.Prime, b.N*b.size
	left := slices.Collect(slices.Chunk(p.Product(b.run, randomRows(p, 1, b.size, b.rng), b.inverse)[0], order))
	var right field.Rows
	for _, span := range b.groups {
		factor := b.rng.Uint64N(uint64(p))
		for _, v := range span.Clone() {
			p.Scale(factor, v)
			right = append(right, v)
		}
	}
	return p.Product(b.run, left, right)
}

func randomRows(p field.Prime, rows, cols int, rng *rand.Rand) field.Rows {
	out := field.NewRows(rows, cols)
	for _, row := range out {
		for j := range row {
			row[j] = rng.Uint64N(uint64(p))
		}
	}
	return out
}
