package blowup

import (
	"math/big"
	"slices"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/simplex"
)

// Part is a packing with a proof, and its weight in a mixture. The packing gives subspace k the share
// len(Mix[k])/Size.
type Part struct {
	Weight *big.Rat
	*Proof
}

// mixer looks for proved packings that have x under their convex hull.
//
// That holds just if w·x ≤ 1 for every w in [0, 1]ᵐ that has w·z ≤ 1 for each packing z. So it solves
// that LP, and adds a packing with w·z > 1, until the value is at most 1. The dual is the mixture.
type mixer struct {
	Family
	x       simplex.Point
	known   []simplex.Inequality // those of some subspaces, the whole space first
	proved  []simplex.Inequality // the packings, each as its counts and its grid
	proofs  []*Proof
	maxGrid int
}

// Mixture proves x, which fits the whole space, by blow-ups whose orders do not depend on its denominator.
// The weights of the parts, and the shares by which they fall short of x, sum to at most 1.
//
// If it meets a proper subspace that x violates or makes tight, it returns that instead. It returns
// neither if it would need too large a blow-up.
func (f Family) Mixture(x []*big.Rat) (parts []Part, critical field.Rows) {
	const firstOrder = 64 // a blow-up of this order costs less than the search for it
	m := &mixer{Family: f, x: simplex.NewPoint(x), known: []simplex.Inequality{f.whole()}, maxGrid: max(1, firstOrder/f.N)}
	master := simplex.New(f.Run, x, ones(len(x)), f.Rng)
	for {
		master.Solve(len(m.proved), func(i int) simplex.Inequality { return m.proved[i] })
		w := master.Point()
		if integer.Dot(w.Fractions(), x).Cmp(big.NewRat(1, 1)) <= 0 {
			return m.parts(master), nil
		}
		z, found := m.candidate(w)
		if !found {
			return nil, m.probe()
		}
		proof, violated := f.Decide(z.Meets, z.Size)
		switch {
		case proof != nil:
			m.proved, m.proofs = append(m.proved, z), append(m.proofs, proof)
		case violated == nil:
			return nil, nil
		default:
			q := f.Inequality(violated)
			if m.x.Excess(q) >= 0 {
				return nil, violated
			}
			m.known = append(m.known, q)
		}
	}
}

func ones(count int) []*big.Rat { return slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, count) }

// parts reads the mixture off the dual of the LP.
func (m *mixer) parts(master *simplex.Method) (parts []Part) {
	multipliers, _ := master.Duals(len(m.proved))
	for i, multiplier := range multipliers {
		if multiplier.Sign() > 0 {
			parts = append(parts, Part{multiplier.Mul(multiplier, big.NewRat(int64(m.proved[i].Size), 1)), m.proofs[i]})
		}
	}
	return parts
}

// candidate returns a packing z with w·z > 1 that no known inequality rules out, on as coarse a grid as it can.
func (m *mixer) candidate(w simplex.Point) (z simplex.Inequality, found bool) {
	const (
		nearSamples = 1000 // they cost about as much as a small blow-up
		farSamples  = 10000
		cheapOrder  = 400 // a blow-up of this order costs less than the far samples
	)
	var vertex *simplex.Point
	for {
		if z, found = m.roundUp(); found {
			return z, true
		}
		if z, found = m.sample(w, nearSamples, m.near); found {
			return z, true
		}
		if vertex == nil {
			vertex = m.bestVertex(w)
		}
		if grid := vertex.Grid(); grid <= m.maxGrid {
			return simplex.Inequality{Meets: vertex.Floor(grid), Size: grid}, true
		}
		if m.maxGrid*m.N > cheapOrder {
			if z, found = m.sample(w, farSamples, m.far); found {
				return z, true
			}
		}
		if m.maxGrid >= MaxOrder/m.N {
			return z, false
		}
		m.maxGrid = min(m.maxGrid+1+m.maxGrid/3, MaxOrder/m.N)
	}
}

// bestVertex maximises w·z subject to the known inequalities. As x satisfies them, the value exceeds 1.
func (m *mixer) bestVertex(w simplex.Point) *simplex.Point {
	method := simplex.New(m.Run, w.Fractions(), ones(len(m.Spans)), m.Rng)
	method.Solve(len(m.known), func(i int) simplex.Inequality { return m.known[i] })
	vertex := simplex.NewPoint(method.Point().Fractions())
	return &vertex
}
