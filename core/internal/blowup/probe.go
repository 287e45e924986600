package blowup

import (
	"math"

	"hitsub/core/internal/field"
	"hitsub/core/internal/simplex"
)

// probe returns a proper subspace that x violates or makes tight, or nil.
//
// If x violates a subspace only slightly, then so few packings near x do that none may lie on a coarse
// grid. But a packing that overfills the space by very little reveals it too, as the most violated subspace.
func (m *mixer) probe() field.Rows {
	for low, high := 0, 2; low < MaxOrder/m.N; {
		z, found := m.barelyOverfull(low, min(high, MaxOrder/m.N))
		if found {
			_, violated := m.Decide(z.Meets, z.Size)
			if 0 < len(violated) && len(violated) < m.N {
				q := m.Inequality(violated)
				if m.x.Excess(q) >= 0 {
					return violated
				}
				m.known = append(m.known, q)
				continue
			}
		}
		low, high = high, high+1+high/3
	}
	return nil
}

// barelyOverfull returns a packing near x, on a grid above low and up to high, that overfills the space by
// as few counts as it can find, and violates no other known inequality.
func (m *mixer) barelyOverfull(low, high int) (best simplex.Inequality, found bool) {
	const samples = 5000
	m.Run.Check()
	x, least := m.x.Floats(), math.MaxInt
	for range samples {
		z := simplex.Inequality{Meets: make([]int, len(x)), Size: low + 1 + m.Rng.IntN(high-low)}
		for k, share := range x {
			z.Meets[k] = max(0, min(z.Size, int(math.Round(share*float64(z.Size)+m.Rng.NormFloat64()))))
		}
		if excess := load(m.known[0], z.Meets) - z.Size*m.N; 0 < excess && excess < least && satisfies(z, m.known[1:]) {
			best, least, found = z, excess, true
		}
	}
	return best, found
}
