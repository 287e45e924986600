package direct

import (
	"slices"

	"hitsub/core/internal/run"
	"hitsub/core/internal/scalar"
)

// Quotient is a family modulo the sum of some chosen subspaces. It holds those that do not meet that sum.
// It never changes, and the quotients that are made from it share its storage.
type Quotient[E scalar.Element] struct {
	// Live has the rising numbers of the subspaces that still fit.
	Live []int

	field scalar.Field[E]
	n     int
	spans [][][]E // by place in Live
}

// Quotient returns the family with nothing chosen.
func (f Family[E]) Quotient() *Quotient[E] {
	q, rows := &Quotient[E]{field: f.Field, n: f.N}, f.rows()
	for k, span := range f.Spans {
		q.Live, q.spans = append(q.Live, k), append(q.spans, rows[:len(span)])
		rows = rows[len(span):]
	}
	return q
}

// Entries returns how many numbers the quotient holds.
func (q *Quotient[E]) Entries() (count int) {
	for _, span := range q.spans {
		count += len(span) * q.n
	}
	return count
}

// Keep returns the quotient with only those live subspaces that keep accepts.
func (q *Quotient[E]) Keep(keep func(k int) bool) *Quotient[E] {
	out := &Quotient[E]{field: q.field, n: q.n}
	for i, k := range q.Live {
		if keep(k) {
			out.Live, out.spans = append(out.Live, k), append(out.spans, q.spans[i])
		}
	}
	return out
}

// add adds to an empty sum each of the listed subspaces that is live and fits, and returns those.
func (q *Quotient[E]) add(r *run.Run, s *sum[E], list []int) (taken []int) {
	for _, k := range list {
		if i, live := slices.BinarySearch(q.Live, k); live && s.add(r, q.spans[i]) {
			taken = append(taken, k)
		}
	}
	return taken
}

// Greedy returns each of the listed subspaces that fits beside the chosen ones and the earlier ones.
func (q *Quotient[E]) Greedy(r *run.Run, order []int) []int {
	return q.add(r, &sum[E]{field: q.field}, order)
}

// Choose returns the quotient by more subspaces, which fit together.
func (q *Quotient[E]) Choose(r *run.Run, list ...int) *Quotient[E] {
	r.Check()
	s := sum[E]{field: q.field}
	q.add(r, &s, list)
	out := &Quotient[E]{field: q.field, n: q.n}
	for i, k := range q.Live {
		span, fits := q.spans[i], !slices.Contains(list, k)
		if fits && s.touches(span) {
			var pivots []int
			span, pivots = s.reduce(r, span)
			fits = len(pivots) == len(span)
		}
		if fits {
			out.Live, out.spans = append(out.Live, k), append(out.spans, span)
		}
	}
	return out
}

// Rank returns the dimension of the sum of the live subspaces.
func (q *Quotient[E]) Rank(r *run.Run) int {
	var rows [][]E
	for _, span := range q.spans {
		for _, row := range span {
			rows = append(rows, slices.Clone(row))
		}
	}
	return len(triangulate(r, q.field, rows))
}

// Family returns the live subspaces.
func (q *Quotient[E]) Family() Family[E] {
	f := Family[E]{q.field, q.n, make([]Span[E], len(q.spans))}
	for i, span := range q.spans {
		for _, row := range span {
			f.Spans[i] = append(f.Spans[i], Sparse(row))
		}
	}
	return f
}
