package loops

import (
	"slices"

	"hitsub/core/internal/syntax"
)

// share says in how many of the iterations a branch runs.
type share int

const (
	many    share = iota // a fixed share of them, as for j < i
	unknown              // it depends on data
	thin                 // a vanishing share, as for i == 0 || j == 0
)

// guard is a branch of an if statement.
type guard struct {
	condition    string
	taken, other share
	outcome      *access // the value of the condition, if that reads memory
}

// shares returns the shares of the iterations in which a condition holds and fails.
func (w *walker) shares(e *syntax.Expr) (holds, fails share) {
	switch {
	case w.bare:
		return unknown, unknown
	case w.isFixed(e):
		return many, many
	case e.Kind == syntax.Unary && e.Text == "!":
		fails, holds = w.shares(e.Args[0])
		return holds, fails
	case e.Is("&&", "||"):
		holds, fails = w.shares(e.Args[0])
		for _, operand := range e.Args[1:] {
			if h, f := w.shares(operand); e.Is("&&") {
				holds, fails = max(holds, h), min(fails, f)
			} else {
				holds, fails = min(holds, h), max(fails, f)
			}
		}
	case e.Is("==") && w.difference(e, 0) != nil:
		return thin, many
	case e.Is("!=") && w.difference(e, 0) != nil:
		return many, thin
	default:
		margins := w.margins(e)
		if margins == nil {
			return unknown, unknown
		}
		fails = thin
		for _, margin := range margins {
			low, high := w.extent(margin)
			holds = max(holds, thin*share(count(high.number() != nil && low.number() == nil)))
			fails = min(fails, thin*share(count(low.number() != nil && high.number() == nil)))
		}
	}
	if w.isNarrowBand(e) {
		holds = thin
	}
	return holds, fails
}

// difference returns the i-th operand of a comparison less the next, or nil if that is not affine.
func (w *walker) difference(e *syntax.Expr, i int) polynomial {
	return attempt(func() polynomial { return w.index(e.Args[i]).minus(w.index(e.Args[i+1])) })
}

// margins returns what must be positive for a chain of affine inequalities to hold, or nil for anything else.
func (w *walker) margins(e *syntax.Expr) (list []polynomial) {
	for i, op := range e.Ops {
		if e.Kind != syntax.Chain || !slices.Contains([]string{"<", "<=", ">", ">="}, op.Text) {
			return nil
		}
		margin := w.difference(e, i)
		if op.Text[0] == '<' {
			margin = margin.negated()
		}
		if list = append(list, margin); margin == nil {
			return nil
		}
	}
	return list
}

// isNarrowBand reports whether a condition confines something to a few values, as i <= j && j <= i+2 does.
func (w *walker) isNarrowBand(e *syntax.Expr) bool {
	var margins []polynomial
	for _, operand := range e.Operands("&&") {
		margins = append(margins, w.margins(operand)...)
	}
	margins = margins[:min(len(margins), maxCandidates)]
	for i, margin := range margins {
		for _, other := range margins[:i] {
			if width := margin.plus(other); margin.moves() && width.number() != nil && whole(few+1).exceeds(width) {
				return true
			}
		}
	}
	return false
}

// pinEqual pins the innermost counter in a comparison of two affine values, and reports whether it could.
func (w *walker) pinEqual(e *syntax.Expr) bool {
	if w.bare || len(e.Ops) > 1 {
		return false
	}
	difference := w.difference(e, 0)
	coefficients, _ := difference.linear()
	if len(coefficients) == 0 {
		return false
	}
	counter := slices.Max(difference.counters())
	value := variable(counter).minus(difference.times(coefficients[counter].inverse()))
	if coefficients[counter].number() == nil || !value.isModest() {
		return false
	}
	w.pins = append(w.pins, pin{counter, value})
	return true
}

// narrow enters a branch. An equation between loops, such as k == 0, removes a loop from the
// statements within. Any other condition becomes a guard.
func (w *walker) narrow(s *syntax.Stmt, holds bool, outcome *access) {
	joint, equal := "&&", "=="
	if !holds {
		joint, equal = "||", "!="
	}
	rest := where(s.Expr.Operands(joint), func(e *syntax.Expr) bool { return !e.Is(equal) || !w.pinEqual(e) })
	if len(rest) == 0 {
		return
	}
	g := &guard{condition: w.quote(s.Span), outcome: outcome}
	g.taken, g.other = w.shares(&syntax.Expr{Kind: syntax.Chain, Args: rest, Ops: []syntax.Token{{Text: joint}}})
	if !holds {
		g.taken, g.other = g.other, g.taken
	}
	w.guards = append(slices.Clip(w.guards), g)
}

// jump notes a break or a continue, unless it leaves a fixed share of the iterations.
func (w *walker) jump(s *syntax.Stmt) {
	if len(w.open) == 0 {
		return
	}
	l := w.open[len(w.open)-1]
	spares := slices.ContainsFunc(w.guards[l.guards:], func(g *guard) bool { return g.other == many })
	if pinned := len(w.pins) > l.pins; spares || pinned && s.Kind == syntax.Continue {
		return
	}
	if s.Kind == syntax.Break {
		l.skips, l.skipsFrom = w.quote(s.Span), 0
	} else if l.skips == "" {
		l.skips, l.skipsFrom = w.quote(s.Span), len(w.statements)
	}
}
