package core

import (
	"errors"
	"fmt"
	"math/big"

	"hitsub/core/internal/extension"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// This file has the fields beyond Q and GF(p). An entry over GF(pᵈ) is one integer, whose digits are its
// coefficients, and the options name the field. An entry over a number field is d numbers, and the problem
// names the field. Complex entries are those of Q(i).

// checkField returns an error unless Field and Modulus name a finite field, or are both zero.
func (o Options) checkField() error {
	if o.Field >= field.Limit {
		return fmt.Errorf("field is %d; it must be a prime, or a power of one, below 2^62", o.Field)
	}
	switch p, degree := extension.PrimePower(o.Field); {
	case o.Field != 0 && degree == 0:
		return fmt.Errorf("field is %d, which is not a prime or a power of one", o.Field)
	case degree <= 1 && o.Modulus != 0:
		return fmt.Errorf("modulus is %d, but it applies only where field is a power of a prime, such as 16", o.Modulus)
	case degree <= 1:
		return nil
	case o.Modulus == 0:
		return fmt.Errorf("field is %d, which is not a prime, so it needs a modulus: an irreducible polynomial of degree %d over GF(%d), "+
			"with its coefficients as digits in base %[3]d, such as %d", o.Field, degree, p, extension.SomeModulus(p, degree))
	default:
		_, err := extension.NewFinite(p, degree, o.Modulus)
		return err
	}
}

// prime returns the characteristic of the field that checked options name, or 0.
func (o Options) prime() field.Prime {
	if o.Modulus == 0 {
		return field.Prime(o.Field)
	}
	p, _ := extension.PrimePower(o.Field)
	return p
}

// AddAlgebraic is Add over the number field of a root t of the modulus, which has its coefficients from the
// constant on. Each entry is a run of numbers in values, the coefficients of 1, t, t², ….
func (p *Problem) AddAlgebraic(modulus Numbers, widths []int, values Numbers) error {
	k := p.algebraic
	if given, divisor := integer.Integers(modulus.Values()); divisor.BitLen() > 1 || !k.Equal(&extension.Field{Modulus: given}) {
		var err error
		if k, err = extension.NewAlgebraic(modulus.Values()); err != nil {
			return err
		}
	}
	return p.add(widths, values, false, k)
}

// IsAlgebraic reports whether the subspaces came from AddAlgebraic.
func (p *Problem) IsAlgebraic() bool { return p.algebraic != nil }

// IsGaussian reports whether the entries are those of Q(i), each as a real part and an imaginary part.
func (p *Problem) IsGaussian() bool { return p.algebraic.Equal(extension.Gaussian()) }

// extension returns the field in which exact entries lie, or nil if that is Q or GF(p). The options are checked.
func (p *Problem) extension(o Options) *extension.Field {
	switch {
	case o.Modulus != 0:
		prime, degree := extension.PrimePower(o.Field)
		k, _ := extension.NewFinite(prime, degree, o.Modulus)
		return k
	case p.complex:
		return extension.Gaussian()
	}
	return p.algebraic
}

// checkElements returns an error unless exact entries are elements of the field that the options name.
func (p *Problem) checkElements(o Options) error {
	if o.Field != 0 && p.stride() != p.n {
		return errors.New("field names a finite field, in which complex and algebraic entries have no value")
	}
	for i := 0; o.Modulus != 0 && i < p.values.Len(); i++ {
		if p.values.Floats[i] == 0 && p.values.Exact == nil {
			continue
		}
		if q := p.values.Rational(i); !q.IsInt() || !q.Num().IsUint64() || q.Num().Uint64() >= o.Field {
			return fmt.Errorf("%s is %s; an element of GF(%d) is an integer from 0 to %d, whose digits in base %d are its coefficients",
				p.entry(i), describe(p.values, i), o.Field, o.Field-1, o.prime())
		}
	}
	return nil
}

// vectorsOver returns multiples of the vectors of subspace i with integer coefficients. k is the problem's extension.
func (p *Problem) vectorsOver(k *extension.Field, i int) (rows integer.Rows) {
	for at := p.start[i] * p.stride(); at < p.start[i+1]*p.stride(); at += p.stride() {
		v, _ := integer.Integers(p.values.Slice(at, at+p.stride()).Values())
		if k.Prime != 0 {
			v = k.FromDigits(v)
		}
		rows = append(rows, v)
	}
	return rows
}

// extensionFamily is a family over an extension, restricted to its prime field.
type extensionFamily struct {
	field      *extension.Field
	restricted exactFamily
}

func (f extensionFamily) dim(k int) int { return len(f.restricted[k]) / f.field.Degree() }

// readExactly reads subspaces that are given by vectors for the exact engine, in any field.
func (p *Problem) readExactly(r *run.Run, o Options) (family, error) {
	k := p.extension(o)
	if k == nil {
		return p.readExact(r, o)
	}
	n, vectors := float64(p.n*k.Degree()), float64(p.start[p.Len()]*k.Degree())
	if n > MaxDimension {
		return nil, &TooLarge{Reason: fmt.Sprintf("the dimension %d times the degree %d of the field is above the limit of %d", p.n, k.Degree(), MaxDimension)}
	}
	if err := checkExactSize(n, vectors*n); err != nil {
		return nil, err
	}
	z, f := &integer.Ring{Prime: k.Prime, Run: r}, extensionFamily{k, make(exactFamily, p.Len())}
	for i := range f.restricted {
		f.restricted[i] = k.Span(z, p.vectorsOver(k, i))
		for _, v := range f.restricted[i] {
			z.Normalize(v)
		}
	}
	return f, nil
}

// closedFlag is the flag of a result over an extension.
type closedFlag struct {
	field *extension.Field
	extension.Flag
}

func (f extensionFamily) solve(r *run.Run, into *Result) {
	p, k := into.problem, f.field
	answer, live := f.restricted.propose(r, into, p.n*k.Degree())
	demand := extension.Demand{Spans: f.restricted, Needs: integer.Zeros(p.Len())}
	for i, subspace := range live {
		demand.Needs[subspace] = new(big.Rat).Sub(p.Weights.Rational(subspace), answer.Y[i])
	}
	search := r
	if r.Ended() != Optimal {
		search = r.Unlimited().Within(graceSeconds)
	}
	z := &integer.Ring{Prime: k.Prime, Run: r.Unlimited()}
	h, status := k.Close(z, search, demand, answer.Flag, answer.Multipliers, into.options.Random())
	if into.Status == Optimal {
		into.Status = status
	}
	into.exact, into.closed = &answer, &closedFlag{k, h.Flag}
	into.setPieces(h.Dims, h.Meets)
	into.setExactBounds(f, live, h.Multipliers, answer.X, answer.Y)
}
