package scaling

// F lets the blocks take their prices in any order, and so asks x to fill every block exactly. Where
// there are more blocks than x can fill, the levels drift apart without end, and take x far from the optimum.
// KeepOrder adds a spring between each block and the next. It is slack until their prices are clearly
// in the wrong order, and then lets the later block pass load to the earlier, as the flag's own LP does.

const (
	leeway      = 3.0 // by how much a level may exceed the next before the spring pulls
	springiness = 0.4 // the stiffness of a spring, for each dimension of the smaller of its blocks
)

// KeepOrder adds the springs to F. While one of them pulls, x is no packing.
func (s *Scaling) KeepOrder() { s.springs = len(s.Blocks) - 1 }

// strain returns by how much the spring after block i would be stretched if the two levels moved.
func (s *Scaling) strain(i int, move, nextMove float64) float64 {
	return max(0, s.Blocks[i].level+move-s.Blocks[i+1].level-nextMove-leeway)
}

// stiffness returns that of the spring after block i.
func (s *Scaling) stiffness(i int) float64 {
	return springiness * float64(min(s.Blocks[i].Size(), s.Blocks[i+1].Size()))
}

// curvature returns the second derivative of that spring's term.
func (s *Scaling) curvature(i int) float64 {
	if s.strain(i, 0, 0) > 0 {
		return s.stiffness(i)
	}
	return 0
}

// pull returns the derivative of the springs' terms by the level of block i.
func (s *Scaling) pull(i int) (sum float64) {
	if i < s.springs {
		sum += s.stiffness(i) * s.strain(i, 0, 0)
	}
	if 0 < i && i <= s.springs {
		sum -= s.stiffness(i-1) * s.strain(i-1, 0, 0)
	}
	return sum
}

// Passed returns the load that the springs pass between the blocks, in all.
func (s *Scaling) Passed() (load float64) {
	for i := range s.springs {
		load += s.stiffness(i) * s.strain(i, 0, 0)
	}
	return load
}

// springChange returns the change of the springs' terms if the levels move.
func (s *Scaling) springChange(moves []float64) (change float64) {
	for i := range s.springs {
		before, after := s.strain(i, 0, 0), s.strain(i, moves[i], moves[i+1])
		change += s.stiffness(i) * (after - before) * (after + before) / 2
	}
	return change
}

// addSprings adds their part of the product with the Hessian.
func (s *Scaling) addSprings(out, in []float64) {
	for i := range s.springs {
		if curvature := s.curvature(i); curvature > 0 {
			a, b := s.Blocks[i], s.Blocks[i+1]
			force := curvature * (a.part(in).Trace()/float64(a.Size()) - b.part(in).Trace()/float64(b.Size()))
			a.part(out).AddDiagonal(force / float64(a.Size()))
			b.part(out).AddDiagonal(-force / float64(b.Size()))
		}
	}
}
