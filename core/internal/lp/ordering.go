package lp

import (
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
// each, and the pattern of the factor's columns for those that come before the dense core.
func eliminationOrder(r *run.Run, a *Sparse) (place []int, pattern Sparse) {
	neighbours := neighboursOf(r, a)
	buckets := make([][]int32, a.Rows) // by degree; an entry whose degree has changed is stale
	for i, list := range neighbours {
		buckets[len(list)] = append(buckets[len(list)], int32(i))
	}
	place = slices.Repeat([]int{-1}, a.Rows)
	pattern = NewSparse(a.Rows, 0, 0)
	var merged []int32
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
		place[v], left = a.Rows-left, left-1
		if len(pattern.Index)+degree >= cap(pattern.Index) {
			memory.Require(40 * float64(len(pattern.Index)))
		}
		pattern.Index = append(pattern.Index, int(v))
		for _, w := range neighbours[v] {
			pattern.Index = append(pattern.Index, int(w))
			merged = union(merged[:0], neighbours[w], neighbours[v], v, w)
			neighbours[w] = append(neighbours[w][:0], merged...)
			buckets[len(merged)] = append(buckets[len(merged)], w)
			degree = min(degree, len(merged))
		}
		pattern.Finish()
		neighbours[v] = nil
	}
	next := pattern.Cols()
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
	return place, pattern
}

// neighboursOf lists, for each row, the other rows that share a column with it.
func neighboursOf(r *run.Run, a *Sparse) [][]int32 {
	pairs := 0.0
	for k := range a.Cols() {
		size := float64(a.Start[k+1] - a.Start[k])
		pairs += size * size
	}
	memory.Require(8 * min(pairs, float64(a.Rows)*float64(a.Rows)))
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
		slices.Sort(neighbours[i])
	}
	return neighbours
}

// union appends to out the union of two sorted lists, without v and w.
func union(out, a, b []int32, v, w int32) []int32 {
	for len(a) > 0 || len(b) > 0 {
		var next int32
		switch {
		case len(b) == 0 || len(a) > 0 && a[0] < b[0]:
			next, a = a[0], a[1:]
		case len(a) == 0 || b[0] < a[0]:
			next, b = b[0], b[1:]
		default:
			next, a, b = a[0], a[1:], b[1:]
		}
		if next != v && next != w {
			out = append(out, next)
		}
	}
	return out
}
