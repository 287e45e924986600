package blowup

import (
	"math"
	"slices"

	"hitsub/core/internal/simplex"
)

// roundUp returns x rounded up to a grid, if that is a candidate. It then proves x by itself.
func (m *mixer) roundUp() (z simplex.Inequality, found bool) {
	for grid := 1 + m.maxGrid/2; grid <= m.maxGrid; grid++ {
		if z = (simplex.Inequality{Meets: m.x.Ceiling(grid), Size: grid}); m.allowed(z) {
			return z, true
		}
	}
	return z, false
}

// sample returns the best candidate among so many packings that draw makes from x and a grid.
func (m *mixer) sample(w simplex.Point, samples int, draw func(x []float64, grid int) []int) (best simplex.Inequality, found bool) {
	const choice = 20 // among more candidates than this, the best is hardly better
	m.Run.Check()
	x, prices, most := m.x.Floats(), w.Floats(), 1-1e-9
	for i, seen := 0, 0; i < samples && seen < choice; i++ {
		z := simplex.Inequality{Size: 1 + m.Rng.IntN(m.maxGrid)}
		z.Meets = draw(x, z.Size)
		value := 0.0
		for k, count := range z.Meets {
			value += prices[k] * float64(count) / float64(z.Size)
		}
		if value > 1-1e-9 && m.allowed(z) && w.Excess(z) > 0 {
			if seen++; value > most {
				best, most, found = z, value, true
			}
		}
	}
	return best, found
}

// near rounds x at random, and then moves single counts until the packing just fills the space, or
// else until it fits. It leaves a share of 1 as it is.
func (m *mixer) near(x []float64, grid int) []int {
	const (
		moves  = 60 // a walk hits its target about once in as many moves as the dimension of a subspace
		spread = 3  // counts; a packing further from x is seldom feasible
	)
	counts := make([]int, len(x))
	for k, share := range x {
		counts[k] = min(grid, int(share*float64(grid)+m.Rng.Float64()))
	}
	excess := load(m.known[0], counts) - grid*m.N
	for move := 0; excess > 0 && move < 2*moves || excess < 0 && move < moves; move++ {
		k, step := m.Rng.IntN(len(x)), 1
		if excess > 0 {
			step = -1
		}
		count := counts[k] + step
		if x[k] < 1 && 0 <= count && count <= grid && math.Abs(float64(count)-x[k]*float64(grid)) < spread {
			counts[k], excess = count, excess+step*len(m.Spans[k])
		}
	}
	return counts
}

// far moves a few counts of a packing near x by more, and then two others so that it just fills the space
// if they can. Where the dimensions have common factors, such packings lie far apart.
func (m *mixer) far(x []float64, grid int) []int {
	const moved, reach = 3, 8
	counts := m.near(x, grid)
	nearby := func(k int) int { return max(0, min(grid, counts[k]+m.Rng.IntN(2*reach+1)-reach)) }
	for range moved {
		k := m.Rng.IntN(len(x))
		counts[k] = nearby(k)
	}
	j, k, dims := m.Rng.IntN(len(x)), m.Rng.IntN(len(x)), m.known[0].Meets
	room := grid*m.N - load(m.known[0], counts)
	for range 2 * reach {
		count := nearby(j)
		left := room - (count-counts[j])*dims[j]
		if other := counts[k] + left/dims[k]; j != k && left%dims[k] == 0 && 0 <= other && other <= grid {
			counts[j], counts[k] = count, other
			break
		}
	}
	return counts
}

func (m *mixer) allowed(z simplex.Inequality) bool { return satisfies(z, m.known) }

func satisfies(z simplex.Inequality, list []simplex.Inequality) bool {
	return !slices.ContainsFunc(list, func(q simplex.Inequality) bool { return load(q, z.Meets) > z.Size*q.Size })
}
