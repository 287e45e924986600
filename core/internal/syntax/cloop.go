package syntax

import "slices"

// cLoop reads what follows "for". The parts of the header that concern other variables become
// statements before the loop and at the end of its body.
func (p *parser) cLoop() []*Stmt {
	first := p.last
	if !p.accept("(") || !p.peek(p.reach(";")).is(";") {
		Fail(first.Span, "write the loop as in C, for (i = 0; i < n; i++), or as in Python, for i in range(n):")
	}
	var parts [3][]*Stmt
	for i, closing := range []string{";", ";", ")"} {
		if i == 0 && !p.tokens[0].is(closing) {
			parts[i] = p.simple()
		} else if !p.tokens[0].is(closing) {
			parts[i] = statements(p.expression().Operands(",")...)
		}
		p.expect(closing)
	}
	loop := &Stmt{Span: p.since(first.Span), Kind: Loop}
	before, tests, after := parts[0], parts[1], parts[2]
	for i, s := range after {
		if h := headerOf(s.Expr); h != nil && len(tests) == 1 && h.readTest(tests[0].Expr) {
			loop.Header, after = h, slices.Delete(after, i, i+1)
			break
		}
	}
	h := loop.Header
	if h == nil {
		Fail(loop.Span, "the loop must test a variable and add a fixed amount to it, as in i < n; i++")
	}
	if i := slices.IndexFunc(before, func(s *Stmt) bool { return s.Expr.Kind == Assign && h.isVariable(s.Expr.Args[0]) }); i >= 0 {
		h.Start = before[i].Expr.Args[1]
		before = slices.Delete(before, i, i+1)
	}
	p.loops++
	loop.Body = append(p.statement(), after...)
	p.loops--
	return append(before, loop)
}

func (h *Header) isVariable(e *Expr) bool { return e.Kind == Name && e.Text == h.Variable.Text }

// headerOf returns the variable and the stride of i += s, i -= s or i = i + s, or nil for anything else.
func headerOf(e *Expr) *Header {
	if e.Kind != Assign || len(e.Args) != 2 || e.Args[0].Kind != Name {
		return nil
	}
	h, value := &Header{Variable: e.Args[0]}, e.Args[1]
	switch op := e.Ops[0]; {
	case op.is("+="):
		h.Stride = value
	case op.is("-="):
		h.Stride = &Expr{Span: value.Span, Kind: Unary, Text: "-", Args: []*Expr{value}}
	case op.is("=") && value.Is("+", "-") && h.isVariable(value.Args[0]):
		h.Stride = WithoutFirst(value)
	default:
		return nil
	}
	return h
}

// WithoutFirst returns a sum with zero in place of its first term.
func WithoutFirst(sum *Expr) *Expr {
	rest := *sum
	rest.Args = append([]*Expr{number(sum.Span, "0")}, sum.Args[1:]...)
	return &rest
}

func number(s Span, digits string) *Expr { return &Expr{Span: s, Kind: Literal, Text: digits} }

// readTest finds the limits in a test such as i < n && i + 3 <= m. It reports whether the test has the variable.
func (h *Header) readTest(test *Expr) bool {
	for _, part := range test.Operands("&&") {
		side := -1
		if part.Is("<", "<=", ">", ">=", "!=") && len(part.Args) == 2 {
			side = slices.IndexFunc(part.Args, func(e *Expr) bool {
				return h.isVariable(e) || e.Is("+", "-") && h.isVariable(e.Args[0])
			})
		}
		if side < 0 {
			h.Irregular = true
			continue
		}
		limit := part.Args[1-side]
		if sum := part.Args[side]; sum.Kind == Chain { // i + e < n is i < n - e
			limit = &Expr{Span: part.Span, Kind: Chain, Args: []*Expr{limit, WithoutFirst(sum)}, Ops: []Token{{Span: part.Span, Text: "-"}}}
		}
		h.Limits = append(h.Limits, Limit{limit, part.Is("<=", ">=")})
	}
	return test.Contains(h.isVariable)
}
