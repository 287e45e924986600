// Package lifting finds the rational subspace that a subspace modulo a prime comes from.
//
// The subspace X is the span of the rows of [I −N], in suitable coordinates. Modulo X, a subspace S of
// the family becomes M = S_free + S_pivots·N. Some rows of M, its tails, are independent, and the
// others, its heads, satisfy M_heads + C·M_tails = 0. If these equations leave X no freedom to move,
// Hensel's lemma gives N and each C one p-adic digit at a time, and continued fractions turn those
// into rationals. The rows of [I C] then say which vectors of S lie in X.
package lifting

import (
	"cmp"
	"math/rand/v2"
	"reflect"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// Step is a subspace modulo a prime, with the linear equations for a change of it.
//
// A change δN must send each head into the span of its tails. Some heads form a basis of X, so the
// unknowns are the combinations of tails to which those go. The other heads give the equations.
type Step struct {
	run          *run.Run
	prime        field.Prime
	span         field.Rows // X in reduced echelon form
	pivots, free []int
	contacts     []*contact // by rising number of tails

	basis, others []head
	loose         int        // the number of axes that complete the heads to a basis of X
	inverse       field.Rows // of that basis
	relations     field.Rows // the other heads in that basis
	offsets       []int      // the first unknown of each head of the basis, and then their number

	equations []equation // independent ones
	matrix    field.Rows // their coefficients

	expansion *expansion // nil until lifting begins
}

// contact is a subspace of the family that meets X in more than the dimensions force.
type contact struct {
	owner        int
	heads, tails []int      // rows of the subspace
	columns      []int      // those in which the tails make an invertible matrix
	minor        field.Rows // its inverse
	reduced      field.Rows // minor·M_tails
	factors      field.Rows // C
	inside       field.Rows // the intersection, in the coordinates of X
}

// head is a row of the intersection of a contact.
type head struct{ contact, row int }

// equation says that one of the other heads is zero, modulo its tails, in one column.
type equation struct{ other, column int }

// Linearize takes the family and a proper subspace, each with independent rows, modulo a prime below
// field.FastLimit. If one of the earlier steps is that subspace, it returns that one.
func Linearize(r *run.Run, p field.Prime, spans []field.Rows, subspace field.Rows, earlier []*Step) *Step {
	s := &Step{run: r, prime: p}
	s.span, s.pivots = p.Echelon(r, subspace.Clone(), true)
	for _, step := range earlier {
		if reflect.DeepEqual(step.span, s.span) {
			return step
		}
	}
	s.free = field.Complement(s.pivots, subspace.Cols())
	images := p.Modulo(r, slices.Concat(spans...), s.span, s.pivots)
	for k, span := range spans {
		s.addContact(k, span, images[:len(span)])
		images = images[len(span):]
	}
	slices.SortStableFunc(s.contacts, func(a, b *contact) int { return cmp.Compare(len(a.tails), len(b.tails)) })
	s.chooseBasis()
	if s.loose == 0 && s.unknowns() > 0 {
		s.chooseEquations()
	}
	return s
}

func (s *Step) addContact(owner int, span, image field.Rows) {
	p, c := s.prime, &contact{owner: owner}
	c.tails, c.columns = p.Independent(s.run, image.Clone())
	if len(c.tails) == len(span) || len(c.tails) == len(s.free) {
		return
	}
	c.heads = field.Complement(c.tails, len(span))
	c.minor, _ = p.Inverse(s.run, image.Pick(c.tails).PickColumns(c.columns))
	c.reduced = p.Product(s.run, c.minor, image.Pick(c.tails))
	c.factors = p.Negated(p.Product(s.run, image.Pick(c.heads).PickColumns(c.columns), c.minor))
	c.inside = span.Pick(c.heads).PickColumns(s.pivots)
	p.AddProduct(s.run, c.inside, c.factors, span.Pick(c.tails).PickColumns(s.pivots))
	s.contacts = append(s.contacts, c)
}

// chooseBasis prefers heads with few tails, which bring few unknowns.
func (s *Step) chooseBasis() {
	var heads []head
	var vectors field.Rows
	for i, c := range s.contacts {
		for row := range c.heads {
			heads = append(heads, head{i, row})
		}
		vectors = append(vectors, c.inside...)
	}
	vectors = append(vectors, field.Identity(len(s.pivots))...)
	chosen, _ := s.prime.Independent(s.run, vectors.Clone())
	s.offsets = []int{0}
	for _, i := range chosen {
		if i >= len(heads) {
			s.loose++
			continue
		}
		s.offsets = append(s.offsets, s.unknowns()+len(s.contacts[heads[i].contact].tails))
		s.basis = append(s.basis, heads[i])
	}
	rest := field.Complement(chosen, len(heads))
	for _, i := range rest {
		s.others = append(s.others, heads[i])
	}
	s.inverse, _ = s.prime.Inverse(s.run, vectors.Pick(chosen))
	s.relations = s.prime.Product(s.run, vectors.Pick(rest), s.inverse)
}

func (s *Step) unknowns() int { return s.offsets[len(s.offsets)-1] }

// chooseEquations gathers equations in batches, until they fix every unknown or none is left.
func (s *Step) chooseEquations() {
	p, unknowns := s.prime, s.unknowns()
	memory.Require(48 * float64(unknowns) * float64(unknowns))
	var tails field.Rows
	first := make([]int, len(s.contacts)) // the place of each contact in tails
	for i, h := range s.basis {
		if i == 0 || h.contact != s.basis[i-1].contact {
			first[h.contact] = len(tails)
			tails = append(tails, s.contacts[h.contact].reduced...)
		}
	}
	thin := func() {
		kept, _ := p.Independent(s.run, s.matrix.Clone())
		for i, row := range kept {
			s.matrix[i], s.equations[i] = s.matrix[row], s.equations[row]
		}
		s.matrix, s.equations = s.matrix[:len(kept)], s.equations[:len(kept)]
	}
	var columns []int
	var remainders field.Rows // of the tails modulo those of the current contact, by column
	for other, h := range s.others {
		s.run.Check()
		if c := s.contacts[h.contact]; other == 0 || h.contact != s.others[other-1].contact {
			columns = field.Complement(c.columns, len(s.free))
			remainders = p.Modulo(s.run, tails, c.reduced, c.columns).T()
		}
		var involved []int // the heads of the basis that bring unknowns to this one
		for i, factor := range s.relations[other] {
			if factor != 0 && s.offsets[i] < s.offsets[i+1] {
				involved = append(involved, i)
			}
		}
		for at, column := range columns {
			var row []uint64
			for _, i := range involved {
				part := remainders[at][first[s.basis[i].contact]:][:s.offsets[i+1]-s.offsets[i]]
				if field.Lead(part) == len(part) {
					continue
				}
				if row == nil {
					row = make([]uint64, unknowns)
					s.matrix, s.equations = append(s.matrix, row), append(s.equations, equation{other, column})
				}
				p.Axpy(s.relations[other][i], part, row[s.offsets[i]:])
			}
		}
		if len(s.matrix) >= 2*unknowns {
			if thin(); s.Rigid() {
				return
			}
		}
	}
	thin()
}

// Rigid reports whether the subspace cannot move, even to first order, and keep its intersections.
func (s *Step) Rigid() bool { return s.loose == 0 && len(s.equations) == s.unknowns() }

// Smooth reports whether the step is rigid, and none of its equations is redundant. Hensel's lemma then gives a
// p-adic subspace with the same intersections, so its inequality holds over Q without any digit being computed.
func (s *Step) Smooth() bool {
	count := 0
	for _, h := range s.others {
		count += len(s.free) - len(s.contacts[h.contact].tails)
	}
	return s.Rigid() && count == s.unknowns()
}

// Move takes a random first-order move φ: X → V/X of a step that is not rigid. It returns the kernel
// of φ, and the sum of X and the image. Their dimensions add up to twice that of X, and their
// intersections with any subspace of the family to at least twice that of X.
func (s *Step) Move(rng *rand.Rand) (smaller, larger field.Rows) {
	p, d := s.prime, len(s.pivots)
	random := func(v []uint64) []uint64 {
		for j := range v {
			v[j] = rng.Uint64N(uint64(p))
		}
		return v
	}
	images := field.NewRows(d, len(s.free))
	for _, image := range images[d-s.loose:] {
		random(image)
	}
	if s.loose == 0 {
		kernel, u := p.Annihilator(s.run, s.matrix, s.unknowns()), make([]uint64, s.unknowns())
		p.Combine(u, random(make([]uint64, len(kernel))), kernel)
		s.addTails(images, u)
	}
	move := p.Product(s.run, s.inverse, images)
	smaller = p.Product(s.run, p.Annihilator(s.run, move.T(), d), s.span)
	image, _ := p.Echelon(s.run, move, false)
	return smaller, slices.Concat(s.span, p.Product(s.run, image, field.Identity(s.span.Cols()).Pick(s.free)))
}

// addTails adds to the image of each head of the basis the combination of tails that u gives it.
func (s *Step) addTails(images field.Rows, u []uint64) {
	for i, h := range s.basis {
		s.prime.Combine(images[i], u[s.offsets[i]:], s.contacts[h.contact].reduced)
	}
}

// solve returns the δN that takes inside·δN + residual into the span of the tails, for each contact, if
// any does. The step is rigid, and solver is the inverse of its matrix.
func (s *Step) solve(solver field.Rows, residuals []field.Rows) field.Rows {
	p := s.prime
	pick := func(heads []head) (rows field.Rows) {
		for _, h := range heads {
			rows = append(rows, residuals[h.contact][h.row])
		}
		return rows
	}
	images, errors := p.Negated(pick(s.basis)), pick(s.others).Clone()
	p.AddProduct(s.run, errors, s.relations, images)
	for other, h := range s.others {
		c := s.contacts[h.contact]
		p.Combine(errors[other], p.Negated(errors[other : other+1].PickColumns(c.columns))[0], c.reduced)
	}
	right, u := make([]uint64, s.unknowns()), make([]uint64, s.unknowns())
	for i, e := range s.equations {
		right[i] = p.Neg(errors[e.other][e.column])
	}
	p.Apply(u, solver, right, nil)
	s.addTails(images, u)
	return p.Product(s.run, s.inverse, images)
}
