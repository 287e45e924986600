package lifting

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// expansion holds the digits of N and of each C that are known so far.
type expansion struct {
	*Step
	solver  field.Rows // the inverse of the matrix of the step
	count   int        // of digits
	n       field.Rows // N, by rows of digits
	recent  backwards  // the columns of N
	series  []*series  // by contact
	hardest int        // the matrix that failed to become rational the last time
	longest int        // the bits of an entry of the family
	due     int        // the count at which to look for fractions again
	holds   bool       // the equations hold to the last digit
	found   *Subspace
}

// series is the state of one contact.
type series struct {
	*contact
	atPivots, atFree signed     // the subspace
	image, equation  carries    // of M, and of M_heads + C·M_tails
	c                field.Rows // C, by rows of digits
	first            field.Rows // the columns of the lowest digit of M_tails
	later            backwards  // the columns of its other digits
}

// Lift returns the rational subspace that reduces to a rigid step and meets the family in the same
// dimensions. It returns nil if there is none, which means that the prime is unlucky.
func (s *Step) Lift(r *run.Run, spans []integer.Rows) *Subspace {
	return s.LiftWithin(r, spans, math.MaxInt)
}

// LiftWithin is Lift, but also returns nil if that takes more than so many digits. A later call goes on from
// there, unless the run has halted meanwhile.
func (s *Step) LiftWithin(r *run.Run, spans []integer.Rows, digits int) *Subspace {
	if s.run = r; s.expansion == nil {
		s.expansion = s.expand(spans)
	}
	e := s.expansion
	// A rigid subspace solves a linear system of at most about this order, with entries like those of the
	// family. A fraction needs twice its length.
	n := s.span.Cols()
	maxBits := 1000 + 4*n*n*(e.longest+bits.Len(uint(n)))
	for digits = min(digits, maxBits/bits.Len64(uint64(s.prime))); e.holds && e.found == nil && e.count < digits; {
		if e.count%256 == 0 { // asking the system takes a millisecond
			memory.Require(e.bytes())
		}
		e.gather()
		e.accept(e.next())
	}
	if e.found != nil {
		e.series, e.solver = nil, nil
	}
	return e.found
}

// expand returns the expansion with its lowest digit.
func (s *Step) expand(spans []integer.Rows) *expansion {
	e := &expansion{Step: s, n: make(field.Rows, len(s.pivots)), due: 1}
	e.solver, _ = s.prime.Inverse(s.run, s.matrix)
	var factors []field.Rows
	for _, c := range s.contacts {
		span := spans[c.owner]
		t := &series{
			contact: c, atPivots: newSigned(s.prime, span, s.pivots), atFree: newSigned(s.prime, span, s.free),
			image: newCarries(len(span), len(s.free)), equation: newCarries(len(c.heads), len(s.free)),
			c: make(field.Rows, len(c.heads)),
		}
		e.series, factors, e.longest = append(e.series, t), append(factors, c.factors), max(e.longest, span.BitLen())
	}
	e.gather()
	e.accept(s.prime.Negated(s.span.PickColumns(s.free)), factors)
	return e
}

// bytes returns about the memory that the digits take, with their room to grow.
func (e *expansion) bytes() float64 {
	entries := 2 * len(e.pivots) * len(e.free)
	for _, t := range e.series {
		entries += len(t.tails) * (len(t.heads) + len(e.free))
	}
	return 16 * float64(entries) * float64(e.count)
}

// gather adds to the carries all the terms of the next digit that hold no new digit of N or C.
func (e *expansion) gather() {
	e.each(func(t *series, _ int) {
		t.image.add(t.atFree.plus, e.count*len(e.free), false)
		t.image.add(t.atFree.minus, e.count*len(e.free), true)
		t.atPivots.addProduct(t.image, len(e.pivots), e.recent.Rows)
		t.equation.addProduct(t.c, len(t.tails), t.later.Rows, false)
	})
}

func (e *expansion) each(work func(t *series, i int)) {
	products := 0
	for _, t := range e.series {
		products += len(e.free) * (len(t.image)*len(e.pivots) + len(t.heads)*t.c.Cols())
	}
	e.run.Check()
	e.run.Each(len(e.series), e.prime.Flops(products), func(i int) { work(e.series[i], i) })
}

// next returns the next digits of N and of each C.
func (e *expansion) next() (digit field.Rows, factors []field.Rows) {
	p, residuals := e.prime, make([]field.Rows, len(e.series))
	e.each(func(t *series, i int) {
		image := t.image.digit(p, false)
		residuals[i] = t.equation.digit(p, false)
		for row, h := range t.heads {
			p.Axpy(1, image[h], residuals[i][row])
		}
		p.AddProduct(nil, residuals[i], t.factors, image.Pick(t.tails))
	})
	digit, factors = e.solve(e.solver, residuals), make([]field.Rows, len(e.series))
	e.each(func(t *series, i int) {
		left := residuals[i].PickColumns(t.columns)
		p.AddProduct(nil, left, t.inside, digit.PickColumns(t.columns))
		factors[i] = p.Negated(p.Product(nil, left, t.minor))
	})
	return digit, factors
}

// accept takes in the next digits. Now and then it looks whether they make fractions.
func (e *expansion) accept(digit field.Rows, factors []field.Rows) {
	columns, holds := digit.T(), make([]bool, len(e.series))
	e.each(func(t *series, i int) {
		t.atPivots.addProduct(t.image, 0, columns)
		image := t.image.digit(e.prime, true)
		tails := image.Pick(t.tails).T()
		t.equation.add(image.Pick(t.heads), 0, false)
		t.equation.addProduct(t.factors, 0, tails, false)
		if e.count == 0 {
			t.first = tails
		} else {
			t.equation.addProduct(factors[i], 0, t.first, false)
			t.later.prepend(tails)
		}
		appendDigit(t.c, factors[i])
		holds[i] = !slices.ContainsFunc(t.equation.digit(e.prime, true), func(row []uint64) bool { return slices.Max(row) > 0 })
	})
	appendDigit(e.n, digit)
	e.recent.prepend(columns)
	e.count++
	if e.holds = !slices.Contains(holds, false); e.holds && e.count == e.due {
		e.due, e.found = e.due+1+e.due/8, e.reconstruct()
	}
}

// reconstruct returns the subspace, if the digits so far prove it.
//
// With their denominators cleared, the equations are integers that vanish modulo a power of the prime.
// If the fractions are so short that these integers are below that power, they vanish.
func (e *expansion) reconstruct() *Subspace {
	modulus := new(big.Int).Exp(new(big.Int).SetUint64(uint64(e.prime)), big.NewInt(int64(e.count)), nil)
	matrices := []field.Rows{e.n}
	for _, t := range e.series {
		matrices = append(matrices, t.c)
	}
	found, z := make([]rational, len(matrices)), &integer.Ring{Run: e.run}
	for range matrices {
		var ok bool
		if found[e.hardest], ok = e.rational(z, matrices[e.hardest], modulus); !ok {
			return nil
		}
		e.hardest = (e.hardest + 1) % len(matrices)
	}
	terms := 2 * bits.Len(uint(e.span.Cols()))
	for _, c := range found[1:] {
		if found[0].bitLen()+c.bitLen()+e.longest+terms >= modulus.BitLen() {
			return nil
		}
	}
	return &Subspace{step: e.Step, n: found[0], c: found[1:]}
}

// rational is a matrix over one denominator.
type rational struct {
	numerators  integer.Rows
	denominator *big.Int
}

func (a rational) bitLen() int { return max(a.numerators.BitLen(), a.denominator.BitLen()) }

// rational returns the short fractions that have the given digits, if there are any.
func (e *expansion) rational(z *integer.Ring, digits field.Rows, modulus *big.Int) (rational, bool) {
	width := digits.Cols() / e.count
	guess := z.NewReconstruction(modulus)
	var rows integer.Rows
	for _, row := range digits {
		v := integer.NewVector(width)
		for j := range v {
			if number(&v[j], e.prime, row, j, width); !guess.Include(&v[j]) {
				return rational{}, false
			}
		}
		rows = append(rows, v)
	}
	for _, v := range rows {
		for j := range v {
			guess.Numerator(&v[j])
		}
	}
	return rational{rows, guess.Denominator}, true
}
