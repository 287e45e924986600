package loops

import (
	"fmt"
	"maps"
	"slices"

	"hitsub/core/internal/syntax"
)

// statement is an assignment, a condition or any other expression within loops.
type statement struct {
	span          syntax.Span
	order         int
	around        []*loop // from the outermost, without those that are pinned
	guards        []*guard
	reads, writes []access
	flow
}

// walker goes through one function, or the text outside functions, and lists its statements.
type walker struct {
	program *syntax.Program
	survey
	declared   bool            // the caller named the loops of bare statements
	alone      map[string]bool // the names that are a whole subscript of a bare statement
	all        []*loop
	statements []*statement
	doubts     []string // about the text as a whole
	budget     *int     // the accesses that the whole text may still have
	sizes      map[string]symbol
	sizeNames  []string
	inner      []*syntax.Stmt // the functions, which get walkers of their own

	// These describe the place in the text.
	names       map[string]*binding
	overwritten map[string]bool // the arrays that the outermost loop writes
	open        []*loop
	pins        []pin
	guards      []*guard
	branch      *branch
	current     *statement
	inBound     bool
}

func newWalker(program *syntax.Program, body []*syntax.Stmt, budget *int) *walker {
	return &walker{program: program, survey: surveyOf(program.Dialect, body), budget: budget,
		sizes: map[string]symbol{}, names: map[string]*binding{}, alone: map[string]bool{}}
}

func (w *walker) text(s syntax.Span) string { return w.program.Text(s) }

// quote returns a short form of a span, for a warning.
func (w *walker) quote(s syntax.Span) string {
	const longest = 60 // characters
	s.End = min(s.End, s.At+8*longest)
	if text := []rune(w.text(s)); len(text) > longest {
		return "`" + string(text[:longest]) + "...`"
	}
	return "`" + w.text(s) + "`"
}

func (w *walker) doubt(format string, arguments ...any) {
	w.doubts = append(w.doubts, fmt.Sprintf(format, arguments...))
}

func (w *walker) inLoop() bool { return w.bare || len(w.open) > 0 }

func (w *walker) walk(body []*syntax.Stmt) {
	for _, s := range body {
		switch s.Kind {
		case syntax.Simple:
			w.simple(s.Expr)
		case syntax.Loop:
			w.loop(s)
		case syntax.If:
			w.conditional(s)
		case syntax.Function:
			w.inner = append(w.inner, s)
		default:
			w.jump(s)
		}
	}
}

// forget gives up what is known of the names that some statements assign. Outside all loops, they are sizes.
func (w *walker) forget(body ...*syntax.Stmt) {
	scalars, _ := assignedIn(body)
	for name := range scalars {
		w.bind(name, &binding{})
	}
}

// remember returns a function that undoes what a statement does to the names.
func (w *walker) remember(s *syntax.Stmt) func() {
	before := map[string]*binding{}
	scalars, _ := assignedIn([]*syntax.Stmt{s})
	for name := range scalars {
		before[name] = w.names[name]
	}
	return func() { maps.Copy(w.names, before) }
}

func (w *walker) bind(name string, b *binding) {
	if w.names[name] = b; len(w.open) == 0 && (b.value == nil || b.value.number() != nil) {
		delete(w.names, name)
	}
}

func (w *walker) loop(s *syntax.Stmt) {
	v := s.Header.Variable
	scalars, arrays := assignedIn(s.Body)
	if again := scalars[v.Text]; again != nil && v.Text != "_" {
		syntax.Fail(again.Span, "%s is the variable of a loop around this place, so nothing else may change it", v.Text)
	}
	if len(w.open) >= maxNesting {
		syntax.Fail(s.Span, "loops may be nested at most %d deep", maxNesting)
	}
	if len(w.open) == 0 {
		w.overwritten = arrays
	}
	// Python reads a header once, but C reads its limits and its stride in every iteration.
	unsettle := func() {
		for name := range scalars {
			w.names[name] = &binding{}
		}
	}
	if w.program.Dialect == syntax.C {
		unsettle()
		w.names[v.Text] = &binding{}
	}
	l, value := w.enter(s)
	unsettle()
	w.names[v.Text], w.open = &binding{value: value}, append(w.open, l)
	w.walk(s.Body)
	if w.open = w.open[:len(w.open)-1]; len(w.open) == 0 {
		w.overwritten = nil
	}
	w.forget(s)
}

// outcomes is the name under which the values of conditions count as scalars.
const outcomes = "(if)"

func (w *walker) conditional(s *syntax.Stmt) {
	var outcome *access
	if w.inLoop() {
		w.record(s.Span, func() {
			if w.read(s.Expr); len(w.current.reads) > 0 {
				key := fmt.Sprint(outcomes, len(w.statements))
				outcome = &access{array: outcomes, key: key, element: key, text: w.text(s.Span), replaces: true}
				w.current.writes = append(w.current.writes, *outcome)
			}
		})
	}
	pins, guards, outer := w.pins, w.guards, w.branch
	restore := w.remember(s)
	for i, body := range [][]*syntax.Stmt{s.Body, s.Else} {
		if w.bare {
			w.branch = &branch{parent: outer, doubt: onlyWhere(w.quote(s.Span))}
		}
		if w.inLoop() {
			w.narrow(s, i == 0, outcome)
		}
		w.walk(body)
		restore()
		w.pins, w.guards, w.branch = slices.Clip(pins), guards, outer
	}
	w.forget(s)
}

// record adds a statement, whose accesses fill finds.
func (w *walker) record(span syntax.Span, fill func()) {
	outer := w.current
	s := &statement{span: span, guards: w.guards}
	s.around = where(w.open, func(l *loop) bool {
		return !slices.ContainsFunc(w.pins, func(p pin) bool { return p.counter == l.counter })
	})
	w.current = s
	fill()
	for _, g := range s.guards {
		if g.outcome != nil {
			s.reads = append(s.reads, *g.outcome)
		}
	}
	if *w.budget -= 1 + len(s.reads) + len(s.writes); *w.budget < 0 && !w.bare {
		syntax.Fail(span, "the loops may have at most %d statements and references in all", maxAccesses)
	}
	s.order = len(w.statements)
	w.current, w.statements = outer, append(w.statements, s)
}

func (w *walker) simple(e *syntax.Expr) {
	switch isCall := e.Kind == syntax.Call && !w.bare; {
	case !w.inLoop():
		w.outsideLoops(e)
	case isCall && isAmong(e, silent):
	case isCall && e.Callee() == "memset" && len(e.Args) > 1 && e.Args[1].Kind == syntax.Name && w.names[e.Args[1].Text] == nil:
		w.record(e.Span, func() { w.renew(e.Args[1].Text) })
	default:
		if isCall {
			w.doubt("%s is a call, which may hide loops and references that the bound does not count", w.quote(e.Span))
		}
		w.record(e.Span, func() { w.read(e) })
	}
}

// outsideLoops keeps the definitions of sizes, and reads generators, which are loops.
func (w *walker) outsideLoops(e *syntax.Expr) {
	switch e.Kind {
	case syntax.Generator:
		w.walk(e.Body)
		return
	case syntax.List:
		w.checkList(e)
	}
	for _, part := range e.Args {
		w.outsideLoops(part)
	}
	w.rebind(e)
}

// rebind notes the values that an assignment gives to names.
func (w *walker) rebind(e *syntax.Expr) {
	if e.Kind != syntax.Assign || w.bare {
		return
	}
	value, b := e.Args[len(e.Args)-1], &binding{}
	if isPlain(e) {
		b.value = attempt(func() polynomial { return w.index(value) })
		b.least, b.most = w.candidates(value, false), w.candidates(value, true)
	}
	for _, target := range targetsOf(e) {
		if target.Kind == syntax.Name && slices.Contains(e.Args, target) {
			w.bind(target.Text, b)
		} else if target.Kind == syntax.Name {
			w.bind(target.Text, &binding{})
		}
	}
}

// isPlain reports whether an assignment ignores the old values of its targets, as = does and += does not.
func isPlain(e *syntax.Expr) bool {
	return !slices.ContainsFunc(e.Ops, func(op syntax.Token) bool { return op.Text != "=" && op.Text != ":=" })
}

func targetsOf(e *syntax.Expr) (targets []*syntax.Expr) {
	for i := range len(e.Ops) * count(e.Kind == syntax.Assign) {
		targets = append(targets, e.Args[i].Operands(",")...)
	}
	return targets
}

// assignedIn returns a place where each scalar is assigned, and the arrays that are.
func assignedIn(body []*syntax.Stmt) (scalars map[string]*syntax.Expr, arrays map[string]bool) {
	scalars, arrays = map[string]*syntax.Expr{}, map[string]bool{}
	syntax.Visit(body, func(s *syntax.Stmt) {
		if s.Header != nil {
			scalars[s.Header.Variable.Text] = s.Header.Variable
		}
		s.Expr.Visit(func(e *syntax.Expr) {
			for _, target := range targetsOf(e) {
				if name := rootOf(target); name == target {
					scalars[name.Text] = name
				} else {
					arrays[name.Text] = true
				}
			}
		})
	})
	return scalars, arrays
}

// rootOf returns the name with which a reference begins.
func rootOf(e *syntax.Expr) *syntax.Expr {
	for len(e.Args) > 0 {
		e = e.Args[0]
	}
	return e
}
