package polystable

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// algebra is a space of n × n matrices modulo a prime. A matrix is held as one row of n² entries.
type algebra struct {
	run   *run.Run
	prime field.Prime
	n     int
	rng   *rand.Rand
	basis field.Rows
}

// generate makes this the algebra of the matrices that random returns, which include the identity in their span.
//
// Each round adds one of those and some products of random members, so the dimension can double.
// A round that adds nothing shows that the space is closed, but for a chance of about 1/p.
func (a *algebra) generate(random func() field.Rows) {
	whole := a.n * a.n
	a.basis = field.Rows{slices.Concat(field.Identity(a.n)...)}
	for before := 0; before < len(a.basis) && len(a.basis) < whole; {
		before = len(a.basis)
		count := min(before, whole-before)
		memory.Require(8 * 4 * float64(before+count) * float64(whole))
		// All pairs of a few factors give as many independent products as fresh factors would.
		side := 1
		for side*side < count {
			side++
		}
		left, right := a.members(side), a.members(side)
		a.basis = append(a.basis, slices.Concat(random()...))
		for i := range count {
			a.basis = append(a.basis, slices.Concat(a.prime.Product(a.run, left[i/side], right[i%side])...))
		}
		a.basis, _ = a.prime.Echelon(a.run, a.basis, false)
	}
}

// members returns random ones, as square matrices.
func (a *algebra) members(count int) (out []field.Rows) {
	for _, entries := range a.prime.Product(a.run, randomRows(a.prime, count, len(a.basis), a.rng), a.basis) {
		out = append(out, a.square(entries))
	}
	return out
}

func (a *algebra) square(entries []uint64) field.Rows {
	return slices.Collect(slices.Chunk(entries, a.n))
}

// semisimple applies Dickson's criterion, which holds for primes above n.
func (a *algebra) semisimple() bool {
	if len(a.basis) == a.n*a.n {
		return true
	}
	transposes := make(field.Rows, len(a.basis))
	for i, entries := range a.basis {
		transposes[i] = slices.Concat(a.square(entries).T()...)
	}
	return a.prime.Rank(a.run, a.prime.Product(a.run, a.basis, transposes.T())) == len(a.basis)
}
