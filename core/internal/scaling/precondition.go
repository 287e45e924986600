package scaling

import "hitsub/core/internal/dense"

// factorCoarse factors the damped Hessian in the directions that are scalar on each block.
// They carry the ill conditioning of the flag's LP.
func (s *Scaling) factorCoarse() {
	clear(s.coarse.Data)
	s.dims.AddOuter(s.run, s.coarse, s.slope)
	for i, b := range s.Blocks {
		s.coarse.Row(i)[i] += b.slackTrace() + scalarShift*s.shift*float64(b.Size())
	}
	for i := range s.springs {
		curvature := s.curvature(i)
		s.coarse.Row(i)[i] += curvature
		s.coarse.Row(i)[i+1] -= curvature
		s.coarse.Row(i + 1)[i+1] += curvature
	}
	dense.Cholesky(s.run, s.coarse, 1e-14)
}

// typicalCurvature is the Hessian's usual eigenvalue on traceless directions.
const typicalCurvature = 0.6

func (s *Scaling) precondition(out, in []float64) {
	scale := 1 / (typicalCurvature + s.shift)
	if dense.ScaleTo(out, scale, in); s.traceless {
		return
	}
	traces := s.sums
	for i, b := range s.Blocks {
		traces[i] = 0
		for j, n := 0, b.Size(); j < n; j++ {
			traces[i] += in[b.offset+j*(n+1)]
		}
	}
	copy(s.scalars, traces)
	dense.Solve(s.coarse, s.scalars)
	for i, b := range s.Blocks {
		n := b.Size()
		for j, mean := 0, scale*traces[i]/float64(n); j < n; j++ {
			at := b.offset + j*(n+1)
			out[at] = out[at] - mean + s.scalars[i]
		}
	}
}
