package core

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"hitsub/core/internal/exact"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/memory"
	"hitsub/core/internal/refine"
	"hitsub/core/internal/run"
)

// exactFamily is a family over Q or GF(p), each subspace with independent rows.
type exactFamily []integer.Rows

func (f exactFamily) dim(k int) int { return len(f[k]) }

// checkExactSize returns an error if the exact engine could not hold a family with so many entries in dimension n.
func checkExactSize(n, entries float64) error {
	// An entry may grow to a determinant of order n, and there are a few copies of each.
	return memory.Check((4*entries + 20*n*n) * (50 + 2*n))
}

func (p *Problem) readExact(r *run.Run, o Options) (exactFamily, error) {
	if err := checkExactSize(float64(p.n), float64(p.values.Len())); err != nil {
		return nil, err
	}
	z, f := &integer.Ring{Prime: field.Prime(o.Field), Run: r}, make(exactFamily, p.Len())
	for k := range f {
		for i := p.start[k]; i < p.start[k+1]; i++ {
			v, err := p.vector(i, o.Field)
			if err != nil {
				return nil, err
			}
			if z.Normalize(v); v.Lead() < p.n {
				f[k] = append(f[k], v)
			}
		}
		f[k] = z.Independent(f[k])
	}
	return f, nil
}

// vector returns a multiple of vector i with integer entries, reduced modulo the prime if that is not zero.
func (p *Problem) vector(i int, prime uint64) (integer.Vector, error) {
	entries := p.values.Slice(i*p.n, (i+1)*p.n)
	var v integer.Vector
	if entries.Exact == nil && max(slices.Max(entries.Floats), -slices.Min(entries.Floats)) < math.MaxInt64 {
		v = integer.NewVector(p.n)
		for j, f := range entries.Floats {
			v[j].SetInt64(int64(f))
		}
	} else {
		v, _ = integer.Integers(entries.Values())
	}
	modulus := new(big.Int).SetUint64(prime)
	for j := 0; prime != 0 && j < p.n; j++ {
		if entries.Exact != nil && new(big.Int).Mod(entries.Rational(j).Denom(), modulus).Sign() == 0 {
			return nil, fmt.Errorf("%s is %s, which has no value modulo %d", p.entry(i*p.n+j), describe(entries, j), prime)
		}
		v[j].Mod(&v[j], modulus)
	}
	return v, nil
}

// Kernels returns the problem whose subspaces are the kernels of the maps that have p's vectors as rows.
func (p *Problem) Kernels(r *run.Run) (*Problem, error) {
	if p.stride() != p.n {
		return nil, errors.New("the maps must be rational, without complex or algebraic entries")
	}
	if err := p.checkEntries(Options{Exact: true}); err != nil {
		return nil, err
	}
	if err := CheckSize(float64(p.n), float64(p.Len()), float64(p.Len())*float64(p.n)); err != nil {
		return nil, err
	}
	f, err := p.byVectors().readExact(r, Options{})
	if err != nil {
		return nil, err
	}
	z := &integer.Ring{Run: r}
	kernels := &Problem{n: p.n, start: []int{0}}
	for _, span := range f {
		kernel := z.Annihilator(span, p.n)
		kernels.extend([]int{len(kernel)})
		kernels.values.Append(integerMatrix(kernel, p.n).Numbers)
	}
	return kernels, nil
}

// exactObjective returns the nonzero subspaces with a positive weight and capacity, and those numbers.
func exactObjective(p *Problem, f family) (live []int, o exact.Objective) {
	for k := range p.Len() {
		if f.dim(k) > 0 && p.Weights.sign(k) > 0 && p.Capacities.sign(k) > 0 {
			live = append(live, k)
			o.Weights, o.Caps = append(o.Weights, p.Weights.Rational(k)), append(o.Caps, p.Capacities.Rational(k))
		}
	}
	return live, o
}

// setExactBounds completes a result from the multipliers of its steps and the x and y of the live subspaces.
func (r *Result) setExactBounds(f family, live []int, multipliers, liveX, liveY []*big.Rat) {
	weights, caps := r.problem.Weights.Values(), r.problem.Capacities.Values()
	x, y := make([]*big.Rat, len(weights)), slices.Clone(weights)
	for k := range x {
		if x[k] = new(big.Rat); f.dim(k) == 0 {
			x[k] = caps[k]
		}
	}
	for i, k := range live {
		x[k], y[k] = liveX[i], liveY[i]
	}
	upper := integer.Dot(slices.Concat(multipliers, y), slices.Concat(Whole(r.Dims...).Values(), caps))
	r.X, r.Y, r.Multipliers = Rationals(x...), Rationals(y...), Rationals(multipliers...)
	r.Bounds = Rationals(integer.Dot(weights, x), upper)
}

func (f exactFamily) solve(r *run.Run, into *Result) {
	answer, live := f.propose(r, into, into.problem.n)
	if len(live) < len(f) {
		answer.Meets = into.ring().Meets(f, answer.Flag)
	}
	into.setExactFlag(&answer)
	into.setExactBounds(f, live, answer.Multipliers, answer.X, answer.Y)
}

// propose runs the exact engine in dimension n, and sets the status. The answer's X, Y and Meets are those of
// the live subspaces.
func (f exactFamily) propose(r *run.Run, into *Result, n int) (answer exact.Answer, live []int) {
	p, o := into.problem, into.options
	live, objective := exactObjective(p, f)
	answer = exact.Answer{
		Hitting: exact.Hitting{Flag: integer.TrivialFlag(n), Multipliers: []*big.Rat{new(big.Rat)}},
		Packing: exact.Packing{Proofs: make([]exact.Proof, 1)},
	}
	if len(live) > 0 {
		r.Offset = zeroSubspaceValue(p, f)
		answer, into.Status = exact.Solve(r, exact.Problem{
			N: n, Prime: o.prime(), Spans: refine.Pick(f, live), Objective: objective,
			Subgradient: o.Method == Subgradient, Vertex: o.Vertex, Claim: into.claim,
		}, o.Random())
	}
	answer.Renumber(live, p.Len())
	return answer, live
}

// setExactFlag takes over the flag of an answer whose Meets are those of all the subspaces.
func (r *Result) setExactFlag(answer *exact.Answer) {
	r.exact = answer
	r.setPieces(answer.Cuts[1:], answer.Meets)
}

// setPieces sets the dimensions of the steps and of the pieces, given those of each step's intersections.
func (r *Result) setPieces(dims []int, meets [][]int) {
	r.Dims, r.pieces = dims, lp.NewSparse(len(dims), r.problem.Len(), 0)
	for k := range r.problem.Len() {
		before := 0
		for b, step := range meets {
			if step[k] > before {
				r.pieces.Add(b, float64(step[k]-before))
			}
			before = step[k]
		}
		r.pieces.Finish()
	}
}
