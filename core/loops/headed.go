package loops

import (
	"fmt"
	"slices"

	"hitsub/core/internal/syntax"
)

// readHeaded returns a body for each statement of a text with loop headers, and the doubts about the text.
func readHeaded(program *syntax.Program) (bodies []*body, doubts []string) {
	if s := program.Conditional; s != nil {
		doubts = append(doubts, fmt.Sprintf("`%s` is not evaluated, so the code on all its sides is read", program.Text(*s)))
	}
	budget := maxAccesses
	for queue := []*syntax.Stmt{{Body: program.Body}}; len(queue) > 0; queue = queue[1:] {
		w := newWalker(program, queue[0].Body, &budget)
		w.walk(queue[0].Body)
		checkArity(w.accesses())
		d := newDataflow(w)
		for _, s := range w.statements {
			b := &body{walker: w, span: s.span, loops: s.loops, around: s.around, uses: s.uses, degree: s.degree}
			hasArray := slices.ContainsFunc(s.uses, func(a access) bool { return !a.isScalar() })
			if hasArray && !s.absorbed && slices.ContainsFunc(s.loops, b.follows) {
				d.question(s, b)
				bodies = append(bodies, b)
			}
		}
		queue, doubts = append(queue, w.inner...), append(doubts, w.doubts...)
	}
	return bodies, doubts
}

// accesses returns those to arrays in the order of the text, and then those to scalars.
func (w *walker) accesses() []access {
	var all []access
	for _, s := range w.statements {
		all = append(append(all, s.writes...), s.reads...)
	}
	slices.SortStableFunc(all, func(a, b access) int {
		if a.isScalar() != b.isScalar() {
			return count(a.isScalar()) - count(b.isScalar())
		}
		return a.span.At - b.span.At
	})
	return all
}

// unrollSmallArrays turns into scalars the arrays whose subscripts only short loops move. One that
// is always written whole becomes one scalar, and one with constant subscripts a scalar for each word.
func (w *walker) unrollSmallArrays() {
	large, swept, pieced := map[string]bool{}, map[string]bool{}, map[string]bool{}
	each := func(see func(a *access, written bool)) {
		for _, s := range w.statements {
			for i := range s.writes {
				see(&s.writes[i], true)
			}
			for i := range s.reads {
				see(&s.reads[i], false)
			}
		}
	}
	each(func(a *access, written bool) {
		var counters []symbol
		for _, subscript := range a.subscripts {
			counters = append(counters, subscript.counters()...)
		}
		whole := a.entire || len(counters) > 0
		large[a.key] = large[a.key] || slices.ContainsFunc(counters, func(c symbol) bool { return !w.loopOf(c).short })
		swept[a.key], pieced[a.key] = swept[a.key] || whole, pieced[a.key] || written && !whole
	})
	each(func(a *access, _ bool) {
		if a.isScalar() || large[a.key] || swept[a.key] && pieced[a.key] {
			return
		}
		if pieced[a.key] {
			a.key = a.element
		}
		a.subscripts, a.entire, a.slope, a.element = nil, false, "", a.key
	})
}

// question adds the doubts that come from the loops and the conditions around a statement.
func (d *dataflow) question(s *statement, b *body) {
	const skipped = "%s can pass over most iterations, and the bound counts only those in which the statement runs"
	for _, g := range s.guards {
		if g.taken != many {
			b.tooStrong = append(b.tooStrong, fmt.Sprintf(skipped, g.condition))
		}
	}
	for _, l := range s.loops {
		if l.skips != "" && s.order >= l.skipsFrom {
			b.tooStrong = append(b.tooStrong, fmt.Sprintf(skipped, l.skips))
		}
		if l.irregular != "" {
			b.tooWeak = append(b.tooWeak, l.irregular)
		}
	}
	b.sweeps = d.sweeps(s)
}
