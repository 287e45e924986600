package loops

import (
	"fmt"
	"math"
	"math/big"

	"hitsub/core/internal/syntax"
)

// few is the most iterations that a loop can have and still count as a constant. It covers the
// coordinates of a point, the taps of a small filter and unrolling.
const few = 16

// loop is one coordinate of the iterations.
//
// Its counter is its variable, if that moves by one. If it moves by a longer stride, or within a window
// that slides with outer loops, as in a tile or a band, then the counter counts strides from the start.
type loop struct {
	name, label string // of the variable, and of the counter
	counter     symbol
	low, high   polynomial // bounds of the counter, in the sizes alone
	trips       polynomial // a bound on the iterations of one run
	tiling      bool       // its stride is a number above few
	irregular   string     // why its bounds are not known
	used        bool       // by some subscript
	short       bool       // it is held fixed
	// The statements from skipsFrom on may be passed over, for the reason in skips.
	skips     string
	skipsFrom int
	// The numbers of guards and pins around it.
	guards, pins int
}

func (w *walker) newLoop(name string) *loop {
	l := &loop{name: name, label: name, counter: symbol(2 * len(w.all)), guards: len(w.guards), pins: len(w.pins)}
	w.all = append(w.all, l)
	return l
}

func (w *walker) loopOf(counter symbol) *loop { return w.all[counter/2] }

// extent returns bounds of p over all the iterations.
func (w *walker) extent(p polynomial) (low, high polynomial) {
	if p == nil {
		return nil, nil
	}
	coefficients, rest := p.linear()
	low, high = rest, rest
	for counter, c := range coefficients {
		from, to := w.loopOf(counter).low, w.loopOf(counter).high
		if c.isNegative() {
			from, to = to, from
		}
		low, high = low.plus(c.times(from)), high.plus(c.times(to))
	}
	if !low.isModest() || !high.isModest() {
		return nil, nil
	}
	return low, high
}

// course is a first and a last value between which the variable of a loop stays.
type course struct {
	first, last polynomial
	length      polynomial // a bound on the distance between them, plus one
	slides      bool       // both ends follow some outer loop
}

// tightness is least for the course that says most.
func (c course) tightness() int {
	switch {
	case c.length == nil:
		return 3
	case c.length.number() != nil:
		return 0
	case c.slides:
		return 1
	}
	return 2
}

// courseOf chooses among the values in a maximum at one end and a minimum at the other.
// The direction is 1 or -1. It also reports whether all those values are known.
func (w *walker) courseOf(h *syntax.Header, direction polynomial) (best course, regular bool) {
	rising := !direction.isNegative()
	firsts, lasts := []polynomial{nil}, []polynomial{}
	if h.Start != nil {
		firsts = w.candidates(h.Start, !rising)
	}
	for _, limit := range h.Limits[:min(len(h.Limits), maxCandidates)] {
		for _, last := range w.candidates(limit.Expr, rising) {
			if !limit.Reached {
				last = last.minus(direction)
			}
			lasts = append(lasts, last)
		}
	}
	best.first, regular = firsts[0], !h.Irregular
	for _, first := range firsts {
		for _, last := range lasts {
			distance := last.minus(first).times(direction)
			_, longest := w.extent(distance)
			c := course{first: first, last: last, length: longest.plus(whole(1))}
			c.slides = distance != nil && !isSubset(first.counters(), distance.counters())
			if regular = regular && distance != nil; c.tightness() < best.tightness() {
				best = c
			}
		}
	}
	return best, regular
}

// enter reads a header. It returns the loop, and its variable in terms of the counters.
func (w *walker) enter(s *syntax.Stmt) (*loop, polynomial) {
	h := s.Header
	stride := attempt(func() polynomial { return w.index(h.Stride) })
	if len(stride) == 0 || stride.moves() {
		syntax.Fail(h.Stride.Span, "the stride of a loop must be a number other than zero, or a size")
	}
	direction := whole(1)
	if stride.isNegative() {
		direction, stride = whole(-1), stride.negated()
	}
	if len(stride) > 1 {
		stride = w.size(shape(h.Stride))
	}
	c, regular := w.courseOf(h, direction)
	l := w.newLoop(h.Variable.Text)
	if !regular {
		l.irregular = fmt.Sprintf("the bounds of %s are not affine, so the tile may not fit within them, and the exponent may be too large", w.quote(s.Span))
	}
	l.trips = c.length.times(stride.inverse())
	if n := l.trips.number(); n != nil {
		trips, _ := n.Float64()
		l.trips = whole(int64(math.Ceil(max(0, min(trips, 0x1p62)))))
	}
	n := stride.number()
	l.tiling = n != nil && n.Cmp(big.NewRat(few, 1)) > 0
	if stride.key() == whole(1).key() && !c.slides {
		if direction.isNegative() {
			c.first, c.last = c.last, c.first
		}
		l.low, _ = w.extent(c.first)
		_, l.high = w.extent(c.last)
		return l, variable(l.counter)
	}
	if c.first == nil {
		syntax.Fail(s.Span, "a loop with a stride must start at an affine function of the outer loops")
	}
	if l.low, l.high = whole(0), l.trips.minus(whole(1)); direction.isNegative() {
		l.low, l.high = l.high.negated(), l.low
	}
	if start := w.text(h.Start.Span); c.first.moves() && h.Start.Kind == syntax.Name {
		l.label += " - " + start
	} else if c.first.moves() {
		l.label += " - (" + start + ")"
	}
	return l, c.first.plus(stride.times(variable(l.counter)))
}

func (l *loop) length() float64 {
	if n := l.trips.number(); n != nil {
		length, _ := n.Float64()
		return length
	}
	return math.Inf(1)
}

// markShort finds the loops that have few iterations, and far fewer than the longest. Where all the
// loops are short, the text is taken for a small example of a large nest.
func markShort(all []*loop) {
	longest := 0.0
	for _, l := range all {
		if l.used {
			longest = max(longest, l.length())
		}
	}
	for _, l := range all {
		l.short = l.length() <= few && few*l.length() <= longest
	}
}

// degree is the power of n in the number of iterations, where n stands for each size and each
// number above few. So a loop over tiles has degree 0, and the loop within a tile degree 1.
func (l *loop) degree() int {
	if l.trips == nil || l.trips.number() != nil {
		return 1 - count(l.tiling)
	}
	m := l.trips.leading()
	return max(0, m.degree()-count(l.trips[m].Cmp(big.NewRat(1, few)) < 0))
}
