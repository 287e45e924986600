package reveal

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/run"
)

// A flag that is slightly off misses true intersections, and makes pieces out of its own errors.
// Bounds proved on such a flag hold for the moved family, but say nothing about the given one.
// So no flag is used until its sines fall into two groups, far apart.

// Cleaner grades one family along flags. It remembers what polishing could not mend, so as not to try again.
type Cleaner struct {
	run          *run.Run
	family       flag.Family
	tol          float64
	complex      bool
	trueResidual float64 // the last residual that polishing could not lower
	trueMiss     float64 // the least sine that Snap could not close
}

// NewCleaner takes a family with orthonormal rows. If it is complex, only complex steps are kept.
func NewCleaner(r *run.Run, family flag.Family, tol float64, complex bool) *Cleaner {
	return &Cleaner{run: r, family: family, tol: tol, complex: complex, trueMiss: math.Inf(1)}
}

// Grade returns the grading along f, polished and thinned out until no rank decision is in doubt.
func (c *Cleaner) Grade(f flag.Flag) *flag.Graded {
	g := c.along(f)
	// Sines up to loose may be intersections that the errors of the flag hide.
	loose := math.Pow(c.tol, 0.65)
	if g.LeastSine < loose || g.Residual > max(c.tol/1000, min(4*c.trueResidual, c.tol/10)) {
		polished := c.polished(g, loose)
		if g.LeastSine >= loose && polished.Residual > g.Residual/2 {
			c.trueResidual = g.Residual
		}
		if clarity(polished) > clarity(g) {
			g = polished
		}
	}
	// This is 4000 for doubles and 40 for singles, whose noise leaves less room.
	needed := math.Pow(c.tol, -0.4)
	trusted := func() bool { return clarity(g) > needed && g.Residual <= c.tol }
	if trusted() {
		return g
	}
	steps := g.Cuts[1:g.Blocks()]
	clarities := make([]float64, len(steps))
	coordinates := dense.Product(c.run, c.family.Vectors, g.Basis.T())
	for i, cut := range steps {
		c.run.Check()
		clarities[i] = clarity(flag.GradeCoordinates(c.run, flag.Family{Vectors: coordinates.Clone(), Start: c.family.Start},
			flag.Flag{Basis: g.Basis, Cuts: []int{0, cut, g.Basis.Rows}}, c.tol))
	}
	for bar := needed; !trusted(); bar *= 10 {
		f = flag.Flag{Basis: g.Basis, Cuts: []int{0}}
		for i, cut := range steps {
			if clarities[i] > bar {
				f.Cuts = append(f.Cuts, cut)
			}
		}
		f.Cuts = append(f.Cuts, g.Basis.Rows)
		g = c.along(f)
	}
	return g
}

func (c *Cleaner) along(f flag.Flag) *flag.Graded {
	if c.complex {
		f = f.ComplexSteps(c.run, c.tol/10)
	}
	return flag.Grade(c.run, c.family, f, c.tol)
}

// polished returns the grading after each step has been moved to meet the subspaces within loose of it, if it can.
func (c *Cleaner) polished(g *flag.Graded, loose float64) *flag.Graded {
	coordinates := flag.Family{Vectors: dense.Product(c.run, c.family.Vectors, g.Basis.T()), Start: c.family.Start}
	f := flag.Flag{Basis: g.Basis.Clone(), Cuts: g.Cuts}
	refit(c.run, coordinates, f.Basis, f.Cuts, loose, c.tol)
	return c.along(f)
}

const (
	// NearMiss is a sine that is seldom chance.
	NearMiss = 1e-3
	snapping = 30 // by how much a step may move, relative to the least sine; more would take in chance ones
)

// Snap moves the steps of a trusted flag onto the subspaces that they nearly meet.
//
// A step that the active pieces leave free keeps the error of its guess. The flag is true, but the
// tiny pieces that the error makes magnify rounding errors, until blocks can no longer change places.
func (c *Cleaner) Snap(g *flag.Graded) *flag.Graded {
	for g.LeastSine < min(NearMiss, c.trueMiss/2) {
		moved := c.polished(g, min(snapping*g.LeastSine, 3*NearMiss))
		if moved.LeastSine < 2*g.LeastSine || moved.Residual > c.tol || clarity(moved) < clarity(g) || !meetsAll(moved, g) {
			c.trueMiss = g.LeastSine
			break
		}
		g = moved
	}
	return g
}

// meetsAll reports whether a moved flag still has the steps and the intersections of the old one.
func meetsAll(moved, old *flag.Graded) bool {
	for i, jump := range moved.Jump {
		if jump > old.Jump[i] {
			return false
		}
	}
	return moved.Blocks() == old.Blocks()
}

// clarity is the ratio of the least sine that counts to the greatest that does not.
func clarity(g *flag.Graded) float64 {
	if g.Blocks() == 1 {
		return math.Inf(1)
	}
	return min(g.LeastSine, 1) / max(g.Residual, roundingLevel)
}

// closeEnough is the share of tol within which a step needs no polishing.
const closeEnough = 1e-4

// refit polishes each step of a flag against every subspace that comes within loose of meeting it.
// It takes the middle step first and then either side. The rows of axes follow the coordinates in
// which the family is given, and the family is overwritten.
func refit(r *run.Run, family flag.Family, axes dense.Mat, cuts []int, loose, tol float64) {
	if len(cuts) < 3 || family.Len() == 0 {
		return
	}
	r.Check()
	n := axes.Rows
	mid, _ := slices.BinarySearch(cuts, cuts[0]+n/2)
	mid = max(1, min(mid, len(cuts)-2))
	d := cuts[mid] - cuts[0]

	tails := make([]int, family.Len())
	separate := func() {
		family.Each(r, func(j int) {
			tails[j], _ = dense.Reveal(family.Span(j), d, n, loose, n)
			tails[j] = max(tails[j], family.Dim(j)-d)
		})
	}
	separate()
	if m := meetingOf(r, family, tails); m.heads >= d && m.distance(d) > closeEnough*tol {
		if turn, failure := m.polish(r, d, tol).basis(r, tol); failure == none {
			axes.Copy(dense.Product(r, turn, axes))
			family.Vectors = dense.Product(r, family.Vectors, turn.T())
			separate()
		}
	}
	inside, outside := divide(r, family, tails, [][2]int{{0, d}}, [][2]int{{d, n}})
	r.Both(20*float64(n*n)*float64(family.Vectors.Rows),
		func() { refit(r, inside, axes.Band(0, d), cuts[:mid+1], loose, tol) },
		func() { refit(r, outside, axes.Band(d, n), cuts[mid:], loose, tol) })
}

// divide returns the heads and the tails of pieces whose tails come first, each with the listed
// ranges of columns side by side. It leaves out empty pieces.
func divide(r *run.Run, family flag.Family, tails []int, headColumns, tailColumns [][2]int) (heads, rest flag.Family) {
	part := func(columns [][2]int, rows func(j int) (int, int)) flag.Family {
		out, width := flag.Family{Start: make([]int, 1, family.Len()+1)}, 0
		for j := range tails {
			if lo, hi := rows(j); hi > lo {
				out.Start = append(out.Start, out.Start[out.Len()]+hi-lo)
			}
		}
		for _, c := range columns {
			width += c[1] - c[0]
		}
		out.Vectors = dense.New(out.Start[out.Len()], width)
		to := out.Vectors.Data
		for j := range tails {
			for i, hi := rows(j); i < hi; i++ {
				for _, c := range columns {
					to = to[copy(to, family.Vectors.Row(i)[c[0]:c[1]]):]
				}
			}
		}
		return out
	}
	r.Both(dense.MoveFlops*float64(family.Vectors.Rows*family.Vectors.Cols), func() {
		heads = part(headColumns, func(j int) (int, int) { return family.Start[j] + tails[j], family.Start[j+1] })
	}, func() {
		rest = part(tailColumns, func(j int) (int, int) { return family.Start[j], family.Start[j] + tails[j] })
	})
	return heads, rest
}
