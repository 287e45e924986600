package core

import (
	"fmt"

	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// Solve returns proved bounds on the optimum, a packing and a hitting subspace.
// An error means bad input; a run that ends early has a result all the same.
func Solve(p *Problem, o Options) (*Result, error) {
	return Run(o, func(r *run.Run) (*Result, error) { return SolveWithin(r, p, o) })
}

// Run checks the options and calls work under their limits. A refusal of memory becomes an error.
func Run[R any](o Options, work func(r *run.Run) (R, error)) (result R, err error) {
	defer memory.Recover(&err)
	if err := o.Check(); err != nil {
		return result, err
	}
	r := run.New(o.Limits)
	defer r.End()
	return work(r)
}

// SolveWithin is Solve as part of a Run.
func SolveWithin(r *run.Run, p *Problem, o Options) (*Result, error) {
	subspaces, err := Read(r, p, o)
	if err != nil {
		return nil, err
	}
	return subspaces.Solve(r, p.Weights, p.Capacities, o)
}

// Subspaces holds the subspaces of a problem, read once, for any number of solves.
type Subspaces struct {
	problem *Problem
	family  family
}

// Read checks the subspaces of a problem, and prepares them for the engine that the options choose.
func Read(r *run.Run, p *Problem, o Options) (*Subspaces, error) {
	if err := p.checkEntries(o); err != nil {
		return nil, err
	}
	family, err := p.read(r, o)
	if err != nil {
		return nil, err
	}
	return &Subspaces{p, family}, nil
}

// Dims returns the dimension of each subspace.
func (s *Subspaces) Dims() []int {
	dims := make([]int, s.problem.Len())
	for k := range dims {
		dims[k] = s.family.dim(k)
	}
	return dims
}

// Solve solves the LP for some weights and capacities, either of which may be empty to mean ones.
// The options must have the arithmetic, the tolerance and the method that Read was given.
func (s *Subspaces) Solve(r *run.Run, weights, capacities Numbers, o Options) (*Result, error) {
	p, err := s.problem.withLists(weights, capacities, o.IsExact())
	if err != nil {
		return nil, err
	}
	for k := 0; capacities.Len() == 0 && k < p.Len(); k++ {
		if s.family.dim(k) == 0 {
			return nil, fmt.Errorf("%s is the zero subspace, which nothing can hit; remove it or give capacities", subspaceName(k))
		}
	}
	result := &Result{problem: p, options: o}
	s.family.solve(r, result)
	if !o.IsExact() {
		if closed := result.Upper()-result.Lower() <= o.Eps; closed {
			result.Status = Optimal
		} else if result.Status == Optimal {
			result.Status = Stalled
		}
	}
	result.History, result.Message = r.Close(result.Lower(), result.Upper()), result.describe()
	return result, nil
}

// family is the subspaces of a problem, read for one engine.
type family interface {
	dim(k int) int
	// solve fills in the result for the result's problem and options.
	solve(r *run.Run, into *Result)
}

func (p *Problem) read(r *run.Run, o Options) (family, error) {
	if o.Method != Subgradient {
		if sets, ok, err := p.asSets(o); ok || err != nil {
			return sets, err
		}
	}
	if err := CheckSize(float64(p.stride()), float64(p.Len()), float64(p.start[p.Len()]*p.stride()/p.n)); err != nil {
		return nil, err
	}
	// Reading is not subject to the limits: without it there would be no bounds to return.
	if o.IsExact() {
		return p.byVectors().readExactly(r.Unlimited(), o)
	}
	if p.IsExact(o) {
		return p.byVectors().readConfirmed(r.Unlimited(), o), nil
	}
	return p.byVectors().readFloats(r.Unlimited(), o), nil
}

// byVectors returns the problem with any sets written out as vectors.
func (p *Problem) byVectors() *Problem {
	if !p.sets {
		return p
	}
	q := *p
	q.sets, q.values = false, Numbers{Floats: make([]float64, len(p.members)*p.n)}
	for i, member := range p.members {
		q.values.Floats[i*p.n+member] = 1
	}
	return &q
}

func requireFloats(rows, cols int) { memory.Require(8 * float64(rows) * float64(cols)) }
