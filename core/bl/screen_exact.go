package bl

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/blowup"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/matroid"
	"hitsub/core/internal/polyhedron"
	"hitsub/core/internal/run"
)

// mostPrimes bounds the primes from which a violated subspace is rebuilt. A longer one is left to the exact engine.
const mostPrimes = 32

// exactScreen works over GF(p), or over Q modulo primes. What is independent modulo a prime is
// independent over Q, and each inequality is computed over Q from its subspace. So no prime can mislead it.
type exactScreen struct {
	*integer.Ring
	rng    *rand.Rand
	n      int
	maps   []integer.Rows
	images []blowup.Packing // of the maps, modulo primes that keep their ranks
}

func newExactScreen(r *run.Run, d datum, o core.Options) *exactScreen {
	s := &exactScreen{Ring: &integer.Ring{Prime: field.Prime(o.Field), Run: r}, rng: o.Random(), n: d.Dimension()}
	for k := range d.ranks {
		var rows integer.Rows
		for entries := range slices.Chunk(d.Vectors(k).Values(), s.n) {
			row, _ := integer.Integers(entries)
			rows = append(rows, row)
		}
		if s.Prime != 0 {
			rows = integer.FromField(rows.Modulo(s.Prime))
		}
		s.maps = append(s.maps, rows)
	}
	return s
}

// image returns the maps modulo the i-th prime. Over GF(p) there is only the first.
func (s *exactScreen) image(i int) blowup.Packing {
	for len(s.images) <= i {
		q := blowup.Packing{Prime: s.Prime, N: s.n}
		if q.Prime == 0 {
			q.Prime = field.Random(s.rng, field.FastLimit)
		}
		for _, rows := range s.maps {
			if span, _ := q.Prime.Echelon(s.Run, rows.Modulo(q.Prime), true); len(span) == len(rows) {
				q.Spans = append(q.Spans, span)
			}
		}
		if s.Run.Check(); len(q.Spans) == len(s.maps) {
			s.images = append(s.images, q)
		}
	}
	return s.images[i]
}

func (s *exactScreen) decide(point polyhedron.Point) (Verdict, *Inequality) {
	counts, grid := shortCounts(point, s.n)
	var remainders integer.Remainders
	for i := 0; counts != nil && i < mostPrimes; i++ {
		q := s.image(i)
		q.Counts, q.Denominator = counts, grid
		proof, violated := q.Decide(s.Run, s.rng)
		if proof != nil {
			return Yes, nil
		} else if violated == nil {
			break
		}
		kernel, _ := q.Prime.Echelon(s.Run, q.Prime.Annihilator(s.Run, violated, s.n), true)
		if s.Prime != 0 {
			return refutes(s.inequality(integer.FromField(kernel)), point)
		} else if !remainders.Add(q.Prime, kernel) {
			break
		}
		if rows, short := remainders.Rows(s.Ring); short {
			if verdict, cut := refutes(s.inequality(rows), point); verdict == No {
				return verdict, cut
			}
		}
	}
	return Undecided, nil
}

// inequality returns that of the span of rows in reduced echelon form.
func (s *exactScreen) inequality(subspace integer.Rows) *Inequality {
	q := &Inequality{Coefficients: make([]int, len(s.maps)), Size: len(subspace)}
	var entries []*big.Rat
	for _, v := range subspace {
		s.Normalize(v)
		for j := range v {
			entries = append(entries, new(big.Rat).SetInt(&v[j]))
		}
	}
	q.Subspace = core.Matrix{Rows: q.Size, Cols: s.n, Numbers: core.Rationals(entries...)}
	for k, rows := range s.maps {
		var image integer.Echelon
		for i := 0; i < len(subspace) && len(image.Rows) < len(rows); i++ {
			s.Extend(&image, s.Apply(rows, subspace[i]), len(rows))
		}
		q.Coefficients[k] = len(image.Rows)
	}
	return q
}

func (s *exactScreen) tableau() (matroid.Tableau, func() bool) {
	p := s.Prime
	if p == 0 {
		p = field.Random(s.rng, field.Limit)
	}
	return matroid.Modular(s.Run, p, slices.Concat(s.maps...).Modulo(p)), func() bool { return true }
}

func (s *exactScreen) ofLines(spanning []int) *Inequality {
	var rows integer.Rows
	for _, k := range spanning {
		rows = append(rows, s.maps[k][0])
	}
	return s.inequality(s.Annihilator(rows, s.n))
}

func (s *exactScreen) warnings() []string { return nil }
