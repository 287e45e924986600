package syntax

import (
	"fmt"
	"strings"
)

type parser struct {
	dialect Dialect
	tokens  []Token // those still to read, and the end
	last    Token
	depth   int // of the recursion
	loops   int // around the place
	choices int // the ? that wait for their :
}

// levels has the binary operators, from the loosest.
var levels = [][]string{
	{"||", "or"}, {"&&", "and"}, {"|", "^", "&"}, {"==", "!=", "<", ">", "<=", ">=", "is", "!", "~"},
	{"<<", ">>"}, {"+", "-", "++", "--"}, {"*", "/", "//", "%", "@"}, {"**"},
}

var assignments = strings.Fields("= := += -= *= /= //= %= **= |= &= ^= <<= >>=")

var typeWords = strings.Fields("int long short char signed unsigned float double bool void auto const static " +
	"register volatile struct size_t ssize_t ptrdiff_t int32_t int64_t uint32_t uint64_t")

func (p *parser) peek(ahead int) Token { return p.tokens[min(ahead, len(p.tokens)-1)] }

func (p *parser) take() Token {
	if p.last = p.tokens[0]; p.last.class != end {
		p.tokens = p.tokens[1:]
	}
	return p.last
}

func (p *parser) accept(texts ...string) bool {
	found := p.tokens[0].is(texts...)
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text))
	}
}

func (p *parser) expected(what string) {
	t := p.tokens[0]
	if t.class == stray {
		Fail(t.Span, "the character %q has no meaning here", []rune(t.Text)[0])
	}
	Fail(t.Span, "expected %s", what)
}

// since returns the span from a place to the last token read.
func (p *parser) since(first Span) Span { return Span{first.At, max(first.End, p.last.End)} }

// deeper guards a recursion. The caller defers the function that it returns.
func (p *parser) deeper() func() {
	if p.depth >= maxDepth {
		Fail(p.tokens[0].Span, "the text is nested too deeply")
	}
	p.depth++
	return func() { p.depth-- }
}

// chain reads operands with these operators between them.
func (p *parser) chain(kind Kind, operators []string, operand func() *Expr) *Expr {
	first := p.tokens[0]
	e := operand()
	if !p.tokens[0].is(operators...) {
		return e
	}
	e = &Expr{Kind: kind, Args: []*Expr{e}}
	for p.accept(operators...) {
		op := p.last
		if synonym, found := map[string]string{"or": "||", "and": "&&", "++": "+", "--": "+"}[op.Text]; found {
			op.Text = synonym
		}
		e.Ops = append(e.Ops, op)
		if kind == Tuple && p.tokens[0].is(")", "]", "}") {
			break
		}
		e.Args = append(e.Args, operand())
	}
	e.Span = p.since(first.Span)
	return e
}

// expression reads a whole statement. A comma binds tighter than = everywhere but in C.
func (p *parser) expression() *Expr {
	if p.dialect == C {
		return p.tuple(p.assignment)
	}
	return p.chain(Assign, assignments, func() *Expr { return p.tuple(p.value) })
}

func (p *parser) tuple(item func() *Expr) *Expr { return p.chain(Tuple, []string{","}, item) }
func (p *parser) assignment() *Expr             { return p.chain(Assign, assignments, p.value) }

// value reads one side of an assignment. In a bare statement, a lone : is an operator like any other.
func (p *parser) value() *Expr {
	if p.dialect == Bare && p.choices == 0 {
		return p.chain(Chain, []string{":"}, p.choice)
	}
	return p.choice()
}

func (p *parser) choice() *Expr {
	defer p.deeper()()
	first := p.tokens[0]
	e := p.binary(0)
	switch {
	case p.accept("?"):
		p.choices++
		yes := p.assignment()
		p.choices--
		if p.dialect == Bare && !p.tokens[0].is(":") {
			return &Expr{Span: p.since(first.Span), Kind: Tuple, Args: []*Expr{e, yes}}
		}
		p.expect(":")
		e = &Expr{Kind: Choice, Args: []*Expr{e, yes, p.choice()}}
	case p.dialect != C && p.accept("if"):
		condition := p.binary(0)
		p.expect("else")
		e = &Expr{Kind: Choice, Args: []*Expr{condition, e, p.choice()}}
	default:
		return e
	}
	e.Span = p.since(first.Span)
	return e
}

func (p *parser) binary(level int) *Expr {
	if level == len(levels) {
		return p.unary()
	}
	return p.chain(Chain, levels[level], func() *Expr { return p.binary(level + 1) })
}

func (p *parser) unary() *Expr {
	first := p.tokens[0]
	negates := first.is("not") && (p.dialect == Python || p.dialect == Bare && p.peek(1).class == word)
	cast := p.castLength()
	if cast == 0 && !negates && !first.is("+", "-", "!", "~", "*", "&", "++", "--") {
		return p.postfix()
	}
	defer p.deeper()()
	for range max(1, cast) {
		p.take()
	}
	if negates {
		operand := p.binary(2)
		return &Expr{Span: p.since(first.Span), Kind: Unary, Text: "!", Args: []*Expr{operand}}
	}
	switch operand := p.unary(); {
	case first.is("++", "--") && p.dialect == C:
		return increment(p.since(first.Span), operand, first)
	case first.is("(", "+", "++", "--"):
		return operand
	default:
		return &Expr{Span: p.since(first.Span), Kind: Unary, Text: first.Text, Args: []*Expr{operand}}
	}
}

// castLength returns the number of tokens in the cast that comes next, or zero.
func (p *parser) castLength() int {
	if p.dialect == Python || !p.tokens[0].is("(") || p.peek(1).class != word {
		return 0
	}
	at := 2
	for p.peek(at).class == word {
		at++
	}
	for p.peek(at).is("*") {
		at++
	}
	next := p.peek(at + 1)
	operand := next.class == word && !next.is("if", "else", "and", "or") || next.class == literal || next.is("(")
	if p.peek(at).is(")") && (operand || p.peek(1).is(typeWords...) && next.is("-", "+", "*", "&", "!", "~")) {
		return at + 1
	}
	return 0
}

func increment(s Span, variable *Expr, op Token) *Expr {
	return assign(s, variable, op.Text[:1]+"=", number(op.Span, "1"))
}

func (p *parser) postfix() *Expr {
	first := p.tokens[0]
	e := p.primary()
	for count := 0; ; count++ {
		switch t := p.tokens[0]; {
		case count > maxDepth:
			Fail(t.Span, "the text is nested too deeply")
		case t.is("["):
			e = &Expr{Kind: Index, Args: append([]*Expr{e}, p.subscripts()...)}
		case p.accept("("):
			e = &Expr{Kind: Call, Args: append([]*Expr{e}, p.items(")")...)}
		case t.is(".", "->", "::") && p.peek(1).class == word:
			p.take()
			if field := p.take().Text; e.Kind == Name {
				e = &Expr{Kind: Name, Text: e.Text + t.Text + field}
			} else {
				e = &Expr{Kind: Field, Text: field, Args: []*Expr{e}}
			}
		case t.is("++", "--") && (p.dialect == C || p.peek(1).class == end || p.peek(1).is(";", "\n", ",", ")", "]", "}")):
			// Outside C, a--b is a sum.
			e = increment(t.Span, e, p.take())
		default:
			return e
		}
		e.Span = p.since(first.Span)
	}
}

func (p *parser) subscripts() (list []*Expr) {
	for p.accept("[") {
		for more := true; more; more = p.accept(",") {
			if !p.tokens[0].is(":", "::", ".") {
				list = append(list, p.choice())
			}
			if t := p.tokens[0]; t.is(":", "::", ".") {
				Fail(t.Span, "a slice hides a loop; write the loop out")
			} else if t.is(assignments...) {
				Fail(t.Span, "the subscript is not affine: it may use only +, - and * by a whole number")
			}
		}
		p.expect("]")
	}
	return list
}

// items reads up to a closing bracket.
func (p *parser) items(closing string) []*Expr {
	if p.accept(closing) {
		return nil
	}
	e := p.tuple(p.assignment)
	if p.dialect == Python && p.tokens[0].is("for") {
		e = p.generator(e)
	}
	p.expect(closing)
	if e.Kind == Tuple {
		return e.Args
	}
	return []*Expr{e}
}

func (p *parser) primary() *Expr {
	switch t := p.tokens[0]; {
	case t.class == word:
		if p.take(); p.tokens[0].class == literal && p.tokens[0].At == t.End && p.dialect == Python { // f"..."
			return p.primary()
		}
		return &Expr{Span: t.Span, Kind: Name, Text: t.Text}
	case t.class == literal:
		return &Expr{Span: p.take().Span, Kind: Literal, Text: t.Text}
	case p.accept("("):
		items := p.items(")")
		if len(items) == 1 {
			return items[0]
		}
		return &Expr{Span: p.since(t.Span), Kind: Tuple, Args: items}
	case p.dialect != Bare && p.accept("[", "{"):
		items := p.items(map[string]string{"[": "]", "{": "}"}[t.Text])
		return &Expr{Span: p.since(t.Span), Kind: List, Args: items}
	}
	p.expected("an array, a scalar or a number")
	return nil
}
