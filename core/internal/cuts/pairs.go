package cuts

import (
	"fmt"
	"slices"

	"hitsub/core/internal/field"
)

// pairs records which intersections of two subspaces have been looked at.
type pairs struct {
	members []int           // every two of these
	spans   map[string]bool // the intersections, in reduced echelon form
}

// AddIntersections puts in the pool the intersections of every two subspaces that some x of Price has
// used. Where subspaces overlap, these are the likeliest to be tight, and sweeps find them only slowly.
func (s *Solver) AddIntersections() {
	if s.pairs.spans == nil {
		s.pairs.spans = map[string]bool{}
	}
	for k, share := range s.x.Numerators {
		if share.Sign() > 0 && len(s.Spans[k]) > 1 && !slices.Contains(s.pairs.members, k) {
			s.intersectWithMembers(s.Spans[k])
			s.pairs.members = append(s.pairs.members, k)
		}
	}
}

func (s *Solver) intersectWithMembers(span field.Rows) {
	p := s.Prime
	span, pivots := p.Echelon(s.run, span.Clone(), true)
	for _, k := range s.pairs.members {
		s.run.Check()
		other := s.Spans[k]
		image := p.Modulo(s.run, other, span, pivots)
		if p.Rank(s.run, image.Clone()) == len(other) {
			continue
		}
		both, _ := p.Echelon(s.run, p.Product(s.run, p.Annihilator(s.run, image.T(), len(other)), other), true)
		if key := fmt.Sprint(both); !s.pairs.spans[key] {
			s.pairs.spans[key] = true
			s.Add(both)
		}
	}
}
