package lp

import (
	"math"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/run"
)

const (
	maxIterations = 200   // a safeguard: Mehrotra's method takes 8 to 40
	finalProduct  = 2e-16 // of a variable and its dual; below it, rounding errors start to break ties
	projectable   = 1e-10 // the product from which the error of a full step is below rounding
	closeEnough   = 1e-14 // the product at which a quadratic program ends; it has no faces to project on
	noise         = 1e-13 // a variable this small is zero
	stuck         = 1e-9  // a step this short means that rounding has taken over
	rounding      = 1e-15 // the relative error of a short sum
	// A step may violate A·x = b by this share of the gap that it aims at. The next one makes up for it.
	sloppiness = 0.01
	// From this product on, the rounding errors of a step, which grow with x/z, are worth correcting.
	delicate = 1e-8
)

// interior is Mehrotra's predictor-corrector method for: maximise c·x, A·x = b, 0 ≤ x ≤ caps.
//
// It starts strictly feasible, so c is implied: c = Aᵀ·y − z + (the duals of the caps). It never
// recomputes that equation, whose rounding errors would break ties between the weights.
// The room below each finite cap, and its dual, follow the columns' own entries in x and z.
type interior struct {
	a        Sparse
	b        []float64
	capOf    []int // for each column, the index in x of the room below its cap, or 0
	x, z, y  []float64
	vanishes []float64 // positive where x is heading to zero, negative where z is
	watch    func()
	bend     []float64 // if not nil, the objective has −bend·x²/2 for each column

	// large admits the methods for large sparse LPs: conjugate gradients, and the correction of steps.
	large bool
	// precise has the last steps computed in twice the precision, with the factors in doubled.
	precise bool
	doubled doubledSystem

	normal                        *newtonSystem
	dx, dz, dy, right             []float64
	target, spread, pull, missing []float64
}

func newInterior(a Sparse, b, caps, x, y, z, capDuals []float64) *interior {
	n := a.Cols()
	s := &interior{a: a, b: b, y: y, capOf: make([]int, n)}
	for k, limit := range caps {
		if !math.IsInf(limit, 1) {
			s.capOf[k] = len(x)
			x, z = append(x, limit-x[k]), append(z, capDuals[k])
		}
	}
	s.x, s.z = x, z
	room := make([]float64, 4*len(x)+2*n+3*a.Rows)
	take := func(count int) (v []float64) {
		v, room = room[:count], room[count:]
		return v
	}
	s.dx, s.dz, s.target, s.vanishes = take(len(x)), take(len(x)), take(len(x)), take(len(x))
	s.spread, s.pull, s.dy, s.missing = take(n), take(n), take(a.Rows), take(a.Rows)
	s.right = take(a.Rows)
	return s
}

// settle sets to zero the member of each pair that vanishes in the limit. The weights, which may
// differ by many orders, give their scale to z, or to x if inX.
func (s *interior) settle(inX bool) {
	for i, trend := range s.vanishes {
		weighted, plain := &s.z[i], &s.x[i]
		if inX {
			weighted, plain, trend = plain, weighted, -trend
		}
		if *weighted < noise || trend < 0 && *weighted < *plain {
			*weighted = 0
		} else if *plain < 1e4*noise {
			*plain = 0
		}
	}
}

func (s *interior) solve(r *run.Run) {
	s.normal = newNewtonSystem(r, &s.a, s.large)
	count := float64(len(s.x))
	for range maxIterations {
		r.Check()
		gap := dense.Dot(s.x, s.z)
		if s.bend != nil && gap < closeEnough*count {
			break
		}
		if s.watch != nil {
			s.watch()
		}
		s.linearize(r)

		for i, z := range s.z {
			s.target[i] = -z
		}
		allowed := 10 * sloppiness * gap // the predictor only guides the step
		if gap < projectable*count {
			allowed = 0
		}
		clear(s.dy)
		primalStep, dualStep := s.direction(r, allowed, gap < projectable*count)
		predicted := 0.0
		for i, x := range s.x {
			predicted += (x + primalStep*s.dx[i]) * (s.z[i] + dualStep*s.dz[i])
		}
		if gap < projectable*count && min(primalStep, dualStep) > 1-1e-4 && s.decided(1) {
			s.advance(1, 1) // the partition is plain, and a full step projects on the optimal faces
			break
		} else if gap < finalProduct*count && s.decided(0) || gap < noise*noise {
			break
		}
		ratio := min(max(predicted/gap, 0), 1)

		center := ratio * ratio * ratio * gap / count
		for i, x := range s.x {
			s.target[i] = (center-primalStep*s.dx[i]*s.dz[i])/x - s.z[i]
		}
		shrinkage := max(ratio, 1e-4)
		primalStep, dualStep = s.direction(r, sloppiness*shrinkage*gap, gap < delicate*count)
		if !(max(primalStep, dualStep) > stuck) || math.IsNaN(dense.Dot(s.dx, s.dz)) {
			break
		}
		caution := 1 - min(0.05, shrinkage)
		s.advance(caution*primalStep, caution*dualStep)
	}
}

// violation returns by how much in all the iterate misses its equations, or 0 if sums of floats can do no better.
func (s *interior) violation() float64 {
	copy(s.missing, s.b)
	for k := range s.capOf {
		s.a.Axpy(k, -s.x[k], s.missing)
	}
	if missed := sumOfSizes(s.missing); missed > noise*sumOfSizes(s.b) {
		return missed
	}
	return 0
}

// decided reports whether a member of each pair is down to noise after a step of the given length.
// Until then a slack of 1e-9 cannot be told from none, and the solution would name the wrong face.
func (s *interior) decided(step float64) bool {
	for i, x := range s.x {
		if !s.large && min(x+step*s.dx[i], s.z[i]+step*s.dz[i]) > noise {
			return false
		}
	}
	return true
}

// linearize factors the Newton system at the iterate.
func (s *interior) linearize(r *run.Run) {
	copy(s.missing, s.b)
	for k, at := range s.capOf {
		s.a.Axpy(k, -s.x[k], s.missing)
		if at == 0 {
			s.spread[k] = s.x[k] / s.z[k]
		} else {
			s.spread[k] = s.x[k] * s.x[at] / (s.z[k]*s.x[at] + s.z[at]*s.x[k])
		}
		if s.bend != nil {
			s.spread[k] /= 1 + s.bend[k]*s.spread[k]
		}
	}
	if s.precise && (s.doubled != nil || dense.Dot(s.x, s.z) < delicate*float64(len(s.x))) {
		s.doubled = factorDoubled(r, &s.a, s.spread)
	} else {
		s.normal.factor(r, s.spread)
	}
}

// direction solves dz + (z/x)·dx = target with the equations, and returns the longest steps up to 1.
// A full step may violate the equations by allowed in all. If careful, that includes its rounding errors.
func (s *interior) direction(r *run.Run, allowed float64, careful bool) (primalStep, dualStep float64) {
	allowed = max(allowed, rounding*sumOfSizes(s.b))
	dense.ScaleTo(s.right, -1, s.missing)
	for k, at := range s.capOf {
		if s.pull[k] = s.target[k]; at > 0 {
			s.pull[k] -= s.target[at]
		}
		s.a.Axpy(k, s.spread[k]*s.pull[k], s.right)
	}
	if s.doubled != nil {
		s.moveDoubled()
	} else {
		s.normal.solve(r, s.dy, s.right, allowed)
		for k := range s.capOf {
			change := s.a.Dot(k, s.dy)
			s.move(k, s.spread[k]*(s.pull[k]-change), change)
		}
	}
	if careful && s.large {
		s.correct(r, allowed)
	}
	primalStep, dualStep = longestStep(s.x, s.dx), longestStep(s.z, s.dz)
	if s.bend != nil { // x is part of the dual equation
		primalStep = min(primalStep, dualStep)
		dualStep = primalStep
	}
	return primalStep, dualStep
}

// move sets the direction of column k, given that of its variable and the change of its price.
func (s *interior) move(k int, dx, change float64) {
	if s.bend != nil {
		change += s.bend[k] * dx
	}
	s.dx[k], s.dz[k] = dx, change
	at := s.capOf[k]
	if at == 0 {
		return
	}
	// The smaller dual comes from its own pair, and the larger from the equation.
	if s.dx[at] = -dx; s.x[at] > s.x[k] {
		s.dz[at] = s.target[at] + dx*s.z[at]/s.x[at]
		s.dz[k] = change + s.dz[at]
	} else {
		s.dz[k] = s.target[k] - dx*s.z[k]/s.x[k]
		s.dz[at] = s.dz[k] - change
	}
}

// correct is one round of iterative refinement on dx. Each entry of dx is a small difference times
// x/z, so without it thousands of equations end violated by 1e-12 each, which large weights turn
// into a gap above eps.
func (s *interior) correct(r *run.Run, allowed float64) {
	dense.ScaleTo(s.right, -1, s.missing)
	for k := range s.capOf {
		s.a.Axpy(k, s.dx[k], s.right)
	}
	if sumOfSizes(s.right) <= 2*allowed {
		return
	}
	extra := make([]float64, len(s.dy))
	s.normal.solve(r, extra, s.right, allowed)
	dense.Axpy(1, extra, s.dy)
	for k := range s.capOf {
		s.move(k, s.dx[k]-s.spread[k]*s.a.Dot(k, extra), s.a.Dot(k, s.dy))
	}
}

func longestStep(v, change []float64) float64 {
	step := 1.0
	for i, d := range change {
		if v[i]+step*d < 0 {
			step = -v[i] / d
		}
	}
	return step
}

// advance takes the step. Of each pair, the member that has lately shrunk by the greater factor is
// the one that vanishes (Tapia's indicator, which needs no scale).
func (s *interior) advance(primalStep, dualStep float64) {
	for i, x := range s.x {
		z := s.z[i]
		s.x[i], s.z[i] = max(0, x+primalStep*s.dx[i]), max(0, z+dualStep*s.dz[i])
		kept, dualKept := s.x[i]*z, s.z[i]*x
		s.vanishes[i] = 0.7*s.vanishes[i] + (dualKept-kept)/(dualKept+kept)
	}
	dense.Axpy(dualStep, s.dy, s.y)
}
