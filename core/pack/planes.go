package pack

import (
	"hitsub/core/internal/direct"
	"hitsub/core/internal/scalar"
)

const (
	// greatestChance is the chance of too low a rank at which no further matrix is drawn.
	greatestChance = 1e-12
	// maxDraws is far more than that needs in a finite field. In floats, fewer are tried before the search takes over.
	maxDraws, floatDraws = 200, 4
	// far is the factor by which every pivot in floats must keep clear of tol.
	far = 100
)

// match finds the most planes whose sum is direct, and sets the ground if it is sure of their number.
//
// If more planes fitted, some Pfaffian would be a nonzero polynomial of degree at most n/2 in the random
// numbers, and would vanish at every draw. The chance of that is at most the degree over the number of values
// to draw from, each time (Schwartz and Zippel). In floats, numbers count as one value if they are closer than
// a pivot that is clearly zero, which gives only an estimate.
func match[E scalar.Element](c *call, planes direct.Family[E]) {
	values, draws := 0.0, maxDraws
	switch f := any(planes.Field).(type) {
	case scalar.Finite:
		values = f.Order() - 1
	case *scalar.Floats:
		values, draws = far/f.Tol, floatDraws
	}
	rng, room := c.options.Random(), min(planes.N/2, len(planes.Spans))
	chance, most := 1.0, 0
	for range draws {
		c.run.Next()
		drawn, isClear := forDrawing(c, planes)
		skew := direct.NewSkew(c.run, drawn, rng)
		if most = max(most, skew.Pairs()); isClear() {
			chance *= float64(room) / values
		}
		if skew.Pairs() > len(c.chosen) {
			if chosen := skew.Choose(); planes.Select(chosen).IsDirect(c.run) {
				c.offer(chosen)
			}
		}
		if len(c.chosen) == room {
			chance = 0
		}
		if len(c.chosen) >= most && chance <= greatestChance {
			c.upper, c.ground = c.value, Rank
			c.chance += chance
			return
		}
	}
}

// forDrawing returns the planes in the form that suits a random matrix, and a function that tells afterwards
// whether its rank was beyond doubt.
//
// In floats, an entry of the matrix is a product of two coordinates, so it can hide a sine that tol still counts.
// A basis of the planes' own vectors keeps most sines large. The rank is trusted only if the pivots fall into
// two groups, both far from tol.
func forDrawing[E scalar.Element](c *call, planes direct.Family[E]) (direct.Family[E], func() bool) {
	given, inFloats := any(planes.Field).(*scalar.Floats)
	if !inFloats {
		return planes, func() bool { return true }
	}
	drawn, pivots := planes.Standard(c.run), scalar.NewFloats(given.Tol)
	drawn.Field = any(pivots).(scalar.Field[E])
	return drawn, func() bool {
		return pivots.Dropped < given.Tol/far && pivots.Kept > given.Tol*far
	}
}
