package core

import "hitsub/core/internal/flag"

// Bases is the subspaces as the float engine sees them: orthonormal real bases, in which coordinate j is
// divided by Units[j].
type Bases struct {
	flag.Family
	Units    []float64
	Tol      float64
	Warnings []string // about the reading
}

// Bases returns nil for exact arithmetic and for coordinate subspaces.
func (s *Subspaces) Bases(o Options) *Bases {
	tol := o.noise().Tol
	switch f := s.family.(type) {
	case floatFamily:
		return &Bases{f.Family, f.Units, tol, f.warnings(s.problem, tol)}
	case *confirmedFamily:
		return &Bases{f.floats.Family, f.floats.Units, tol, nil}
	}
	return nil
}
