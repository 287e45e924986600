// Package core solves the fractional subspace packing LP of Hirai's "Horospherically convex
// optimization for fractional subspace packing and its applications", and its dual:
//
//	maximise Σ c_k·x_k  subject to  Σ x_k·dim(S_k ∩ X) ≤ dim X for every subspace X,  0 ≤ x ≤ u
//
// This package checks the input, picks an engine and assembles the result. The applications are in
// its subdirectories, and the mathematics under internal.
package core

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"hitsub/core/internal/extension"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/memory"
)

// Limits on size. Memory sets a further one.
const (
	MaxDimension = 8192        // unless the subspaces are given as sets
	MaxElements  = 100_000_000 // the dimension if they are
	MaxSubspaces = 20_000_000
	maxWeight    = 1e290 // in floats, so that no bound overflows
)

// TooLarge is the error for a problem beyond those limits.
type TooLarge = memory.Error

// Problem is a list of subspaces of Kⁿ, with weights and capacities. The subspaces are given either
// all by vectors or all as sets of coordinates.
type Problem struct {
	// Weights and Capacities have a number for each subspace, or are empty to mean ones.
	Weights, Capacities Numbers

	n         int
	start     []int // subspace k has the vectors or members from start[k] to start[k+1]
	values    Numbers
	members   []int
	sets      bool
	complex   bool
	algebraic *extension.Field // of the entries, if they came from AddAlgebraic
}

// NewProblem returns a problem in dimension n without subspaces.
func NewProblem(n int) (*Problem, error) {
	if n < 1 {
		return nil, errors.New("the dimension must be at least 1")
	}
	if n > MaxElements {
		return nil, &TooLarge{Reason: fmt.Sprintf("the dimension %d is above the limit of %d", n, MaxElements)}
	}
	return &Problem{n: n, start: []int{0}}, nil
}

// Dimension returns n.
func (p *Problem) Dimension() int { return p.n }

// Len returns the number of subspaces.
func (p *Problem) Len() int { return len(p.start) - 1 }

// Width returns the number of vectors or coordinates that were given for subspace k.
func (p *Problem) Width(k int) int { return p.start[k+1] - p.start[k] }

// IsComplex reports whether the field is C.
func (p *Problem) IsComplex() bool { return p.complex }

// IsExact reports whether the subspaces mean just what they say, and are no roundings of others.
// This is the one rule for exactness: their entries are exact, and the caller has set no tolerance.
func (p *Problem) IsExact(o Options) bool {
	return o.IsExact() || o.Tol == 0 && p.values.IsExact(o.Precision)
}

// With returns the same subspaces with other weights and capacities. Later changes to either
// problem leave the other alone.
func (p *Problem) With(weights, capacities Numbers) *Problem {
	q := *p
	q.Weights, q.Capacities = weights, capacities
	q.start, q.members = slices.Clip(p.start), slices.Clip(p.members)
	q.values = Numbers{slices.Clip(p.values.Floats), slices.Clip(p.values.Exact)}
	return &q
}

// WithEntries returns the problem with other floats, as many, as the entries of its vectors.
func (p *Problem) WithEntries(entries []float64) *Problem {
	q := p.With(p.Weights, p.Capacities)
	q.values = Numbers{Floats: entries}
	return q
}

// Repeat returns the subspaces with one more copy of the k-th at the end.
func (p *Problem) Repeat(k int) *Problem {
	q := p.With(Numbers{}, Numbers{})
	if q.extend([]int{p.Width(k)}); p.sets {
		q.members = append(q.members, p.members[p.start[k]:p.start[k+1]]...)
	} else {
		q.values.Append(p.Vectors(k).Numbers)
	}
	return q
}

// Vectors returns those that were given for subspace k.
func (p *Problem) Vectors(k int) Matrix {
	if p.sets {
		return p.alongAxes(p.members[p.start[k]:p.start[k+1]])
	}
	return Matrix{p.Width(k), p.stride(), p.values.Slice(p.start[k]*p.stride(), p.start[k+1]*p.stride())}
}

// Space returns the standard basis, with as many numbers in a vector as the subspaces have.
func (p *Problem) Space() Matrix {
	list := make([]int, p.n)
	for axis := range list {
		list[axis] = axis
	}
	return p.alongAxes(list)
}

func (p *Problem) alongAxes(list []int) Matrix {
	stride := p.stride()
	requireFloats(len(list), stride)
	out := Matrix{len(list), stride, Numbers{Floats: make([]float64, len(list)*stride)}}
	for i, axis := range list {
		out.Floats[i*stride+axis*stride/p.n] = 1
	}
	return out
}

// Incidence returns, for coordinate subspaces, a column for each axis, with ones at the subspaces that contain it.
func (p *Problem) Incidence() lp.Sparse {
	sets, _, _ := p.asSets(Options{})
	a := lp.NewSparse(p.n, p.Len(), 0)
	for _, members := range sets {
		a.AddCounts(members)
	}
	return a.Transpose()
}

func subspaceName(k int) string { return fmt.Sprintf("subspaces[%d]", k) }

// stride is the number of floats in a vector.
func (p *Problem) stride() int {
	switch {
	case p.complex:
		return 2 * p.n
	case p.algebraic != nil:
		return p.algebraic.Degree() * p.n
	}
	return p.n
}

// CheckSize returns an error if so many subspaces, with so many real vectors of length n between
// them, are too much to solve in floats. The sizes are floats so that no product overflows.
func CheckSize(n, subspaces, vectors float64) error {
	if n > MaxDimension {
		return &TooLarge{Reason: fmt.Sprintf("the dimension %.0f is above the limit of %d for subspaces given by vectors", n, MaxDimension)}
	}
	if subspaces > MaxSubspaces {
		return &TooLarge{Reason: fmt.Sprintf("%.0f subspaces are above the limit of %d", subspaces, MaxSubspaces)}
	}
	// The solver holds up to some 14 copies of the family and 25 square matrices, and the garbage
	// collector lets that double.
	return memory.Check(2 * (8*(14*vectors*(n+2)+25*n*n) + 300*subspaces))
}

// CheckCopy returns an error if a problem could not even hold so many floats.
func CheckCopy(floats float64) error { return memory.Check(24 * floats) }

// CheckSets is CheckSize for sets with so many members between them.
func CheckSets(n, sets, members float64) error {
	if sets > MaxSubspaces {
		return &TooLarge{Reason: fmt.Sprintf("%.0f sets are above the limit of %d", sets, MaxSubspaces)}
	}
	return memory.Check(50*n + 800*sets + 400*members)
}

// Add appends a subspace for each width, spanned by that many of the vectors in values.
// The problem keeps values.
func (p *Problem) Add(widths []int, values Numbers, complex bool) error {
	return p.add(widths, values, complex, nil)
}

var errMixed = errors.New("the subspaces of one problem must be all real, all complex or all sets, or all over one number field")

func (p *Problem) add(widths []int, values Numbers, complex bool, algebraic *extension.Field) error {
	if p.Len() > 0 && (p.sets || p.complex != complex || !p.algebraic.Equal(algebraic)) {
		return errMixed
	}
	q := *p
	q.sets, q.complex, q.algebraic = false, complex, algebraic
	total := q.extend(widths)
	if values.Len() != total*q.stride() {
		return fmt.Errorf("%d vectors of length %d need %d numbers, not %d", total, p.n, total*q.stride(), values.Len())
	}
	for i, v := range values.Floats {
		if v-v != 0 && (values.Exact == nil || values.Exact[i] == nil) {
			return fmt.Errorf("%s is %v; entries must be finite", q.entry(p.values.Len()+i), v)
		}
	}
	q.values.Append(values)
	*p = q
	return nil
}

// AddSets appends a coordinate subspace for each size, spanned by that many of the axes in members.
func (p *Problem) AddSets(sizes, members []int) error {
	if p.Len() > 0 && !p.sets {
		return errMixed
	}
	q := *p
	q.sets, q.complex, q.algebraic = true, false, nil
	if total := q.extend(sizes); total != len(members) {
		return fmt.Errorf("the sets need %d members, not %d", total, len(members))
	}
	for i, member := range members {
		if member < 0 || member >= p.n {
			k, _ := slices.BinarySearch(q.start, len(p.members)+i+1)
			return fmt.Errorf("%s has the member %d, which is not below the dimension %d", subspaceName(k-1), uint(member), p.n)
		}
	}
	q.members = append(q.members, members...)
	*p = q
	return nil
}

func (p *Problem) extend(widths []int) (total int) {
	for _, width := range widths {
		p.start, total = append(p.start, p.start[p.Len()]+width), total+width
	}
	return total
}

// entry names the place of a number in values.
func (p *Problem) entry(i int) string {
	vector := i / p.stride()
	k, _ := slices.BinarySearch(p.start, vector+1)
	return fmt.Sprintf("entry %d of vector %d of %s", i%p.stride()*p.n/p.stride(), vector-p.start[k-1], subspaceName(k-1))
}

const inexactAdvice = "exact arithmetic takes only whole floats, since the float 0.6 is not 3/5; give a fraction or a string"

// CheckList returns an error that names the first entry that is not a nonnegative number, or, if
// exact, not an exact one.
func CheckList(name string, list Numbers, m int, exact bool) error {
	if list.Len() != m {
		return fmt.Errorf("%s has %d entries for %d subspaces", name, list.Len(), m)
	}
	for k, v := range list.Floats {
		if exact && list.Exact != nil && list.Exact[k] != nil {
			v = float64(list.sign(k))
		}
		if !(v >= 0) || math.IsInf(v, 0) || !exact && v > maxWeight {
			return fmt.Errorf("%s[%d] is %s; it must be finite, at most %g and not negative", name, k, describe(list, k), maxWeight)
		}
	}
	if k := list.FirstInexact(); exact && k >= 0 {
		return fmt.Errorf("%s[%d] is %v; %s", name, k, list.Floats[k], inexactAdvice)
	}
	return nil
}

func describe(list Numbers, k int) string {
	if list.Exact == nil {
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(list.Floats[k]), "+"))
	}
	return fmt.Sprintf("%.40s", list.AppendText(nil, k))
}

// withLists returns the subspaces with weights and capacities, if those suit the arithmetic.
// An empty list becomes ones.
func (p *Problem) withLists(weights, capacities Numbers, exact bool) (*Problem, error) {
	m, q := p.Len(), p.With(weights, capacities)
	for _, list := range []*Numbers{&q.Weights, &q.Capacities} {
		if list.Len() == 0 {
			*list = Numbers{Floats: slices.Repeat([]float64{1}, m)}
		}
	}
	if err := errors.Join(CheckList("weights", q.Weights, m, exact), CheckList("capacities", q.Capacities, m, exact)); err != nil {
		return nil, err
	}
	for k, u := range q.Capacities.Floats {
		if u > 1 || u == 1 && q.Capacities.Exact != nil && q.Capacities.Rational(k).Cmp(big.NewRat(1, 1)) > 0 {
			return nil, fmt.Errorf("capacities[%d] is %s; it must lie in [0, 1]", k, describe(q.Capacities, k))
		}
	}
	return q, nil
}

// checkEntries returns an error unless there are subspaces, and their entries suit the arithmetic.
func (p *Problem) checkEntries(o Options) error {
	switch {
	case p.Len() == 0:
		return errors.New("subspaces is empty; give at least one")
	case p.algebraic != nil && !o.IsExact():
		return errors.New("entries in a number field need exact arithmetic; set the option exact")
	case o.IsExact():
		if i := p.values.FirstInexact(); i >= 0 {
			return fmt.Errorf("%s is %v; %s", p.entry(i), p.values.Floats[i], inexactAdvice)
		}
		return p.checkElements(o)
	case p.values.Exact != nil:
		if i := slices.IndexFunc(p.values.Floats, func(v float64) bool { return math.IsInf(v, 0) }); i >= 0 {
			return fmt.Errorf("%s is too large for a float; use exact arithmetic", p.entry(i))
		}
	}
	return nil
}
