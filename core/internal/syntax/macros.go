package syntax

import "slices"

// macro is a #define.
type macro struct {
	takesArguments bool
	parameters     []string
	body           []Token
	expanding      bool
}

type preprocessor struct {
	macros          map[string]*macro
	produced, depth int
}

// preprocess expands the macros of a C text and removes its directives. If the text has "#pragma scop",
// it keeps only what lies between that and "#pragma endscop". It also returns the first #if around
// code that it keeps.
func preprocess(tokens []Token) (kept []Token, conditional *Span) {
	p := &preprocessor{macros: map[string]*macro{}}
	last := tokens[len(tokens)-1]
	var open []Span // the #if lines that have not ended
	reading := true
	for at := range tokens {
		reading = reading && !isPragma(tokens[at:], "scop")
	}
	for len(tokens) > 1 {
		code := slices.IndexFunc(tokens, func(t Token) bool { return t.is("#") || t.class == end })
		if reading && code > 0 {
			kept = append(kept, p.expand(tokens[:code])...)
			if conditional == nil && len(open) > 0 {
				conditional = &Span{open[0].At, open[0].End}
			}
		}
		tokens = tokens[code:]
		length := slices.IndexFunc(tokens, func(t Token) bool { return t.class == newline || t.class == end })
		switch line := tokens[:length]; {
		case length < 2:
		case isPragma(line, "scop"), isPragma(line, "endscop"):
			reading = line[2].is("scop")
		case line[1].is("if", "ifdef", "ifndef"):
			open = append(open, Span{line[0].At, line[length-1].End})
		case line[1].is("endif") && len(open) > 0:
			open = open[:len(open)-1]
		case line[1].is("define") && length > 2:
			p.define(line[2], line[3:])
		case line[1].is("undef") && length > 2:
			delete(p.macros, line[2].Text)
		}
		tokens = tokens[min(length+1, len(tokens)-1):]
	}
	return append(kept, last), conditional
}

func isPragma(line []Token, name string) bool {
	return len(line) > 2 && line[0].is("#") && line[1].is("pragma") && line[2].is(name)
}

// define records a macro, unless it stands for a number. Such a name stays, and is a size like any other.
func (p *preprocessor) define(name Token, rest []Token) {
	m := &macro{body: rest, takesArguments: len(rest) > 0 && rest[0].is("(") && rest[0].At == name.End}
	if m.takesArguments {
		parameters, length := arguments(rest)
		for _, parameter := range parameters {
			if len(parameter) != 1 {
				return
			}
			m.parameters = append(m.parameters, parameter[0].Text)
		}
		m.body = rest[length:]
	}
	if m.takesArguments || len(rest) == 0 || slices.ContainsFunc(rest, func(t Token) bool { return t.class == word }) {
		p.macros[name.Text] = m
	}
}

// arguments splits the bracket that begins the tokens at its commas, and returns its length.
func arguments(tokens []Token) (list [][]Token, length int) {
	open, from := 0, 1
	for at, t := range tokens {
		if t.is("(") {
			open++
		} else if t.is(")") {
			open--
		}
		if open == 1 && t.is(",") || open == 0 && at > 1 {
			list, from = append(list, tokens[from:at]), at+1
		}
		if open == 0 {
			return list, at + 1
		}
	}
	Fail(tokens[0].Span, "the bracket has no end")
	return nil, 0
}

// expand replaces the uses of macros. Each new token has the span of the whole use.
func (p *preprocessor) expand(tokens []Token) (out []Token) {
	p.depth++
	defer func() { p.depth-- }()
	for len(tokens) > 0 {
		use, m := tokens[0], p.macros[tokens[0].Text]
		tokens = tokens[1:]
		if m == nil || m.expanding || m.takesArguments && (len(tokens) == 0 || !tokens[0].is("(")) {
			out = append(out, use)
			continue
		}
		var given [][]Token
		length := 0
		if m.takesArguments {
			given, length = arguments(tokens)
			use.End, tokens = max(use.End, tokens[length-1].End), tokens[length:]
		}
		if len(given) != len(m.parameters) {
			Fail(use.Span, "the macro %s takes %d arguments", use.Text, len(m.parameters))
		}
		p.spend(use, 1+length+len(m.body)*(1+len(given)))
		out = append(out, p.substitute(use, m, given)...)
	}
	return out
}

func (p *preprocessor) substitute(use Token, m *macro, given [][]Token) (body []Token) {
	for i := range given {
		given[i] = p.expand(given[i])
	}
	for _, t := range m.body {
		if i := slices.Index(m.parameters, t.Text); i >= 0 {
			p.spend(use, len(given[i]))
			body = append(body, given[i]...)
		} else {
			body = append(body, t)
		}
	}
	for i := range body {
		body[i].Span = use.Span
	}
	m.expanding = true
	defer func() { m.expanding = false }()
	return p.expand(body)
}

func (p *preprocessor) spend(use Token, tokens int) {
	if p.produced += tokens; p.produced > maxTokens || p.depth > maxDepth {
		Fail(use.Span, "the macros expand too far")
	}
}
