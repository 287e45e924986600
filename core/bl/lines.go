package bl

import (
	"slices"

	"hitsub/core"
	"hitsub/core/internal/matroid"
	"hitsub/core/internal/run"
)

// listBases returns the polytope of maps of rank 1, which is the base polytope of their matroid.
// It returns nil for other maps, for an empty polytope, and if the screen cannot be sure of the matroid.
func (s *search) listBases() *Polytope {
	if slices.Max(s.ranks) > 1 {
		return nil
	}
	p, bases := s.newPolytope(), matroid.New(s.run, s.Len())
	p.Status = run.Guard(func() run.Status {
		start, consistent := s.screen.tableau()
		if start == nil {
			return core.Stalled
		}
		complete := bases.Explore(start, s.limit)
		if complete && !consistent() {
			return core.Stalled
		}
		// The screen may have worked modulo a prime. Its bases are true ones in any case,
		// and there are no others if the inequalities that they span are true too.
		components, flats := s.inequalities(bases.Components), s.inequalities(bases.Flats)
		p.Equations, p.Inequalities = append(p.Equations, components[1:]...), flats
		if p.cuts = slices.Concat(components, flats); !complete {
			return s.tooMany(p)
		}
		return core.Optimal
	})
	if p.Status == core.Stalled {
		return nil
	}
	var signs []Inequality
	for _, k := range slices.Sorted(slices.Values(bases.Removable)) {
		signs = append(signs, s.nonnegative(k))
	}
	p.Inequalities, p.Vertices = append(signs, p.Inequalities...), incidenceVectors(bases.Bases, s.Len())
	return p
}

// inequalities returns those of some flats, or halts as stalled if one is not the flat that it was taken for.
func (s *search) inequalities(flats []matroid.Set) (list []Inequality) {
	for _, flat := range flats {
		s.run.Check()
		q := s.screen.ofLines(flat.Spanning)
		if q == nil || !slices.EqualFunc(q.Coefficients, flat.Has, func(c int, has bool) bool { return has == (c == 0) }) {
			run.Halt(core.Stalled)
		}
		list = append(list, *q)
	}
	return list
}

// incidenceVectors returns those of some sets of one size, in lexicographic order.
func incidenceVectors(sets [][]int, m int) core.Matrix {
	sorted := make([][]int, len(sets))
	for i, set := range sets {
		sorted[i] = slices.Clone(set)
		slices.Sort(sorted[i])
	}
	slices.SortFunc(sorted, func(a, b []int) int { return slices.Compare(b, a) })
	out := core.Matrix{Rows: len(sets), Cols: m, Numbers: core.Numbers{Floats: make([]float64, len(sets)*m)}}
	for i, set := range sorted {
		for _, k := range set {
			out.Floats[i*m+k] = 1
		}
	}
	return out
}
