package loops

import (
	"fmt"
	"slices"
)

// isStencil reports whether some statement touches an array at two points with a fixed distance.
func isStencil(statements []*statement, of access) bool {
	return slices.ContainsFunc(statements, func(s *statement) bool {
		return hasNeighbours(where(slices.Concat(s.writes, s.reads), of.overlaps))
	})
}

func hasNeighbours(accesses []access) bool {
	points := distinct(accesses, func(a access) string { return a.element })
	return len(distinct(points, func(a access) string { return a.key + ";" + a.slope })) < len(points)
}

const skewing = "%s is written and read at neighbouring points, as in a stencil, so over many sweeps the subscripts do not " +
	"decide the bound: time skewing, where it is legal, gives the exponent 1 + 1/d in d dimensions of space"

const fusing = "%s is written and then read, and the bound counts all of it as going to slow memory; " +
	"if it is only a temporary, fusing the loops avoids that"

func (d *dataflow) whyPassing(a access) string {
	if d.stencil(a) {
		return fmt.Sprintf(skewing, a.array)
	}
	return fmt.Sprintf(fusing, a.array)
}

func (d *dataflow) stencil(a access) bool {
	if _, known := d.stencils[a.key]; !known {
		d.stencils[a.key] = isStencil(d.statements, a)
	}
	return d.stencils[a.key]
}

// sweeps explains why a tile may not run ahead along some loop, or returns "". The loop changes what the
// statement reads, and each of its iterations goes over the same words again.
func (d *dataflow) sweeps(s *statement) string {
	for _, l := range s.loops {
		selects := func(a access) bool { // the loop selects which of its data are used
			return mentions(a.subscripts, l) || mentions(a.copies, l) && !has(s.writes, a) && !d.changesIn(a, l, true)
		}
		changing := where(s.uses, func(a access) bool { return d.changesIn(a, l, false) })
		if slices.ContainsFunc(changing, selects) {
			continue
		}
		for _, a := range changing {
			switch {
			case has(s.writes, a), a.isScalar() && (!mentions(a.copies, l) || slices.ContainsFunc(s.uses, selects)):
			case d.stencil(a):
				return fmt.Sprintf(skewing, a.array)
			default:
				return fmt.Sprintf("the loop %s changes %s between sweeps, which may forbid the tile, so the exponent may be too large", l.name, a.array)
			}
		}
	}
	return ""
}

// changesIn reports whether a loop writes what an access reads, or only whether it updates it.
func (d *dataflow) changesIn(a access, l *loop, updates bool) bool {
	return slices.ContainsFunc(d.writersOf(a), func(w site) bool { return slices.Contains(w.loops, l) && !(updates && w.replaces) })
}
