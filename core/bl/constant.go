package bl

import (
	"errors"
	"math"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// By Lieb's theorem Gaussians decide the constant, and so
//
//	−2·log C = inf over H ≻ 0 of  Σ u_k·log det B_k·H·B_kᵀ − log det H.
//
// This is the function that package scaling minimises. Along a flag of tight subspaces the
// infimum is the sum of those for the graded pieces, where it is attained.

var errComplex = errors.New("maps must be real here")

const (
	// boundary, times n, is the distance within which float exponents count as lying on a face.
	// The constant moves by about that distance times its logarithm.
	boundary = 1e-12
	// searchEps finds every subspace that is nearly tight. Whether it is violated is then plain arithmetic.
	searchEps = 1e-7
	settled   = 1e-10 // a gradient that leaves an error below 1e-9 in the constant
)

// Constant is the best constant of the inequality.
type Constant struct {
	core.Outcome
	LogValue float64 // +Inf outside the polytope, and NaN if the run ended early
	// Gaussians has, if the constant is attained, a matrix A_k for each map, one after another.
	// The functions exp(−π·yᵀ·A_k·y) attain it.
	Gaussians []float64
	Witness   *Inequality // as in Membership
}

// FindConstant computes the constant. If the maps and the exponents are exact, so is the decision whether it is finite.
func FindConstant(maps *core.Problem, exponents core.Numbers, o core.Options) (*Constant, error) {
	return core.Run(o, func(r *run.Run) (*Constant, error) {
		if maps.IsComplex() {
			return nil, errComplex
		}
		o.Exact = o.Exact || o.Tol == 0 && maps.IsExact() && exponents.FirstInexact() < 0
		o.Eps = searchEps
		d, err := newDatum(r, maps, o)
		if err != nil {
			return nil, err
		}
		m, err := d.strictMember(r, exponents, o)
		if err == nil && m.Member == Yes && o.Exact {
			o.Exact = false
			if m, err = d.strictMember(r.Inner(), exponents, o); err == nil && m.Member == No {
				m.Member, m.Status, m.Witness = Undecided, core.Stalled, nil
			}
		}
		if err != nil {
			return nil, err
		}

		c := &Constant{Outcome: m.Outcome, LogValue: math.NaN(), Witness: m.Witness}
		switch m.Member {
		case No:
			c.LogValue = math.Inf(1)
			return c, nil
		case Yes:
			c.Status = run.Guard(func() run.Status { return c.compute(r, d, exponents.Floats, m.Result) })
		}
		switch {
		case c.Status != core.Optimal:
			c.LogValue, c.Gaussians, c.Message = math.NaN(), nil, core.Explain(c.Status)+"; the constant is not known"
		case c.Gaussians == nil:
			c.Message = "the constant is finite, but no Gaussians attain it"
		default:
			c.Message = "Gaussians attain the constant"
		}
		return c, nil
	})
}

// strictMember is member, with the polytope relaxed by no more than boundary.
func (d datum) strictMember(r *run.Run, exponents core.Numbers, o core.Options) (*Membership, error) {
	m, err := d.member(r, exponents, o)
	if err != nil || m.Member != Yes || o.Exact {
		return m, err
	}
	u, slack := exponents.Values(), boundary*float64(d.Dimension())
	if surplus := excess(d.ranks, u, d.Dimension()); exceeds(surplus.Neg(surplus), slack) {
		m.Member, m.Message = No, d.scalingFails(u, o)
	} else if witness := d.mostViolated(m.Result, u, slack); witness != nil {
		m.refute(witness, u, o)
	}
	return m, nil
}

func (c *Constant) compute(r *run.Run, d datum, u []float64, result *core.Result) run.Status {
	n, proof := d.Dimension(), result.Float
	units := slices.Repeat([]float64{1}, n)
	if proof != nil {
		units = proof.Units
	}
	// Changing a map's basis, or the coordinates, changes the constant by a determinant.
	c.LogValue = 0
	for _, unit := range units {
		c.LogValue -= math.Log(unit)
	}
	rows := func(k int) dense.Mat {
		b := matrix(d.Vectors(k)).Clone()
		for i := range b.Rows {
			for j, unit := range units {
				b.Row(i)[j] /= unit
			}
		}
		return b
	}
	for k, exponent := range u {
		r.Check()
		c.LogValue -= exponent * logVolume(rows(k))
	}
	if proof == nil { // coordinate projections, for which H = I is optimal
		for k := range u {
			c.Gaussians = append(c.Gaussians, inverseGram(rows(k)).Data...)
		}
		return core.Optimal
	}

	whole := &flag.Graded{Flag: flag.Flag{Basis: matrix(proof.Frame), Cuts: append([]int{0}, result.Dims...)}, Jump: proof.Jumps}
	whole.Moved = flag.Family{Vectors: matrix(proof.Moved), Start: []int{0}}
	for k, rank := range proof.Ranks {
		whole.Moved.Start = append(whole.Moved.Start, whole.Moved.Start[k]+rank)
	}
	exponents := core.Numbers{Floats: u}.Values()
	tight := whole.Coarsen(func(step int) bool {
		return exceeds(excess(result.Meets(step), exponents, result.Dims[step]), -boundary*float64(n))
	})
	least, root, state := minimize(r, tight, u, proof.Tol)
	if c.LogValue -= least / 2; state == failed {
		return core.Stalled
	}
	if tight.Blocks() > 1 {
		_, root, state = minimize(r, whole.Coarsen(func(int) bool { return false }), u, proof.Tol)
	}
	if state == attained {
		root = dense.Product(r, whole.Basis.T(), root)
		for k := range u {
			c.Gaussians = append(c.Gaussians, inverseGram(dense.Product(r, rows(k), root)).Data...)
		}
	}
	return core.Optimal
}

type convergence int

const (
	failed convergence = iota
	approached
	attained
)

// minimize returns the infimum for the graded pieces, and a square root of H in the first block.
// Newton's method converges quadratically to a minimum, but only linearly to a limit at infinity.
func minimize(r *run.Run, g *flag.Graded, u []float64, tol float64) (least float64, root dense.Mat, state convergence) {
	const maxSteps = 200
	pieces := g.Pieces(func(k int) bool { return u[k] > 0 })
	s := scaling.Fixed(r, pieces, u, tol, true, scaling.Cold)
	// Exponents just outside the polytope leave a gradient that no H removes.
	goal := settled + 100*boundary*float64(g.Basis.Rows)
	size, travelled := s.Measure(), 0.0
	state = attained
	for step := 0; size > settled; step++ {
		shear, moved := s.Step(size)
		before := size
		if size, travelled, state = s.Measure(), travelled+shear, approached; size < before/20 || shear < 0.01 {
			state = attained
		}
		if stuck := !moved || step == maxSteps || travelled > -4*math.Log(tol); size < goal && (stuck || size > 0.9*before) {
			break
		} else if stuck {
			return 0, root, failed
		}
	}
	for b, block := range slices.Backward(s.Blocks) {
		root = block.Map(r)
		root.Scale(math.Exp(-logVolume(root.Clone()) / float64(root.Rows)))
		for j, k := range pieces[b].Owner {
			least += 2 * u[k] * logVolume(dense.Product(r, pieces[b].Span(j), root))
		}
	}
	return least, root, state
}

func matrix(m core.Matrix) dense.Mat {
	return dense.Mat{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: m.Floats}
}

// logVolume returns the logarithm of the volume that the rows span, and overwrites them.
func logVolume(a dense.Mat) (sum float64) {
	for i := range a.Rows {
		size := max(slices.Max(a.Row(i)), -slices.Min(a.Row(i)))
		dense.Scale(1/size, a.Row(i))
		sum += math.Log(size)
	}
	return sum + dense.Orthonormalize(a, a.Cols)
}

// inverseGram returns (a·aᵀ)⁻¹, without forming the product.
func inverseGram(a dense.Mat) dense.Mat {
	work := dense.New(a.Rows, a.Cols+a.Rows)
	work.Columns(0, a.Cols).Copy(a)
	work.Columns(a.Cols, work.Cols).AddDiagonal(1)
	dense.Orthonormalize(work, a.Cols)
	return dense.Gram(nil, work.Columns(a.Cols, work.Cols))
}
