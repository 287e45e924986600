package simplex

import "math/big"

// Solve optimises over count inequalities. It takes in the most violated one at a time, and keeps
// only those that are tight. A later call may have more of them, after the same ones.
func (s *Method) Solve(count int, at func(i int) Inequality) {
	// It looks through them all only when those that were last violated no longer are.
	var suspects []int
	for {
		s.solve()
		s.dropSlack()
		x := s.Point()
		if suspects = s.violated(x, suspects, at); suspects == nil {
			all := make([]int, count)
			for i := range all {
				all[i] = i
			}
			if suspects = s.violated(x, all, at); suspects == nil {
				return
			}
		}
		s.constrain(suspects[0], at(suspects[0]))
	}
}

func (s *Method) dropSlack() {
	m, kept := len(s.caps), 0
	for i, k := range s.basic {
		if k < m || s.rows[i][m].Sign() == 0 {
			s.basic[kept], s.rows[kept] = k, s.rows[i]
			kept++
		}
	}
	s.basic, s.rows = s.basic[:kept], s.rows[:kept]
}

// violated returns some of the listed inequalities that x violates, the worst first, or nil if there are none.
// Floats settle all but the close calls.
func (s *Method) violated(point Point, list []int, at func(i int) Inequality) (found []int) {
	const closeCall = 1e-9 // times the size: far above the rounding error of a sum of positive terms
	x, most := point.Floats(), 0.0
	var support, doubtful []int
	for k, share := range x {
		if share > 0 {
			support = append(support, k)
		}
	}
	note := func(i int, worst bool) {
		if found = append(found, i); worst {
			found[0], found[len(found)-1] = i, found[0]
		}
	}
	for seen, i := range list {
		if seen%64 == 0 {
			s.run.Check()
		}
		q := at(i)
		excess, margin := -float64(q.Size), closeCall*float64(q.Size)
		for _, k := range support {
			excess += float64(q.Meets[k]) * x[k]
		}
		if excess > margin {
			note(i, excess > most)
			most = max(most, excess)
		} else if excess >= -margin {
			doubtful = append(doubtful, i)
		}
	}
	if found != nil {
		return found
	}
	greatest := new(big.Int)
	for _, i := range doubtful {
		s.run.Check()
		q := at(i)
		excess, bound := point.load(q), s.bound(q.Size)
		if excess.Sub(excess, bound.Mul(bound, &s.det)).Sign() > 0 {
			worst := excess.Cmp(greatest) > 0
			if note(i, worst); worst {
				greatest = excess
			}
		}
	}
	return found
}
