// Package blowup decides whether a packing over GF(p) is feasible, by the rank of a random blow-up.
package blowup

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/run"
)

// MaxOrder is the greatest order of a blow-up: a few seconds of elimination, and a minute in the checker.
const MaxOrder = 2048

// Packing gives subspace k of GF(p)ⁿ the share Counts[k]/Denominator.
type Packing struct {
	Prime       field.Prime
	N           int
	Spans       []field.Rows // independent rows
	Counts      []int
	Denominator int
}

// Proof proves a packing feasible. Mix[k] holds at least share·Size vectors of length Size, and
// the products v ⊗ w, for v in Spans[k] and w in Mix[k], are independent. Those with v in a
// subspace X lie in X ⊗ GF(p)^Size, so counting them gives the inequality of X.
type Proof struct {
	Prime field.Prime
	Size  int
	Mix   []field.Rows
}

// Decide returns a proof that the packing is feasible, or else a violated subspace in reduced echelon
// form. It returns neither if the blow-up would be too large.
//
// For a large prime the subspace is the least one that is violated the most. That one is defined
// without any choice, so the answers modulo different primes belong to one rational subspace.
func (q Packing) Decide(r *run.Run, rng *rand.Rand) (*Proof, field.Rows) {
	// Feasibility does not change under field extension, and a field of 16n elements is nearly
	// always large enough. A larger blow-up is needed only in rare cases, whatever the field.
	degree := 1
	for size := uint64(q.Prime); size < uint64(16*q.N); size *= uint64(q.Prime) {
		degree++
	}
	for attempt := 0; ; attempt++ {
		extension, copies := 1, 1
		if attempt >= 2 {
			extension, copies = degree, attempt/2
		}
		size := q.Denominator * extension * copies
		if size*q.N > MaxOrder {
			return nil, nil
		}
		proof := &Proof{q.Prime, size, make([]field.Rows, len(q.Spans))}
		modulus := irreducible(q.Prime, extension, rng)
		for k, count := range q.Counts {
			proof.Mix[k] = randomMatrix(q.Prime, count*copies, q.Denominator*copies, modulus, rng)
		}
		shrunk := q.wong(r, proof, rng)
		if len(shrunk) == 0 {
			return proof, nil
		}
		if q.violates(shrunk) {
			return nil, shrunk
		}
	}
}

// wong returns the limit of the second Wong sequence: it divides out the vectors that take part in
// a dependence, until the blow-up of the quotient has none.
func (q Packing) wong(r *run.Run, b *Proof, rng *rand.Rand) (shrunk field.Rows) {
	p, spans := q.Prime, q.Spans
	for {
		unknowns := 0
		for k, span := range spans {
			unknowns += len(span) * len(b.Mix[k])
		}
		system, col := field.NewRows(q.N*b.Size, unknowns), 0
		for k, span := range spans {
			r.Check()
			for _, w := range b.Mix[k] {
				for _, v := range span {
					for i, a := range v {
						for j := 0; a != 0 && j < len(w); j++ {
							system[i*b.Size+j][col] = p.Mul(a, w[j])
						}
					}
					col++
				}
			}
		}
		system, pivots := p.Echelon(r, system, false)
		if len(pivots) == unknowns {
			return shrunk
		}

		var leading []int
		for before := -1; len(shrunk) > before; {
			before = len(shrunk)
			kernel := randomKernelVector(p, system, pivots, unknowns, rng)
			for k, span := range spans {
				for range b.Mix[k] {
					sum := make([]uint64, q.N)
					for _, v := range span {
						p.Axpy(kernel[0], v, sum)
						kernel = kernel[1:]
					}
					shrunk = append(shrunk, sum)
				}
			}
			shrunk, leading = p.Echelon(r, shrunk, true)
		}
		spans = make([]field.Rows, len(spans))
		for k, span := range q.Spans {
			spans[k] = quotient(p, span, shrunk, leading)
		}
	}
}

// randomKernelVector returns a nonzero solution of a system in echelon form.
func randomKernelVector(p field.Prime, system field.Rows, pivots []int, unknowns int, rng *rand.Rand) []uint64 {
	v := make([]uint64, unknowns)
	for !slices.ContainsFunc(v, func(a uint64) bool { return a != 0 }) {
		for i := range v {
			v[i] = rng.Uint64N(uint64(p))
		}
		for i, pivot := range slices.Backward(pivots) {
			v[pivot] = p.Neg(p.Dot(system[i][pivot+1:], v[pivot+1:]))
		}
	}
	return v
}

// quotient returns a basis of span modulo a subspace in reduced echelon form.
func quotient(p field.Prime, span, subspace field.Rows, pivots []int) field.Rows {
	span = span.Clone()
	for _, v := range span {
		for i, pivot := range pivots {
			p.Axpy(p.Neg(v[pivot]), subspace[i], v)
		}
	}
	span, _ = p.Echelon(nil, span, true)
	return span
}

func (q Packing) violates(subspace field.Rows) bool {
	subspace, pivots := q.Prime.Echelon(nil, subspace, true)
	load := 0
	for k, span := range q.Spans {
		load += q.Counts[k] * (len(span) - len(quotient(q.Prime, span, subspace, pivots)))
	}
	return load > q.Denominator*len(subspace)
}
