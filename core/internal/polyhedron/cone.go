package polyhedron

import (
	"math/big"
	"math/bits"
	"slices"

	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

// cone holds the directions that some inequalities allow, by the double description method.
// It is the sum of the span of its lines and the cone of its rays.
type cone struct {
	run       *run.Run
	lines     []Point
	rays      []*ray
	dimension int // of the space that the cone lies in
	count     int // of the inequalities so far
}

type ray struct {
	Point
	tight    big.Int // a bit for each inequality that holds with equality along the ray
	followed bool    // to a vertex of the polytope
}

// newCone returns the directions from a vertex that keep the equation, u ≥ 0 and the other rows.
// The first rows must be those of u ≥ 0.
func newCone(r *run.Run, vertex *Point, equation *Row, rows []Row) *cone {
	m := len(equation.Coefficients)
	c := &cone{run: r, dimension: m - 1}
	for k := range m {
		if rows[k].Side(vertex) > 0 {
			c.lines = append(c.lines, axis(m, k, 1, 0))
		} else {
			c.rays = append(c.rays, &ray{Point: axis(m, k, 1, 0)})
		}
	}
	c.count = len(c.rays)
	var all big.Int
	all.Sub(all.SetBit(&all, c.count, 1), big.NewInt(1))
	for i, ray := range c.rays {
		ray.tight.SetBit(&all, i, 0)
	}
	c.useLine(equation)
	for i := m; i < len(rows); i++ {
		if rows[i].Side(vertex) == 0 {
			c.cut(&rows[i])
		}
	}
	return c
}

// useLine takes out a line that crosses the hyperplane of q, and slides everything else along it into
// that hyperplane. It returns the half of the line that q allows, if there is such a line.
func (c *cone) useLine(q *Row) (half Point, found bool) {
	at := slices.IndexFunc(c.lines, func(line Point) bool { return q.Side(&line) != 0 })
	if at < 0 {
		return half, false
	}
	if half = c.lines[at]; q.Side(&half) < 0 {
		half = half.opposite()
	}
	slide := func(p *Point) {
		if q.Side(p) != 0 {
			*p = q.meet(half, *p)
		}
	}
	c.lines = slices.Delete(c.lines, at, at+1)
	for i := range c.lines {
		slide(&c.lines[i])
	}
	for _, ray := range c.rays {
		slide(&ray.Point)
	}
	return half, true
}

// cut adds an inequality.
func (c *cone) cut(q *Row) {
	c.run.Check()
	if half, found := c.useLine(q); found {
		for _, ray := range c.rays {
			ray.tight.SetBit(&ray.tight, c.count, 1)
		}
		added := &ray{Point: half}
		added.tight.Sub(added.tight.SetBit(&added.tight, c.count, 1), big.NewInt(1))
		c.rays, c.count = append(c.rays, added), c.count+1
		return
	}

	var inside, on, outside []*ray
	for _, ray := range c.rays {
		switch side := q.Side(&ray.Point); {
		case side > 0:
			inside = append(inside, ray)
		case side == 0:
			on = append(on, ray)
		default:
			outside = append(outside, ray)
		}
	}
	if len(outside) == 0 {
		return
	}
	var common big.Int
	for _, out := range outside {
		c.run.Check()
		for _, in := range inside {
			if c.spansFace(common.And(&in.tight, &out.tight)) {
				added := &ray{Point: q.meet(in.Point, out.Point)}
				added.tight.Set(&common)
				on = append(on, added)
				requireRoom(len(on), c.dimension)
			}
		}
	}
	for _, ray := range on {
		ray.tight.SetBit(&ray.tight, c.count, 1)
	}
	c.rays, c.count = append(inside, on...), c.count+1
}

// spansFace reports whether just two rays make the given inequalities tight.
func (c *cone) spansFace(tight *big.Int) bool {
	needed := c.dimension - len(c.lines) - 2
	for _, word := range tight.Bits() {
		needed -= bits.OnesCount(uint(word))
	}
	if needed > 0 {
		return false
	}
	count := 0
	for _, ray := range c.rays {
		if subset(tight, &ray.tight) {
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

// requireRoom refuses, whenever a list of points of Rᵐ has doubled, to let it double again beyond the memory.
func requireRoom(count, m int) {
	const few = 256
	if count >= few && count&(count-1) == 0 {
		memory.Require(float64(count) * (400 + 100*float64(m)))
	}
}
