package bl

import (
	"hitsub/core"
	"hitsub/core/internal/field"
	"hitsub/core/internal/matroid"
	"hitsub/core/internal/polyhedron"
	"hitsub/core/internal/run"
)

// screen answers the many small questions of a polytope by plain linear algebra, at a fraction of the
// cost of a solve. Each of its methods may decline, and then the packing LP decides.
type screen interface {
	// decide tests a point that meets the scaling condition, by the rank of a blow-up.
	// With No it returns a violated inequality.
	decide(point polyhedron.Point) (Verdict, *Inequality)
	// tableau returns one for maps of rank 1, or nil. After a complete listing of the bases,
	// consistent says whether its decisions agree with each other.
	tableau() (start matroid.Tableau, consistent func() bool)
	// ofLines returns the inequality of the common kernel of some independent maps of rank 1, or nil.
	ofLines(spanning []int) *Inequality
	// warnings returns those about the reading of the maps.
	warnings() []string
}

func (d datum) newScreen(r *run.Run, o core.Options) screen {
	// Coordinate maps can be too large to write out, and the entries of an extension field are not numbers.
	plain := d.entries() <= mostScreened && (o.Field == 0 || field.IsPrime(o.Field)) && d.Vectors(0).Cols == d.Dimension()
	if o.IsExact() && plain {
		return newExactScreen(r, d, o)
	}
	if bases := d.rowSpaces.Bases(o); bases != nil {
		return &floatScreen{Bases: bases, run: r, rng: o.Random(), width: bases.Vectors.Cols / d.Dimension(), exact: d.IsExact(o)}
	}
	return noScreen{}
}

const (
	mostScreened = 1 << 22 // entries of exact maps
	// A blow-up beats a solve up to about this order. If its denominator is small, it does so up to quickOrder.
	screenedOrder, smallGrid = 256, 4
)

// shortCounts returns the numerators and the denominator of a point, or nil if its blow-up would be slow.
func shortCounts(point polyhedron.Point, n int) (counts []int, grid int) {
	if counts, grid = point.Counts(); grid*n > quickOrder || grid > smallGrid && grid*n > screenedOrder {
		return nil, 0
	}
	return counts, grid
}

// refutes returns No and the inequality if the point violates it.
func refutes(q *Inequality, point polyhedron.Point) (Verdict, *Inequality) {
	if q == nil || q.row().Side(&point) >= 0 {
		return Undecided, nil
	}
	return No, q
}

type noScreen struct{}

func (noScreen) decide(polyhedron.Point) (Verdict, *Inequality) { return Undecided, nil }
func (noScreen) tableau() (matroid.Tableau, func() bool)        { return nil, nil }
func (noScreen) ofLines([]int) *Inequality                      { return nil }
func (noScreen) warnings() []string                             { return nil }
