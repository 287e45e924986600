package syntax

import "slices"

func (p *parser) program() (body []*Stmt) {
	if p.dialect == Python {
		p.skipBlankLines()
		body = p.suite(p.tokens[0].indent)
		if p.tokens[0].class != end {
			Fail(p.tokens[0].Span, "the line is indented less than the first")
		}
	}
	for p.tokens[0].class != end {
		body = append(body, p.statement()...)
	}
	return body
}

// statement reads a statement of C, or a bare one. A block gives its statements.
func (p *parser) statement() (body []*Stmt) {
	for p.dialect == C && p.tokens[0].class == word && p.peek(1).is(":") { // a label
		p.tokens = p.tokens[2:]
	}
	t := p.tokens[0]
	keyword := t.class == word && (p.dialect == C || p.peek(1).class == word || p.peek(1).is("(", "{"))
	if !t.is("{") && !(keyword && t.is("for", "if")) {
		return p.plainStatement(keyword)
	}
	defer p.deeper()()
	switch p.take(); t.Text {
	case "for":
		return p.cLoop()
	case "if":
		p.expect("(")
		s := &Stmt{Kind: If, Expr: p.expression()}
		p.expect(")")
		s.Span = p.since(t.Span)
		p.skipBlankLines()
		s.Body = p.statement()
		if p.skipBlankLines(); p.accept("else") {
			p.skipBlankLines()
			s.Else = p.statement()
		}
		return []*Stmt{s}
	}
	for !p.accept("}") {
		if p.tokens[0].class == end {
			Fail(t.Span, "the brace has no end")
		}
		body = append(body, p.statement()...)
	}
	return body
}

func (p *parser) skipBlankLines() {
	for p.accept("\n") {
	}
}

// refuseControl fails at a statement whose iterations cannot be counted.
func refuseControl(t Token) {
	switch {
	case t.is("while", "do"):
		Fail(t.Span, "only the for loops of C and Python are read, since their iterations are known; write this loop as one")
	case t.is("switch", "goto"):
		Fail(t.Span, "%s is not read; write it with if", t.Text)
	}
}

func (p *parser) plainStatement(keyword bool) (body []*Stmt) {
	t := p.tokens[0]
	if keyword {
		refuseControl(t)
	}
	switch {
	case p.accept(";", "\n"):
		return nil
	case p.dialect == C && p.loops == 0:
		return p.outsideLoops()
	case p.dialect == C && t.is("break", "continue", "return"):
		body = p.jump()
	default:
		body = p.simple()
	}
	if next := p.tokens[0]; !p.accept(";", "\n") && next.class != end && !next.is("}") {
		p.expected("an operator or the end of the statement")
	}
	return body
}

func (p *parser) jump() (body []*Stmt) {
	t := p.take()
	if next := p.tokens[0]; !next.is(";", "\n") && next.class != end {
		body = statements(p.expression())
	}
	if t.is("continue") {
		return append(body, &Stmt{Span: t.Span, Kind: Continue})
	}
	return append(body, &Stmt{Span: t.Span, Kind: Break})
}

// outsideLoops reads a function, or a statement that may define a size. It passes over any other.
func (p *parser) outsideLoops() []*Stmt {
	length := p.reach(";", "{")
	head := p.tokens[:length]
	if !p.peek(length).is("{") || slices.ContainsFunc(head, func(t Token) bool { return t.is("=") }) {
		return p.tolerantly(p.reach(";"), p.simple)
	}
	if len(head) < 2 || head[1].is("(") {
		Fail(head[0].Span, "%s is no function and no for loop; if it is a macro, include its #define", head[0].Text)
	}
	p.tolerantly(length, nil)
	return []*Stmt{{Span: head[0].Span, Kind: Function, Body: p.statement()}}
}

// reach returns the number of tokens before the first of these that is outside brackets.
func (p *parser) reach(texts ...string) int {
	open := 0
	for at, t := range p.tokens {
		switch {
		case open == 0 && t.is(texts...):
			return at
		case t.is("(", "[", "{"):
			open++
		case t.is(")", "]", "}"):
			if open--; open < 0 && at == 0 {
				Fail(t.Span, "the bracket closes nothing")
			} else if open < 0 {
				return at
			}
		}
	}
	return len(p.tokens) - 1
}

// tolerantly takes so many tokens, and returns their statements if read understands them all.
// Otherwise they must hide no loop.
func (p *parser) tolerantly(length int, read func() []*Stmt) (body []*Stmt) {
	before := *p
	var fault *Fault
	if read != nil {
		if fault = Try(func() { body = read() }); fault == nil && len(p.tokens) == len(before.tokens)-length {
			return body
		}
	}
	*p = before
	for range length {
		if t := p.take(); t.is("for", "while") && fault != nil {
			panic(fault)
		} else if t.is("for", "while") {
			Fail(before.tokens[0].Span, "the text before the loop is not understood; if it is a macro, include its #define")
		}
	}
	return nil
}

// simple reads an expression, or a declaration as the assignments of its first values.
func (p *parser) simple() (body []*Stmt) {
	if !p.skipType() {
		e := p.expression()
		if p.dialect == C {
			return statements(e.Operands(",")...)
		}
		return statements(e)
	}
	for more := true; more; more = p.accept(",") {
		for p.accept("*", "&", "const", "restrict", "__restrict", "__restrict__") {
		}
		t := p.tokens[0]
		if t.class != word {
			p.expected("a name")
		}
		p.take()
		var value *Expr
		isArray := len(p.subscripts()) > 0
		if p.accept("=") {
			value = p.assignment()
		}
		if isArray {
			value = &Expr{Span: t.Span, Kind: List}
		}
		if value != nil {
			body = append(body, statements(assign(p.since(t.Span), &Expr{Span: t.Span, Kind: Name, Text: t.Text}, "=", value))...)
		}
	}
	return body
}

// skipType takes the type that begins a declaration, and reports whether there is one.
func (p *parser) skipType() bool {
	known := p.tokens[0].is(typeWords...)
	if !known && p.dialect != C {
		return false
	}
	words := 0
	for p.peek(words).class == word || p.peek(words).is("::") {
		words++
	}
	length := words - 1
	if words > 0 && p.peek(words).is("*", "&") && (known || p.peek(words+2).is("=") || p.peek(words+2).class == word) {
		length = words
	}
	if length <= 0 || p.peek(length-1).is("::") {
		return false
	}
	p.tokens = p.tokens[length:]
	return true
}

func assign(s Span, target *Expr, operator string, value *Expr) *Expr {
	return &Expr{Span: s, Kind: Assign, Args: []*Expr{target, value}, Ops: []Token{{Span: s, Text: operator}}}
}

func statements(expressions ...*Expr) (body []*Stmt) {
	for _, e := range expressions {
		body = append(body, &Stmt{Span: e.Span, Expr: e})
	}
	return body
}
