package direct

import (
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// Skew is the matrix M = Σ t_k·(a_k·b_kᵀ − b_k·a_kᵀ) of the planes ⟨a_k, b_k⟩, for random t_k.
//
// It is kept as the tableau of y = M·x in which x_i and y_i have changed sides for the basic
// coordinates i. That tableau is skew-symmetric too. The basic coordinates are a basis of the rows of
// M, so the tableau has the inverse of their block of M, and is zero among the others.
type Skew[E scalar.Element] struct {
	Family[E]
	run   *run.Run
	below [][]E // row i has the entries before the diagonal
	basic []bool
}

// NewSkew draws the matrix of a family of planes.
func NewSkew[E scalar.Element](r *run.Run, planes Family[E], rng *rand.Rand) *Skew[E] {
	f, n := planes.Field, planes.N
	require[E](n/2, n)
	s := &Skew[E]{Family: planes, run: r, below: make([][]E, n), basic: make([]bool, n)}
	for i := range s.below {
		s.below[i] = make([]E, i)
	}
	for _, plane := range planes.Spans {
		s.addWedge(f.Random(rng), plane[0].Dense(n), plane[1].Dense(n))
	}
	for progress := true; progress; {
		progress = false
		for i := range n {
			if !s.basic[i] && s.enter(i) {
				progress = true
			}
		}
	}
	return s
}

// Pairs returns half the rank. No draw has more than the most planes whose sum is direct, and nearly
// every draw has that many.
func (s *Skew[E]) Pairs() int {
	rank := 0
	for _, basic := range s.basic {
		if basic {
			rank++
		}
	}
	return rank / 2
}

// addWedge adds t·(u·vᵀ − v·uᵀ) to the tableau.
func (s *Skew[E]) addWedge(t E, u, v []E) {
	s.run.Check()
	f := s.Field
	s.addProduct(scaled(f, t, u), v)
	s.addProduct(scaled(f, f.Neg(t), v), u)
}

// addProduct adds the entries of u·vᵀ that lie before the diagonal.
func (s *Skew[E]) addProduct(u, v []E) {
	// gap is the run of zeros in v that is worth a further call of Axpy.
	const gap = 24
	for lo := 0; lo < len(v); {
		if v[lo] == 0 {
			lo++
			continue
		}
		hi := lo + 1
		for j := hi; j < len(v) && j < hi+gap; j++ {
			if v[j] != 0 {
				hi = j + 1
			}
		}
		for i := lo + 1; i < len(u); i++ {
			if u[i] != 0 {
				s.Field.Axpy(u[i], v[lo:min(hi, i)], s.below[i][lo:])
			}
		}
		lo = hi
	}
}

// column returns column j of the tableau.
func (s *Skew[E]) column(j int) []E {
	out := make([]E, s.N)
	s.Field.Axpy(s.Field.Neg(1), s.below[j], out)
	for i := j + 1; i < s.N; i++ {
		out[i] = s.below[i][j]
	}
	return out
}

func (s *Skew[E]) setColumn(j int, column []E) {
	s.below[j] = scaled(s.Field, s.Field.Neg(1), column[:j])
	for i := j + 1; i < s.N; i++ {
		s.below[i][j] = column[i]
	}
}

// times returns the tableau times v.
func (s *Skew[E]) times(v Vector[E]) []E {
	s.run.Check()
	out := make([]E, s.N)
	for i, j := range v.At {
		s.Field.Axpy(v.Value[i], s.column(j), out)
	}
	return out
}

// largest returns a largest entry of column j, in the rows that are allowed.
func (s *Skew[E]) largest(j int, allowed func(i int) bool) (at int, size float64) {
	column := s.column(j)
	for i := range column {
		if !allowed(i) {
			column[i] = 0
		}
	}
	return s.Field.Largest(column)
}

// enter makes two more coordinates basic, unless column j is zero outside the basic rows. It looks for
// an entry that is the largest of both its row and its column.
func (s *Skew[E]) enter(j int) bool {
	outside := func(i int) bool { return !s.basic[i] }
	i, size := s.largest(j, outside)
	for size > 0 {
		next, larger := s.largest(i, outside)
		if larger <= size {
			break
		}
		j, i, size = i, next, larger
	}
	if s.Field.IsZero(size) {
		return false
	}
	s.pivot(i, j)
	return true
}

// pivot lets the coordinates i and j change sides.
func (s *Skew[E]) pivot(i, j int) {
	f, u, v := s.Field, s.column(i), s.column(j)
	inverse := f.Inv(v[i])
	s.addWedge(f.Neg(inverse), u, v)
	first, second := scaled(f, inverse, v), scaled(f, f.Neg(inverse), u)
	first[j], second[i] = inverse, f.Neg(inverse)
	s.setColumn(i, first)
	s.setColumn(j, second)
	s.basic[i], s.basic[j] = !s.basic[i], !s.basic[j]
}

// Require makes as many of the first count coordinates basic as it can. The sum of the planes that
// Choose returns projects onto all the basic coordinates.
func (s *Skew[E]) Require(count int) {
	optional := func(i int) bool { return i >= count && s.basic[i] }
	for j := range count {
		if s.basic[j] {
			continue
		}
		if i, size := s.largest(j, optional); !s.Field.IsZero(size) {
			s.pivot(i, j)
		}
	}
}

// dot returns the inner product of a sparse vector with a dense one.
func dot[E scalar.Element](f scalar.Field[E], v Vector[E], dense []E) (total E) {
	for i, j := range v.At {
		if dense[j] != 0 {
			total = f.Add(total, f.Mul(v.Value[i], dense[j]))
		}
	}
	return total
}

// Choose returns the rising numbers of as many planes as Pairs with a direct sum, or after bad luck
// fewer. It prefers the earlier planes, and it uses the matrix up.
//
// With N the inverse, a_kᵀ·N·b_k is the derivative of the logarithm of the Pfaffian by t_k, up to its sign.
// Where it is not zero, some largest choice has plane k. Letting t_k grow without bound commits to that.
func (s *Skew[E]) Choose() (chosen []int) {
	f, pairs := s.Field, s.Pairs()
	for j, basic := range s.basic {
		if !basic {
			s.setColumn(j, make([]E, s.N))
		}
	}
	// The derivatives times the t_k sum to the number of planes still to choose, so in floats one of
	// them is at least 1/m. Large ones magnify rounding errors least, and are taken first.
	const firstLevel, fall = 0.1, 10
	taken := make([]bool, len(s.Spans))
	for level := firstLevel; len(chosen) < pairs; {
		before := len(chosen)
		for k, plane := range s.Spans {
			if taken[k] || len(chosen) == pairs {
				continue
			}
			v := s.times(plane[1])
			derivative := dot(f, plane[0], v)
			if _, size := f.Largest([]E{derivative}); size > level {
				s.addWedge(f.Neg(f.Inv(derivative)), s.times(plane[0]), v)
				taken[k], chosen = true, append(chosen, k)
			}
		}
		if len(chosen) > before {
			continue
		}
		if f.IsFinite() || level*float64(len(s.Spans)) < 1 {
			break
		}
		level /= fall
	}
	slices.Sort(chosen)
	return chosen
}
