package lp

import (
	"math"
	"slices"

	"hitsub/core/internal/memory"
	"hitsub/core/internal/run"
)

const (
	smallestCore = 256 // a dense factor of this order takes less than a millisecond
	// An equation with more than this share of the others as neighbours is cheaper in the dense
	// core, where a flop takes a fiftieth of the time.
	crowded = 0.08
)

// eliminationOrder orders the equations of A·Aᵀ by the minimum degree rule. It returns the place of
// each, the pattern of the factor's columns for those that come before the dense core, and the work
// of one factoring.
//
// If that work is beyond the budget, it gives up and place is nil. The budget is divided by the share
// of the equations that are left: where few are, the graph has small separators, as a grid does, and
// conjugate gradients would be slow.
func eliminationOrder(r *run.Run, a *Sparse, budget float64) (place []int, pattern Sparse, work float64) {
	work = a.pairs()
	if work > budget {
		return nil, pattern, work
	}
	tooDear := func(work float64, left int) bool { return work*float64(left) > budget*float64(a.Rows) }
	neighbours := neighboursOf(r, a)
	buckets := make([][]int32, a.Rows) // by degree; an entry whose degree has changed is stale
	for i, list := range neighbours {
		buckets[len(list)] = append(buckets[len(list)], int32(i))
	}
	place = slices.Repeat([]int{-1}, a.Rows)
	pattern = NewSparse(a.Rows, 0, 0)
	merge := merger{seen: make([]int, a.Rows)}
	for degree, left := 0, a.Rows; left > smallestCore && float64(degree) <= crowded*float64(left); {
		bucket := buckets[degree]
		if len(bucket) == 0 {
			degree++
			continue
		}
		v := bucket[len(bucket)-1]
		if buckets[degree] = bucket[:len(bucket)-1]; place[v] >= 0 || len(neighbours[v]) != degree {
			continue
		}
		r.Check()
		// The degrees seldom fall, so the equations that are left foretell the work ahead.
		work += float64(degree * degree)
		ahead := min(float64(left)*float64(degree*degree), denseWork(left))
		if tooDear(work+ahead, left) {
			return nil, pattern, work
		}
		place[v], left = a.Rows-left, left-1
		if len(pattern.Index)+degree >= cap(pattern.Index) {
			memory.Require(40 * float64(len(pattern.Index)))
		}
		pattern.Index = append(pattern.Index, int(v))
		slices.Sort(neighbours[v])
		for _, w := range neighbours[v] {
			pattern.Index = append(pattern.Index, int(w))
			merged := merge.join(neighbours[w], neighbours[v], v, w)
			neighbours[w] = merged
			buckets[len(merged)] = append(buckets[len(merged)], w)
			degree = min(degree, len(merged))
		}
		pattern.Finish()
		neighbours[v] = nil
	}
	next := pattern.Cols()
	work += denseWork(a.Rows - next)
	if tooDear(work, a.Rows-next) {
		return nil, pattern, work
	}
	for i := range place {
		if place[i] < 0 {
			place[i], next = next, next+1
		}
	}
	for i, v := range pattern.Index {
		pattern.Index[i] = place[v]
	}
	for j := range pattern.Cols() {
		slices.Sort(pattern.Index[pattern.Start[j]:pattern.Start[j+1]])
	}
	return place, pattern, work
}

// denseWork is that of a dense factor. Work is counted in operations on sparse entries, each of
// which takes as long as fifty dense flops.
func denseWork(order int) float64 { return math.Pow(float64(order), 3) / 3 / 50 }

// pairs counts the products that make up A·Aᵀ.
func (a *Sparse) pairs() (count float64) {
	for k := range a.Cols() {
		size := float64(a.Start[k+1] - a.Start[k])
		count += size * size
	}
	return count
}

// neighboursOf lists, for each row, the other rows that share a column with it.
func neighboursOf(r *run.Run, a *Sparse) [][]int32 {
	memory.Require(8 * min(a.pairs(), float64(a.Rows)*float64(a.Rows)))
	byRow, seen, neighbours := a.Transpose(), make([]int, a.Rows), make([][]int32, a.Rows)
	for i := range neighbours {
		r.Check()
		seen[i] = i + 1
		columns, _ := byRow.Column(i)
		for _, k := range columns {
			rows, _ := a.Column(k)
			for _, j := range rows {
				if seen[j] != i+1 {
					seen[j], neighbours[i] = i+1, append(neighbours[i], int32(j))
				}
			}
		}
	}
	return neighbours
}

// merger joins lists of neighbours, which are in no order.
type merger struct {
	seen  []int // by equation, the last join that met it
	joins int
}

// join returns the neighbours of w once v is eliminated: its own and those of v, without v and w.
func (m *merger) join(own, others []int32, v, w int32) []int32 {
	m.joins++
	seen, mark := m.seen, m.joins
	last := len(own) - 1
	for i, u := range own {
		seen[u] = mark
		if u == v {
			own[i] = own[last]
		}
	}
	own, seen[w] = own[:last], mark
	for _, u := range others {
		if seen[u] != mark {
			own = append(own, u)
		}
	}
	return own
}
