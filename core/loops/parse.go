package loops

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"hitsub/core"
)

// Limits of the parser, far above any loop nest, that keep it quick.
const (
	maxText  = 1 << 20
	maxLoops = 256
	maxDepth = 200
	maxBits  = 256
)

// Nest is a parsed loop body.
type Nest struct {
	Loops      []string
	References []Reference // those that differ by more than constant offsets
}

// Reference is an array with its subscripts, or a scalar.
type Reference struct {
	Array, Text string
	subscripts  []affine
}

// affine has the constant term first, and then the coefficient of each loop so far.
type affine []big.Int

func (a affine) isConstant() bool {
	for i := range a[1:] {
		if a[i+1].Sign() != 0 {
			return false
		}
	}
	return true
}

type parser struct {
	Nest
	source      string
	tokens      []token
	declared    bool // the caller named the loops
	depth       int
	subscripted int // how many references with subscripts have been read
	seen        map[string]bool
	arity       map[string]int
	bare        []token   // names without subscripts: scalars, or loops used as values
	calls       [][]token // a function and the bare names in its arguments, where those have no array
}

// Parse reads statements such as "C[i,j] += A[i][k] * B[k,j+1]". The loops are the given names or,
// if there are none, the names in the subscripts in the order of their first use.
func Parse(source string, loops []string) (nest *Nest, err error) {
	if len(source) > maxText || len(loops) > maxLoops {
		return nil, &core.TooLarge{Reason: fmt.Sprintf("a nest may have at most %d bytes of text and %d loops", maxText, maxLoops)}
	}
	for i, loop := range loops {
		if tokens, _ := scan(loop); len(tokens) != 2 || tokens[0].kind != name || slices.Index(loops, loop) < i {
			return nil, fmt.Errorf("loops[%d] is %q; the loops must be distinct names", i, loop)
		}
	}
	p := &parser{Nest: Nest{Loops: loops}, source: source, declared: len(loops) > 0, seen: map[string]bool{}, arity: map[string]int{}}
	if p.tokens, err = scan(source); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			syntax, ok := cause.(*syntaxError)
			if !ok {
				panic(cause)
			}
			nest, err = nil, syntax
		}
	}()
	for p.tokens[0].kind != end {
		if p.tokens[0].kind == separator {
			p.take()
		} else if p.value(); p.tokens[0].kind != separator && p.tokens[0].kind != end {
			p.fail(p.tokens[0], "expected an operator or the end of the statement")
		}
	}
	p.resolve()
	if len(p.Loops) == 0 || len(p.References) == 0 {
		return nil, errors.New("the statement has no array with a loop in its subscripts; write them in square brackets, as in A[i,j]")
	}
	return &p.Nest, nil
}

func (p *parser) fail(t token, format string, arguments ...any) {
	panic(&syntaxError{p.source, t.at, t.at + len(t.text), fmt.Sprintf(format, arguments...)})
}

func (p *parser) take() token {
	t := p.tokens[0]
	if t.kind != end {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(text string) bool {
	found := p.tokens[0].text == text
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(text string) token {
	t := p.tokens[0]
	if !p.accept(text) {
		p.fail(t, "expected %q", text)
	}
	return t
}

// nested guards a recursion. The caller defers the function that it returns.
func (p *parser) nested() func() {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.tokens[0], "the brackets are nested too deeply")
	}
	return func() { p.depth-- }
}

// value reads operands with operators between them. Only the references matter, so it needs no precedence.
func (p *parser) value() {
	defer p.nested()()
	for {
		for p.accept("-") || p.accept("+") || p.accept("!") || p.accept("~") {
		}
		switch t := p.take(); {
		case t.text == "(":
			p.value()
			p.expect(")")
		case t.kind == name && p.accept("("):
			p.call(t)
		case t.kind == name && p.tokens[0].text == "[":
			p.reference(t)
		case t.kind == name:
			p.bare = append(p.bare, t)
		case t.kind != number:
			p.fail(t, "expected an array, a scalar or a number")
		}
		if t := p.tokens[0]; t.kind != symbol || strings.Contains("()[]", t.text) {
			return
		}
		p.take()
	}
}

func (p *parser) call(function token) {
	bare, subscripted := len(p.bare), p.subscripted
	if !p.accept(")") {
		p.value()
		p.expect(")")
	}
	if p.subscripted == subscripted {
		p.calls = append(p.calls, append([]token{function}, p.bare[bare:min(len(p.bare), bare+maxLoops)]...))
	}
}

func (p *parser) reference(array token) {
	r, last := Reference{Array: array.text}, array
	for p.accept("[") {
		for r.subscripts = append(r.subscripts, p.sum()); p.accept(","); {
			r.subscripts = append(r.subscripts, p.sum())
		}
		last = p.expect("]")
	}
	r.Text = strings.Join(strings.Fields(p.source[array.at:last.at+1]), " ")
	p.subscripted++
	p.record(array, r)
}

func (p *parser) record(array token, r Reference) {
	if count, known := p.arity[r.Array]; known && count != len(r.subscripts) {
		p.fail(array, "%s has %d subscripts here and %d elsewhere", r.Array, len(r.subscripts), count)
	}
	p.arity[r.Array] = len(r.subscripts)
	key := []byte(r.Array)
	for _, a := range r.subscripts {
		key = append(key, ';')
		for i := range a[1:] {
			if a[i+1].Sign() != 0 {
				key = fmt.Appendf(key, " %d:%v", i, &a[i+1])
			}
		}
	}
	if !p.seen[string(key)] {
		p.seen[string(key)], p.References = true, append(p.References, r)
	}
}

// resolve sorts out the bare names, once the loops are known.
func (p *parser) resolve() {
	isLoop := func(t token) bool { return slices.Contains(p.Loops, t.text) }
	for _, call := range p.calls {
		if slices.ContainsFunc(call[1:], isLoop) {
			p.fail(call[0], "%s takes a loop as an argument; if it is an array, use square brackets, and if it is a function, leave it out", call[0].text)
		}
	}
	for _, t := range p.bare {
		if !isLoop(t) {
			p.record(t, Reference{Array: t.text, Text: t.text})
		}
	}
}

func (p *parser) sum() affine {
	defer p.nested()()
	total := p.product()
	for p.tokens[0].text == "+" || p.tokens[0].text == "-" { // the sign belongs to the next term
		term := p.product()
		total = append(total, make(affine, max(0, len(term)-len(total)))...)
		for i := range term {
			total[i].Add(&total[i], &term[i])
		}
	}
	if t := p.tokens[0]; t.kind == symbol && !strings.Contains(",)]", t.text) {
		p.fail(t, "the subscript is not affine: it may use only +, - and * by a whole number")
	}
	return total
}

func (p *parser) product() affine {
	total := p.factor()
	for star := p.tokens[0]; p.accept("*"); star = p.tokens[0] {
		other := p.factor()
		if total.isConstant() {
			total, other = other, total
		}
		if !other.isConstant() {
			p.fail(star, "the subscript is not affine: it multiplies two names; write a stride as a number")
		}
		for i := range total {
			if total[i].Mul(&total[i], &other[0]).BitLen() > maxBits {
				p.fail(star, "the coefficient is too large")
			}
		}
	}
	return total
}

func (p *parser) factor() (a affine) {
	negative := false
	for p.tokens[0].text == "+" || p.tokens[0].text == "-" {
		negative = negative != (p.take().text == "-")
	}
	switch t := p.take(); {
	case t.text == "(":
		a = p.sum()
		p.expect(")")
	case t.kind == number:
		a = make(affine, 1)
		if _, ok := a[0].SetString(t.text[:min(len(t.text), maxBits)], 10); !ok || a[0].BitLen() > maxBits {
			p.fail(t, "the subscript is not affine: %.30s is not a whole number of modest size; write a product as 2*i", t.text)
		}
	case t.kind == name:
		if next := p.tokens[0].text; next == "[" || next == "(" {
			p.fail(t, "the subscript is not affine: it depends on the values of %s", t.text)
		}
		loop := p.loop(t)
		a = make(affine, loop+2)
		a[loop+1].SetInt64(1)
	default:
		p.fail(t, "expected a loop or a whole number in the subscript")
	}
	for i := 0; negative && i < len(a); i++ {
		a[i].Neg(&a[i])
	}
	return a
}

func (p *parser) loop(t token) int {
	if i := slices.Index(p.Loops, t.text); i >= 0 {
		return i
	}
	if p.declared {
		p.fail(t, "%s is not among the loops; if it is a constant offset, leave it out, since it does not change the bound", t.text)
	}
	if p.Loops = append(p.Loops, t.text); len(p.Loops) > maxLoops {
		p.fail(t, "a nest may have at most %d loops", maxLoops)
	}
	return len(p.Loops) - 1
}

// Maps returns the linear part of each reference.
func (n *Nest) Maps() (*core.Problem, error) {
	widths, rows := make([]int, len(n.References)), 0
	for k, r := range n.References {
		widths[k], rows = len(r.subscripts), rows+len(r.subscripts)
	}
	if err := core.CheckSize(float64(len(n.Loops)), float64(len(widths)), float64(rows)); err != nil {
		return nil, err
	}
	entries, zero := make([]*big.Rat, 0, rows*len(n.Loops)), new(big.Rat)
	for _, r := range n.References {
		for _, a := range r.subscripts {
			for i := range n.Loops {
				if entries = append(entries, zero); i+1 < len(a) && a[i+1].Sign() != 0 {
					entries[len(entries)-1] = new(big.Rat).SetInt(&a[i+1])
				}
			}
		}
	}
	maps, err := core.NewProblem(len(n.Loops))
	if err != nil {
		return nil, err
	}
	return maps, maps.Add(widths, core.Rationals(entries...), false)
}
