package core

import (
	"hitsub/core/internal/direct"
	"hitsub/core/internal/exact"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
	"hitsub/core/internal/whole"
)

// This file serves the applications that do linear algebra of their own on the subspaces.

// Whole returns the subspaces as sparse integer vectors. It returns nil if they are floats that only
// approximate what they mean, and then Subspaces.Floats has them.
func (p *Problem) Whole(r *run.Run, o Options) (*whole.Family, error) {
	if err := p.checkEntries(o); err != nil {
		return nil, err
	}
	family := &whole.Family{N: p.n, Prime: o.prime()}
	sets, areSets, err := p.asSets(o)
	switch {
	case err != nil:
		return nil, err
	case areSets:
		for _, axes := range sets {
			family.AddAxes(axes)
		}
		return family, nil
	case !o.IsExact() && !p.IsExact(o):
		return nil, nil
	}
	family.Extension = p.extension(o)
	z := &integer.Ring{Prime: family.Prime, Run: r.Unlimited()}
	for k := range p.Len() {
		if family.Extension != nil {
			family.Add(z, p.vectorsOver(family.Extension, k))
			continue
		}
		vectors := make(integer.Rows, p.Width(k))
		for i := range vectors {
			if vectors[i], err = p.vector(p.start[k]+i, o.Field); err != nil {
				return nil, err
			}
		}
		family.Add(z, vectors)
	}
	return family, nil
}

// Floats returns the subspaces as the float engine has read them, with its tolerance, if Problem.Whole has none.
func (s *Subspaces) Floats(o Options) direct.Family[complex128] {
	f := s.family.(floatFamily)
	out := direct.Family[complex128]{Field: scalar.NewFloats(o.noise().Tol), N: s.problem.n}
	for k := range f.Len() {
		var rows [][]complex128
		for i := range f.Dim(k) {
			rows = append(rows, s.problem.complexVector(f.Span(k).Row(i)))
		}
		out.Spans = append(out.Spans, direct.Basis(rows, f.dim(k)))
	}
	return out
}

// complexVector returns the vector that a row of floats stands for.
func (p *Problem) complexVector(row []float64) []complex128 {
	v := make([]complex128, p.n)
	for j := range v {
		if p.complex {
			v[j] = complex(row[2*j], row[2*j+1])
		} else {
			v[j] = complex(row[j], 0)
		}
	}
	return v
}

// Pieces returns, from a proof in floats, the sum of the pieces of each subspace, in the coordinates of
// the flag. Each of its vectors lies within one block.
func (r *Result) Pieces() direct.Family[complex128] {
	g, _ := r.Graded()
	width := r.problem.stride() / r.problem.n
	out := direct.Family[complex128]{Field: scalar.NewFloats(r.Float.Tol), N: r.problem.n}
	for k := range g.Moved.Len() {
		var span direct.Span[complex128]
		blocks, _ := r.pieces.Column(k)
		for _, b := range blocks {
			var rows [][]complex128
			for i := g.Moved.Start[k]; i < g.Moved.Start[k+1]; i++ {
				if g.Jump[i] == b {
					row := r.problem.complexVector(g.Moved.Vectors.Row(i))
					clear(row[:g.Cuts[b]/width])
					rows = append(rows, row)
				}
			}
			span = append(span, direct.Basis(rows, len(rows)/width)...)
		}
		out.Spans = append(out.Spans, span)
	}
	return out
}

// ExactFlag returns the flag of an exact proof about subspaces that are not coordinate ones.
// Over an extension, it has the coefficients as coordinates.
func (r *Result) ExactFlag() integer.Flag {
	if r.closed != nil {
		return r.closed.field.OverF(r.closed.Flag)
	}
	return r.exact.Flag
}

// Proved returns the result of an exact answer that an application has found, for the problem's
// Whole family and for its weights and capacities.
func (p *Problem) Proved(r *run.Run, o Options, family *whole.Family, answer exact.Answer, status Status) (*Result, error) {
	q, err := p.withLists(p.Weights, p.Capacities, o.IsExact())
	if err != nil {
		return nil, err
	}
	result := &Result{problem: q, options: o, Rounded: !o.IsExact()}
	if result.Rounded {
		result.problem, result.options.Exact = q.With(q.Weights.Simplest(), q.Capacities.Simplest()), true
	}
	result.setExactFlag(&answer)
	f, all := make(exactFamily, p.Len()), make([]int, p.Len())
	for k := range f {
		f[k], all[k] = family.Spans[k].Rows, k
	}
	result.setExactBounds(f, all, answer.Multipliers, answer.X, answer.Y)
	if result.Rounded {
		result.roundBounds()
	}
	result.Status = status
	result.History, result.Message = r.Close(result.Lower(), result.Upper()), result.describe()
	return result, nil
}
