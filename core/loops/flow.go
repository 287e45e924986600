package loops

import (
	"fmt"
	"slices"
)

// flow is what a statement needs from the others.
//
// The bound counts the different words that a set of iterations touches. A temporary has one word but
// many values in turn, and an order that mixes their iterations must keep those values apart. So
// a temporary gets further subscripts, or is replaced by what it was computed from.
type flow struct {
	loops    []*loop      // those around it that are not short
	degree   int          // the power of the sizes in the number of its iterations
	uses     []access     // what each iteration needs in fast memory
	value    []polynomial // subscripts that tell apart the values that it computes
	absorbed bool         // a later statement has all its uses and iterations
}

// dataflow relates the statements of a function.
type dataflow struct {
	*walker
	writers  map[string][]site // by array
	passing  map[string][]site // the writes of an array whose values some read may take
	stencils map[string]bool
}

// site is an access and its statement.
type site struct {
	*statement
	access
}

func (s *statement) sharesLoop(other *statement) bool { return len(common(s.loops, other.loops)) > 0 }
func (s *statement) hasLoopsOf(other *statement) bool { return slices.Equal(s.loops, other.loops) }
func (s *statement) reaches(other *statement) bool {
	return s.order < other.order || s.sharesLoop(other)
}

// alwaysPrecedes reports whether s has run whenever the other does, in the same iteration of their common loops.
func (s *statement) alwaysPrecedes(other *statement) bool {
	return s.order < other.order && isSubset(s.guards, other.guards)
}

// oftenRunsWith reports whether each guard of s is one of the other's, or holds in a fixed share of the iterations.
func (s *statement) oftenRunsWith(other *statement) bool {
	return isSubset(where(s.guards, func(g *guard) bool { return g.taken != many }), other.guards)
}

func has(accesses []access, a access) bool {
	return slices.ContainsFunc(accesses, func(b access) bool { return b.element == a.element })
}

func newDataflow(w *walker) *dataflow {
	d := &dataflow{walker: w, writers: map[string][]site{}, passing: map[string][]site{}, stencils: map[string]bool{}}
	markShort(w.all)
	w.unrollSmallArrays()
	for _, s := range w.statements {
		s.loops = where(s.around, func(l *loop) bool { return !l.short })
		s.degree = degreeOf(s.loops) - count(slices.ContainsFunc(s.guards, func(g *guard) bool { return g.taken == thin }))
		for _, a := range s.writes {
			a.replaces = a.replaces && !has(s.reads, a)
			d.writers[a.array] = append(d.writers[a.array], site{s, a})
		}
	}
	for array, sites := range d.writers {
		d.passing[array] = where(sites, func(w site) bool { return w.replaces && !w.isScalar() && !d.wasRead(w) && d.isConsumed(w) })
	}
	for _, s := range w.statements {
		d.resolve(s)
	}
	return d
}

func degreeOf(loops []*loop) (sum int) {
	for _, l := range loops {
		sum += l.degree()
	}
	return sum
}

// wasRead reports whether the iteration of a write has read its word before, which makes it an update.
func (d *dataflow) wasRead(w site) bool {
	return slices.ContainsFunc(d.statements[:w.order], func(r *statement) bool { return r.hasLoopsOf(w.statement) && has(r.reads, w.access) })
}

// isConsumed reports whether a read that is no update may take the value of a write.
func (d *dataflow) isConsumed(w site) bool {
	return slices.ContainsFunc(d.statements, func(r *statement) bool {
		return w.reaches(r) && slices.ContainsFunc(r.reads, func(a access) bool { return a.overlaps(w.access) && !has(r.writes, a) })
	})
}

func (d *dataflow) writersOf(a access) []site {
	return where(d.writers[a.array], func(w site) bool { return w.overlaps(a) })
}

func (d *dataflow) resolve(s *statement) {
	for _, a := range s.writes {
		if !a.isScalar() && !a.entire && !has(s.reads, a) {
			s.uses = append(s.uses, a)
		}
	}
	for _, a := range s.reads {
		if a.isScalar() {
			d.followScalar(s, a)
			continue
		}
		a.copies = d.renewals(s, a)
		s.uses, s.value = append(s.uses, a), slices.Concat(s.value, a.subscripts, a.copies)
	}
	for i, a := range s.uses {
		if slices.ContainsFunc(d.passing[a.array], func(w site) bool { return w.overlaps(a) && w.degree >= s.degree && w.reaches(s) }) {
			s.uses[i].doubt = d.whyPassing(a)
		}
	}
	s.uses = distinct(s.uses, func(a access) string {
		return fmt.Sprintf("%s %p %s %s", a.element, a.branch, keyOf(a.copies), a.doubt)
	})
	s.uses = s.uses[:min(len(s.uses), maxAccesses)]
	s.value = distinct(s.value, polynomial.key)
}

func keyOf(subscripts []polynomial) (key string) {
	for _, p := range subscripts {
		key += p.key() + ";"
	}
	return key
}

func countersOf(loops []*loop) (subscripts []polynomial) {
	for _, l := range loops {
		subscripts = append(subscripts, variable(l.counter))
	}
	return subscripts
}

// followScalar adds the uses that come from reading a scalar.
//
// A value from the same iteration is either computed on the spot, from the uses of its writer, or
// loaded, which costs more. A value from an outer loop has one copy for each of its iterations. But if it
// is computed in one go, then it has no more copies than the words that it comes from tell apart.
func (d *dataflow) followScalar(s *statement, a access) {
	writers := where(d.writersOf(a), func(w site) bool { return w.sharesLoop(s) })
	var reset *site
	for _, w := range writers {
		if w.alwaysPrecedes(s) && w.replaces && isSubset(w.loops, s.loops) {
			reset = &w
		}
	}
	if reset != nil {
		writers = where(writers, func(w site) bool {
			return reset.order <= w.order && (w.order < s.order || !isSubset(common(w.loops, s.loops), reset.loops))
		})
	}
	var outer, varying []*loop
	for _, w := range writers {
		shared := common(s.loops, w.loops)
		if len(shared) > len(varying) {
			varying = shared
		}
		// A sum that outer loops only add to is one sum, whose terms may come in any order.
		if isSum := has(s.writes, a); len(shared) > len(outer) && len(shared) < len(s.loops) && (w.replaces || !isSum) {
			if outer = shared; isSum && !w.oftenRunsWith(s) {
				a.doubt = fmt.Sprintf("%s is read as a new sum in each iteration of %s, but it is reset only under a condition", a.text, outer[len(outer)-1].name)
			}
		}
		if w.order < s.order && w.hasLoopsOf(s) {
			d.absorb(s, w.statement, a.branch)
		}
	}
	value := countersOf(varying)
	if a.copies = countersOf(outer); reset != nil && len(writers) == 1 {
		value, a.copies = reset.value, reset.value
	}
	s.value = append(s.value, value...)
	if reset == nil || !reset.hasLoopsOf(s) {
		s.uses = append(s.uses, a)
	}
}

// absorb gives a statement the uses of an earlier one in the same loops. Its value is read on a branch.
func (d *dataflow) absorb(s, earlier *statement, on *branch) {
	for _, g := range earlier.guards {
		if slices.Contains(s.guards, g) {
			continue
		}
		if on = (&branch{parent: on}); g.taken != many {
			on.doubt = onlyWhere(g.condition)
		}
	}
	for _, a := range earlier.uses {
		if a.branch == nil {
			a.branch = on
		}
		s.uses = append(s.uses, a)
	}
	if on == nil && slices.Equal(s.guards, earlier.guards) && !slices.ContainsFunc(earlier.writes, func(a access) bool { return !a.isScalar() }) {
		earlier.absorbed = true
	}
}

// renewals returns the further subscripts of a buffer: an array that outer loops fill afresh in each
// of their iterations, in fewer iterations than the statement has.
func (d *dataflow) renewals(s *statement, a access) []polynomial {
	writers := d.writersOf(a)
	first := len(where(writers, func(w site) bool { return w.order < s.order }))
	for _, w := range slices.Backward(slices.Concat(writers[first:], writers[:first])) { // from the latest to have run
		shared := common(s.loops, w.loops)
		if !w.replaces || !w.oftenRunsWith(s) || w.degree >= s.degree || len(shared) == len(s.loops) || !covers(w.access, a, shared) {
			continue
		}
		updated := slices.ContainsFunc(writers, func(u site) bool { return !u.replaces && isSubset(shared, u.loops) })
		return countersOf(where(shared, func(l *loop) bool { return !mentions(w.subscripts, l) && (updated || mentions(w.value, l)) }))
	}
	return nil
}

func mentions(subscripts []polynomial, l *loop) bool {
	return slices.ContainsFunc(subscripts, func(p polynomial) bool { return slices.Contains(p.counters(), l.counter) })
}

// covers reports whether a write fills the words of a read, in one iteration of the shared loops. In
// each subscript both must follow those loops alike, and the write must sweep wherever the read does.
func covers(write, read access, shared []*loop) bool {
	if write.entire || len(write.subscripts) != len(read.subscripts) {
		return write.entire
	}
	own := func(p polynomial) []symbol {
		return where(p.counters(), func(c symbol) bool {
			return !slices.ContainsFunc(shared, func(l *loop) bool { return l.counter == c })
		})
	}
	for i, written := range write.subscripts {
		difference := written.minus(read.subscripts[i])
		sweeps := len(own(written))
		if sweeps == 0 && len(difference) > 0 || sweeps < len(own(read.subscripts[i])) || len(own(difference)) < len(difference.counters()) {
			return false
		}
	}
	return true
}
