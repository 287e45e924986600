package direct

import (
	"math/rand/v2"

	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// Doubled is the Skew of the planes S_k ⊗ w in Kⁿ ⊗ K², with two random vectors w for each plane S_k.
// A direct sum of them is a fractional matching, in which each counts one half. A largest one is optimal.
type Doubled[E scalar.Element] struct {
	planes Family[E]
	skew   *Skew[E] // coordinate j has become 2j and 2j + 1, and plane k has become 2k and 2k + 1
	rng    *rand.Rand
}

// NewDoubled draws the matrix of a family of planes.
func NewDoubled[E scalar.Element](r *run.Run, planes Family[E], rng *rand.Rand) *Doubled[E] {
	f := planes.Field
	copies := Family[E]{Field: f, N: 2 * planes.N}
	for _, plane := range planes.Spans {
		for range 2 {
			slope := f.Random(rng)
			copies.Spans = append(copies.Spans, Span[E]{tensor(f, plane[0], slope), tensor(f, plane[1], slope)})
		}
	}
	return &Doubled[E]{planes, NewSkew(r, copies, rng), rng}
}

// tensor returns v ⊗ (1, slope).
func tensor[E scalar.Element](f scalar.Field[E], v Vector[E], slope E) (out Vector[E]) {
	for i, j := range v.At {
		out.At = append(out.At, 2*j, 2*j+1)
		out.Value = append(out.Value, v.Value[i], f.Mul(slope, v.Value[i]))
	}
	return out
}

// Size returns twice the value of an optimal matching, or after bad luck less.
func (d *Doubled[E]) Size() int { return d.skew.Pairs() }

// Halves returns twice a matching, which uses the matrix up. Of the optimal matchings, it is one that
// fills the most of the first so many coordinates.
func (d *Doubled[E]) Halves(required int) []int {
	d.skew.Require(2 * required)
	halves := make([]int, len(d.planes.Spans))
	for _, chosen := range d.skew.Choose() {
		halves[chosen/2]++
	}
	return halves
}

// Line is the line of α·a + β·b in the plane ⟨a, b⟩, as the pair (α, β) whose first nonzero entry is 1.
// The zero pair stands for no line.
type Line[E scalar.Element] [2]E

// Crossings describes an optimal 2-cover X ⊆ Y, in a finite field and unless the draw was unlucky.
// For each plane that does not lie in Y, it returns the line in which the plane meets Y. Those lines span
// X, and together with the other planes they span Y.
//
// The covectors that vanish on Y are the limit of the second Wong sequence. It starts from the kernel
// of the matrix, finds the lines on which those covectors vanish, and goes on to the preimage of the
// lines. One random vector stands in for each subspace, so that a round costs only a product.
func (d *Doubled[E]) Crossings() []Line[E] {
	// patience is the number of rounds without a new line that end the sequence. A round misses a line
	// with a chance of about one in the order of the field.
	const patience = 3
	lines := make([]Line[E], len(d.planes.Spans))
	for idle := 0; idle < patience; {
		idle++
		for _, covector := range d.randomPreimage(lines) {
			for k, plane := range d.planes.Spans {
				if lines[k] != (Line[E]{}) {
					continue
				}
				if lines[k] = kernel(d.planes.Field, plane, covector); lines[k] != (Line[E]{}) {
					idle = 0
				}
			}
		}
	}
	return lines
}

// kernel returns the line of the plane on which a covector vanishes, or none if it vanishes on all.
func kernel[E scalar.Element](f scalar.Field[E], plane Span[E], covector []E) Line[E] {
	onA, onB := dot(f, plane[0], covector), dot(f, plane[1], covector)
	switch {
	case onB != 0:
		return Line[E]{1, f.Neg(f.Mul(onA, f.Inv(onB)))}
	case onA != 0:
		return Line[E]{0, 1}
	}
	return Line[E]{}
}

// randomPreimage returns the two halves of a random covector that the matrix maps into the lines ⊗ K².
func (d *Doubled[E]) randomPreimage(lines []Line[E]) (covectors [2][]E) {
	f, s := d.planes.Field, d.skew
	given := make([]E, s.N)
	for k, line := range lines {
		for half := 0; half < 2 && line != (Line[E]{}); half++ {
			share := f.Random(d.rng)
			for side, v := range d.planes.Spans[k] {
				factor := f.Mul(share, line[side])
				for i, j := range v.At {
					given[2*j+half] = f.Add(given[2*j+half], f.Mul(factor, v.Value[i]))
				}
			}
		}
	}
	// The tableau takes the image in the basic coordinates, and the covector itself in the others.
	for j, basic := range s.basic {
		if !basic {
			given[j] = f.Random(d.rng)
		}
	}
	solved := s.times(Sparse(given))
	for j, basic := range s.basic {
		if !basic {
			solved[j] = given[j]
		}
		covectors[j%2] = append(covectors[j%2], solved[j])
	}
	return covectors
}
