package bl

import (
	"math/big"
	"math/bits"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
)

// hull is a polytope held by both its inequalities and its vertices (the double description method).
type hull struct {
	run          *run.Run
	inequalities []Inequality
	vertices     []*vertex
}

type vertex struct {
	point  integer.Vector // the numerators, then the denominator
	tight  big.Int        // a bit for each inequality that holds with equality
	member bool           // proved to lie in the Brascamp-Lieb polytope
}

func (v *vertex) coordinates() []*big.Rat {
	out := make([]*big.Rat, len(v.point)-1)
	for k := range out {
		out[k] = new(big.Rat).SetFrac(&v.point[k], &v.point[len(out)])
	}
	return out
}

// newSimplex returns the hull of u ≥ 0 and Σ ranks[k]·u_k = n.
func newSimplex(r *run.Run, ranks []int, n int) *hull {
	h, m := &hull{run: r}, len(ranks)
	for k, rank := range ranks {
		axis, v := make([]int, m), &vertex{point: integer.NewVector(m + 1)}
		axis[k] = 1
		v.point[k].SetInt64(int64(n))
		v.point[m].SetInt64(int64(rank))
		v.tight.Sub(v.tight.Lsh(big.NewInt(1), uint(m)), big.NewInt(1)).SetBit(&v.tight, k, 0)
		h.inequalities, h.vertices = append(h.inequalities, Inequality{Coefficients: axis}), append(h.vertices, v)
	}
	return h
}

func (q Inequality) vector() integer.Vector {
	v := integer.NewVector(len(q.Coefficients) + 1)
	for k, c := range q.Coefficients {
		v[k].SetInt64(int64(c))
	}
	v[len(v)-1].SetInt64(int64(-q.Size))
	return v
}

// cut adds an inequality, unless that would leave more than limit vertices.
func (h *hull) cut(q Inequality, limit int) bool {
	z, row := &integer.Ring{Run: h.run}, q.vector()
	slack := integer.NewVector(len(h.vertices))
	var kept []*vertex
	for i, v := range h.vertices {
		if z.Dot(&slack[i], row, v.point).Sign() >= 0 {
			kept = append(kept, v)
		}
	}
	var common, t big.Int
	bit := len(h.inequalities)
	for i, out := range h.vertices {
		h.run.Check()
		for j := 0; slack[i].Sign() < 0 && j < len(h.vertices); j++ {
			in := h.vertices[j]
			if slack[j].Sign() <= 0 || !h.isEdge(common.And(&in.tight, &out.tight), len(row)-3) {
				continue
			}
			v := &vertex{point: integer.NewVector(len(row))}
			for k := range v.point {
				v.point[k].Sub(v.point[k].Mul(&slack[j], &out.point[k]), t.Mul(&slack[i], &in.point[k]))
			}
			z.Normalize(v.point)
			v.tight.SetBit(&common, bit, 1)
			if kept = append(kept, v); len(kept) > limit {
				return false
			}
		}
	}
	for i, v := range h.vertices {
		if slack[i].Sign() == 0 {
			v.tight.SetBit(&v.tight, bit, 1)
		}
	}
	h.inequalities, h.vertices = append(h.inequalities, q), kept
	return true
}

// isEdge reports whether just two vertices make the given inequalities tight, which takes at least needed of them.
func (h *hull) isEdge(tight *big.Int, needed int) bool {
	for _, word := range tight.Bits() {
		needed -= bits.OnesCount(uint(word))
	}
	if needed > 0 {
		return false
	}
	h.run.Check()
	count := 0
	for _, v := range h.vertices {
		if subset(tight, &v.tight) {
			if count++; count > 2 {
				return false
			}
		}
	}
	return true
}

func subset(a, b *big.Int) bool {
	small, large := a.Bits(), b.Bits()
	if len(small) > len(large) {
		return false
	}
	for i, word := range small {
		if word&^large[i] != 0 {
			return false
		}
	}
	return true
}

// describe returns independent equations of the affine hull, the given one first, and one inequality for each facet.
func (h *hull) describe(first Inequality) (equations, facets []Inequality) {
	incidence := make([]big.Int, len(h.inequalities))
	for i, v := range h.vertices {
		for j := range incidence {
			incidence[j].SetBit(&incidence[j], i, v.tight.Bit(j))
		}
	}
	var everything big.Int
	everything.Sub(everything.Lsh(big.NewInt(1), uint(len(h.vertices))), big.NewInt(1))
	z, rows := &integer.Ring{Run: h.run}, integer.Rows{first.vector()}
	equations = []Inequality{first}
	var proper []int
	for j, q := range h.inequalities {
		if incidence[j].Cmp(&everything) != 0 {
			proper = append(proper, j)
		} else if more := append(rows, q.vector()); len(z.Independent(more)) == len(more) {
			equations, rows = append(equations, q), more
		}
	}
	for _, j := range proper {
		h.run.Check()
		outdone := slices.ContainsFunc(proper, func(other int) bool {
			return subset(&incidence[j], &incidence[other]) && (other < j || incidence[j].Cmp(&incidence[other]) != 0)
		})
		if !outdone && incidence[j].Sign() != 0 {
			facets = append(facets, h.inequalities[j])
		}
	}
	return equations, facets
}
