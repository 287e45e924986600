// Package blowup decides whether a packing over GF(p) is feasible.
//
// A packing with the denominator d is feasible just if some blow-up, of a size that is a multiple of
// d, has independent vectors (King's criterion for semistability). A random one does, and otherwise its
// Wong sequence leads to a violated subspace (Ivanyos, Qiao and Subrahmanyam). A packing with a long
// denominator is written as a mixture of packings with short ones.
package blowup

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
)

const (
	// MaxOrder is the greatest order of a blow-up: a second or two of elimination, and minutes in the checker.
	MaxOrder = 4096
	// maxBitOrder is the same over GF(2), where both pack the rows into bits.
	maxBitOrder = 4 * MaxOrder
	// lastTries is the number of tries in the largest extension that fits. One whose determinant is
	// irreducible succeeds more than once in four, even over GF(2).
	lastTries = 12
)

// Family is a list of subspaces of GF(p)ⁿ, each with independent rows.
type Family struct {
	Prime field.Prime
	N     int
	Spans []field.Rows
	Run   *run.Run
	Rng   *rand.Rand
}

// Packing gives subspace k the share Counts[k]/Denominator.
type Packing struct {
	Prime       field.Prime
	N           int
	Spans       []field.Rows // each with independent rows
	Counts      []int
	Denominator int
}

// Decide is Family.Decide for one packing.
func (q Packing) Decide(r *run.Run, rng *rand.Rand) (*Proof, field.Rows) {
	return Family{q.Prime, q.N, q.Spans, r, rng}.Decide(q.Counts, q.Denominator)
}

// Proof shows a packing feasible. Mix[k] holds at least x_k·Size vectors of length Size, and
// the products v ⊗ w, for v in Spans[k] and w in Mix[k], are independent. Those with v in a
// subspace X lie in X ⊗ GF(p)^Size, so counting them gives the inequality of X.
type Proof struct {
	Prime field.Prime
	Size  int
	Mix   []field.Rows
}

// Decide returns a proof that counts/grid is feasible, or else a violated subspace. It returns neither
// if the blow-up would be too large.
func (f Family) Decide(counts []int, grid int) (*Proof, field.Rows) {
	if grid > MaxOrder/f.N {
		return nil, nil
	}
	room := MaxOrder / (grid * f.N)
	if f.Prime == 2 {
		room = maxBitOrder / (grid * f.N)
	}
	// Feasibility does not change under field extension, and a field of 16n elements is nearly
	// always large enough. A larger blow-up is needed only in rare cases, whatever the field.
	enough := 1
	for size := uint64(f.Prime); size < uint64(16*f.N); size *= uint64(f.Prime) {
		enough++
	}
	for attempt, tries := 0, 0; tries < lastTries; attempt++ {
		growth := 1 << min(attempt/2, 20)
		if growth >= room {
			growth, tries = room, tries+1
		}
		degree := min(growth, enough)
		proof := f.random(counts, grid, degree, growth/degree)
		shrunk := f.wong(proof)
		if len(shrunk) == 0 {
			return proof, nil
		}
		if q := f.Inequality(shrunk); load(q, counts) > grid*q.Size {
			return nil, shrunk
		}
	}
	return nil, nil
}

// Trim returns a proof for as much of counts/grid as one random blow-up holds. The subspaces that come
// first lose the least.
func (f Family) Trim(counts []int, grid int) *Proof {
	proof := f.random(counts, grid, 1, 1)
	s := newSystem(f, f.N, f.Spans, proof)
	col := 0
	for k, span := range f.Spans {
		proof.Mix[k] = slices.DeleteFunc(proof.Mix[k], func([]uint64) bool {
			from, _ := slices.BinarySearch(s.pivots, col)
			col += len(span)
			to, _ := slices.BinarySearch(s.pivots, col)
			return to-from < len(span)
		})
	}
	return proof
}

// random returns a candidate for a proof, drawn from the extension of the given degree.
func (f Family) random(counts []int, grid, degree, copies int) *Proof {
	proof := &Proof{f.Prime, grid * degree * copies, make([]field.Rows, len(counts))}
	modulus := irreducible(f.Prime, degree, f.Rng)
	for k, count := range counts {
		if count == grid {
			proof.Mix[k] = field.Identity(proof.Size)
		} else {
			proof.Mix[k] = randomMatrix(f.Prime, count*copies, grid*copies, modulus, f.Rng)
		}
	}
	return proof
}

// wong returns the limit of the second Wong sequence: it divides out the vectors that take part in
// a dependence, until the blow-up of the quotient has none.
func (f Family) wong(b *Proof) (shrunk field.Rows) {
	p, spans := f.Prime, f.Spans
	axes := field.Identity(f.N) // those of the quotient
	for len(axes) > 0 {
		s := newSystem(f, len(axes), spans, b)
		if len(s.pivots) == s.unknowns {
			break
		}
		var found field.Rows
		var pivots []int
		for before := -1; len(found) > before; {
			before = len(found)
			kernel := s.randomKernelVector(f.Rng)
			for k, span := range spans {
				sums := field.NewRows(len(b.Mix[k]), len(axes))
				for _, sum := range sums {
					p.Combine(sum, kernel, span)
					kernel = kernel[len(span):]
				}
				found = append(found, sums...)
			}
			found, pivots = p.Echelon(f.Run, found, true)
		}
		shrunk = append(shrunk, p.Product(f.Run, found, axes)...)
		axes = axes.Pick(field.Complement(pivots, len(axes)))
		spans = f.quotients(spans, found, pivots)
	}
	return shrunk
}

// quotients returns a basis of each span modulo a subspace in reduced echelon form.
func (f Family) quotients(spans []field.Rows, subspace field.Rows, pivots []int) []field.Rows {
	all, out := f.Prime.Modulo(f.Run, slices.Concat(spans...), subspace, pivots), make([]field.Rows, len(spans))
	for k, span := range spans {
		out[k], _ = f.Prime.Echelon(f.Run, all[:len(span)], false)
		all = all[len(span):]
	}
	return out
}

// Inequality returns that of the span of some vectors.
func (f Family) Inequality(vectors field.Rows) simplex.Inequality {
	subspace, pivots := f.Prime.Echelon(f.Run, vectors.Clone(), true)
	q := simplex.Inequality{Size: len(subspace)}
	for k, rest := range f.quotients(f.Spans, subspace, pivots) {
		q.Meets = append(q.Meets, len(f.Spans[k])-len(rest))
	}
	return q
}

// whole returns the inequality of the whole space.
func (f Family) whole() simplex.Inequality {
	q := simplex.Inequality{Size: f.N}
	for _, span := range f.Spans {
		q.Meets = append(q.Meets, len(span))
	}
	return q
}

func load(q simplex.Inequality, counts []int) (sum int) {
	for k, count := range counts {
		sum += count * q.Meets[k]
	}
	return sum
}
