package loops

import (
	"fmt"
	"slices"
	"strings"

	"hitsub/core/internal/syntax"
)

// access is a reference to an array or a scalar.
type access struct {
	span       syntax.Span
	array, key string // for p[i].x they are p and p.x
	text       string
	subscripts []polynomial
	element    string       // equal for accesses to one word
	slope      string       // equal for accesses that differ by an offset
	copies     []polynomial // further subscripts, which tell apart the values that one word has in turn
	replaces   bool         // it is written without regard to its old value
	entire     bool         // it stands for every word of a new array
	branch     *branch      // nil if every iteration makes the access
	doubt      string       // why it may move no words
}

func (a access) isScalar() bool { return len(a.subscripts) == 0 && !a.entire }

// overlaps reports whether two accesses are to one array, and not to different fields of it.
func (a access) overlaps(b access) bool {
	return a.key == b.key || a.array == b.array && (a.key == a.array || b.key == b.array) && !a.isScalar() && !b.isScalar()
}

// branch is one side of a conditional expression.
type branch struct {
	parent *branch
	doubt  string // set unless a fixed share of the iterations takes it
}

func onlyWhere(condition string) string {
	return fmt.Sprintf("some references are read only on one side of %s, and the bound counts only the iterations that take that side", condition)
}

// part is an array with its first subscripts, as a pointer or a row names it.
type part struct {
	array, key string
	subscripts []polynomial
	offset     polynomial // of the next subscript
}

// read adds the accesses of an expression to the current statement.
func (w *walker) read(e *syntax.Expr) {
	s := w.current
	switch {
	case e.Kind == syntax.Name:
		if b := w.names[e.Text]; b == nil || b.value == nil {
			s.reads = append(s.reads, w.access(e))
		}
	case w.isReference(e):
		s.reads = append(s.reads, w.access(e))
	case e.Kind == syntax.Call:
		w.call(e)
	case e.Kind == syntax.Assign:
		w.assign(e)
	case e.Kind == syntax.Choice:
		w.choose(e)
	case e.Kind == syntax.Generator:
		w.record(e.Span, func() { w.write(e.Args[0], true) })
		w.walk(e.Body)
		w.read(e.Args[0])
	default:
		w.checkList(e)
		if !w.bare && (e.Kind == syntax.Unary && e.Text == "&" || e.Kind == syntax.Chain && slices.ContainsFunc(e.Ops, isMatrixProduct)) {
			w.doubt("%s may stand for whole rows, whose loop the bound does not count; write that loop out", w.quote(e.Span))
		}
		for _, operand := range e.Args {
			w.read(operand)
		}
	}
}

func isMatrixProduct(op syntax.Token) bool { return op.Text == "@" }

// isReference reports whether e is A[i], p[i].x or *(A + i).
func (w *walker) isReference(e *syntax.Expr) bool {
	if e.Kind == syntax.Field {
		return w.isReference(e.Args[0]) || e.Args[0].Kind == syntax.Call && w.isRoundArray(e.Args[0])
	}
	return e.Kind == syntax.Index || e.Kind == syntax.Unary && e.Text == "*" && w.program.Dialect == syntax.C
}

// checkList refuses a list comprehension that reads arrays, since the array that it fills has no name.
func (w *walker) checkList(e *syntax.Expr) {
	if e.Kind == syntax.List && slices.ContainsFunc(e.Args, isGenerator) && e.Contains(w.isReference) {
		syntax.Fail(e.Span, "a list comprehension hides the array that it fills; write it as a for loop")
	}
}

func (w *walker) choose(e *syntax.Expr) {
	w.read(e.Args[0])
	outer := w.branch
	holds, fails := w.shares(e.Args[0])
	for i, taken := range []share{holds, fails} {
		if w.branch = (&branch{parent: outer}); taken != many {
			w.branch.doubt = onlyWhere(w.quote(e.Args[0].Span))
		}
		w.read(e.Args[1+i])
	}
	w.branch = outer
}

func (w *walker) assign(e *syntax.Expr) {
	if target := e.Args[0]; !w.bare && target.Kind == syntax.Name && w.arrays[target.Text] {
		w.redirect(e)
		return
	}
	for _, target := range targetsOf(e) {
		w.write(target, isPlain(e))
	}
	w.read(e.Args[len(e.Args)-1])
	w.rebind(e)
}

func (w *walker) write(target *syntax.Expr, replaces bool) {
	isRound := target.Kind == syntax.Call && w.arrays[target.Args[0].Text]
	if target.Kind != syntax.Name && !isRound && !w.isReference(target) {
		w.read(target)
		return
	}
	a := w.access(target)
	a.replaces = replaces && (w.branch == nil || w.bare)
	if w.current.writes = append(w.current.writes, a); !a.replaces {
		w.current.reads = append(w.current.reads, a)
	}
}

// redirect reads an assignment to the name of an array: a new array, or a part of another.
func (w *walker) redirect(e *syntax.Expr) {
	target, value := e.Args[0], e.Args[1]
	p := &part{array: target.Text, key: target.Text}
	switch isNew := func(e *syntax.Expr) bool { return e.Kind == syntax.List || isAmong(e, allocators) }; {
	case !isPlain(e) || len(e.Args) > 2:
		refuseMoving(target)
	case value.Contains(isNew):
		w.checkList(value)
		w.renew(target.Text)
	default:
		p = w.partOf(value)
	}
	w.names[target.Text] = &binding{part: p}
}

// renew notes that the current statement gives every word of an array a new value.
func (w *walker) renew(array string) {
	w.current.writes = append(w.current.writes, access{array: array, key: array, entire: true, replaces: true})
}

func refuseMoving(name *syntax.Expr) {
	syntax.Fail(name.Span, "%s changes within the loops, so its subscripts do not tell which word is meant; use the arrays by fixed names", name.Text)
}

// partOf reads a name, a reference, an address or a pointer with an offset.
func (w *walker) partOf(e *syntax.Expr) *part {
	switch {
	case e.Kind == syntax.Name:
		if b := w.names[e.Text]; b != nil && b.part != nil {
			return &part{b.part.array, b.part.key, slices.Clone(b.part.subscripts), b.part.offset}
		} else if b != nil && (b.value == nil || b.value.moves()) {
			refuseMoving(e)
		}
		return &part{array: e.Text, key: e.Text}
	case e.Kind == syntax.Field:
		p := w.partOf(e.Args[0])
		p.key += "." + e.Text
		return p
	case e.Kind == syntax.Index, e.Kind == syntax.Call && w.isRoundArray(e):
		p := w.partOf(e.Args[0])
		for _, subscript := range e.Args[1:] {
			p.subscript(w.subscript(subscript))
		}
		return p
	case e.Kind == syntax.Unary && e.Text == "*":
		p := w.partOf(e.Args[0])
		p.subscript(whole(0))
		return p
	case e.Kind == syntax.Unary && e.Text == "&" && e.Args[0].Kind == syntax.Index:
		p := w.partOf(e.Args[0])
		last := len(p.subscripts) - 1
		p.subscripts, p.offset = p.subscripts[:last], p.subscripts[last]
		return p
	case e.Is("+", "-") && w.program.Dialect == syntax.C:
		p := w.partOf(e.Args[0])
		p.offset = p.shifted(w.index(syntax.WithoutFirst(e)))
		return p
	}
	syntax.Fail(e.Span, "expected an array, or a row of one")
	return nil
}

func (p *part) shifted(by polynomial) polynomial {
	if p.offset == nil {
		return by
	}
	return p.offset.plus(by)
}

func (p *part) subscript(next polynomial) {
	p.subscripts, p.offset = append(p.subscripts, p.shifted(next)), nil
}

func (w *walker) subscript(e *syntax.Expr) polynomial {
	p := w.index(e)
	if w.bare && e.Kind == syntax.Name {
		w.alone[e.Text] = true
	}
	return p
}

func (w *walker) access(e *syntax.Expr) access {
	p := &part{array: e.Text, key: e.Text}
	if e.Kind != syntax.Name {
		p = w.partOf(e)
	}
	a := access{span: e.Span, array: p.array, key: p.key, text: w.text(e.Span), branch: w.branch}
	var slopes, offsets strings.Builder
	for _, subscript := range p.subscripts {
		if subscript = w.pinned(subscript); !subscript.isModest() {
			syntax.Fail(e.Span, "the coefficient is too large")
		}
		for _, counter := range subscript.counters() {
			w.loopOf(counter).used = true
		}
		_, offset := subscript.linear()
		slopes.WriteString(subscript.minus(offset).key() + ";")
		offsets.WriteString(offset.key() + ";")
		a.subscripts = append(a.subscripts, subscript)
	}
	a.slope, a.element = slopes.String(), a.key+";"+slopes.String()+offsets.String()
	return a
}

// checkArity refuses an array that has different numbers of subscripts, since one use then hides a loop.
func checkArity(accesses []access) {
	arity := map[string]int{}
	for _, a := range accesses {
		if known, found := arity[a.key]; found && known != len(a.subscripts) && !a.entire {
			syntax.Fail(a.span, "%s has %d subscripts here and %d elsewhere; a whole row or array hides a loop, so write that out", a.key, len(a.subscripts), known)
		} else if !a.entire {
			arity[a.key] = len(a.subscripts)
		}
	}
}
