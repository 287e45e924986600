package syntax

import (
	"fmt"
	"strings"
)

// suite reads the lines of Python that have this indentation, with the blocks below them.
func (p *parser) suite(indent int) (body []*Stmt) {
	defer p.deeper()()
	for p.skipBlankLines(); p.tokens[0].class != end && p.tokens[0].indent >= indent; p.skipBlankLines() {
		t := p.tokens[0]
		if t.indent > indent {
			Fail(t.Span, "the indentation matches that of no line above")
		}
		refuseControl(t)
		switch {
		case p.accept("for"):
			loop := p.pythonHeader()
			p.loops++
			loop.Body = p.block(indent)
			p.loops--
			body = append(body, loop)
		case p.accept("if"):
			body = append(body, p.pythonIf(indent))
		case t.is("def", "class") && p.loops == 0:
			p.tolerantly(p.reach(":"), nil)
			body = append(body, &Stmt{Span: t.Span, Kind: Function, Body: p.block(indent)})
		case t.is("with", "try", "except", "finally") && p.loops == 0:
			p.tolerantly(p.reach(":"), nil)
			body = append(body, p.block(indent)...)
		default:
			body = append(body, p.line()...)
		}
	}
	return body
}

// block reads a colon and the statements that belong to it.
func (p *parser) block(indent int) []*Stmt {
	p.expect(":")
	if !p.tokens[0].is("\n") {
		return p.line()
	}
	if p.skipBlankLines(); p.tokens[0].indent <= indent {
		p.expected("an indented block")
	}
	return p.suite(p.tokens[0].indent)
}

func (p *parser) pythonIf(indent int) *Stmt {
	defer p.deeper()()
	first := p.last
	s := &Stmt{Kind: If, Expr: p.assignment()}
	s.Span = p.since(first.Span)
	s.Body = p.block(indent)
	if p.skipBlankLines(); p.tokens[0].indent == indent && p.accept("elif") {
		s.Else = []*Stmt{p.pythonIf(indent)}
	} else if p.tokens[0].indent == indent && p.accept("else") {
		s.Else = p.block(indent)
	}
	return s
}

// line reads simple statements up to the end of the line.
func (p *parser) line() (body []*Stmt) {
	for !p.accept("\n") && p.tokens[0].class != end {
		switch t := p.tokens[0]; {
		case p.accept(";", "pass"):
			continue
		case p.loops == 0:
			body = append(body, p.tolerantly(p.reach(";", "\n"), func() []*Stmt {
				p.accept("return")
				return statements(p.expression())
			})...)
		case t.is("break", "continue", "return"):
			body = append(body, p.jump()...)
		default:
			body = append(body, statements(p.expression())...)
		}
		if t := p.tokens[0]; !t.is(";", "\n") && t.class != end {
			p.expected("an operator or the end of the statement")
		}
	}
	return body
}

// pythonHeader reads what follows "for", and returns a loop with no body.
func (p *parser) pythonHeader() *Stmt {
	first := p.last
	variable := p.tuple(p.postfix)
	p.expect("in")
	values := p.binary(0)
	if values.Callee() == "reversed" && len(values.Args) == 2 {
		values = values.Args[1]
	}
	if variable.Kind != Name || !strings.HasSuffix(values.Callee(), "range") || len(values.Args) < 2 || len(values.Args) > 4 {
		Fail(p.since(first.Span), "the loop must take one variable over a range, as in for i in range(n)")
	}
	h, given := &Header{Variable: variable, Start: number(values.Span, "0"), Stride: number(values.Span, "1")}, values.Args[1:]
	if len(given) > 1 {
		h.Start, given = given[0], given[1:]
	}
	if h.Limits = []Limit{{Expr: given[0]}}; len(given) > 1 {
		h.Stride = given[1]
	}
	return &Stmt{Span: p.since(first.Span), Kind: Loop, Header: h}
}

// generator reads the for and if clauses that follow a value.
func (p *parser) generator(value *Expr) *Expr {
	total := &Expr{Span: value.Span, Kind: Name, Text: fmt.Sprintf("the sum at %d", value.At)}
	e := &Expr{Kind: Generator, Args: []*Expr{total}}
	body := &e.Body
	for t := p.tokens[0]; p.accept("for", "if"); t = p.tokens[0] {
		defer p.deeper()()
		clause := &Stmt{Kind: If}
		if t.is("for") {
			clause = p.pythonHeader()
		} else {
			clause.Expr = p.binary(0)
			clause.Span = p.since(t.Span)
		}
		*body, body = []*Stmt{clause}, &clause.Body
	}
	e.Span = p.since(value.Span)
	*body, total.Span = statements(assign(e.Span, total, "+=", value)), e.Span
	return e
}
