package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type class int

const (
	end class = iota
	word
	literal
	symbol
	newline // ends a statement, or in C a directive
	stray   // a character that is an error once the parser meets it
)

// Token is a word, a literal or a symbol.
type Token struct {
	Span
	Text   string
	class  class
	indent int // the width of the white space at the start of its line
}

func (t Token) is(texts ...string) bool { return slices.Contains(texts, t.Text) }

// symbols has the longer ones first.
var symbols = strings.Fields("**= //= <<= >>= ** // << >> <= >= == != && || += -= *= /= %= |= &= ^= := ++ -- -> :: " +
	"+ - * / % @ & | ^ < > = ! ~ ? : , ; . # ( ) [ ] { }")

type scanner struct {
	dialect       Dialect
	slashesDivide bool // // after an operand is no comment
	tokens        []Token
	open          int // brackets
	inDirective   bool
}

// scan splits the text into tokens.
func scan(source string, dialect Dialect, slashesDivide bool) []Token {
	s := &scanner{dialect: dialect, slashesDivide: slashesDivide}
	for at, indent := 0, indentOf(source); at < len(source); {
		rest := source[at:]
		size, class := s.ignored(rest, at), end
		if size == 0 {
			size, class = s.next(rest)
		}
		t := Token{Span{at, at + size}, rest[:size], class, indent}
		if at += size; t.Text == "\n" {
			indent = indentOf(source[at:])
		}
		s.add(t)
	}
	return append(s.tokens, Token{Span: Span{len(source), len(source)}, indent: -1})
}

func indentOf(line string) (width int) {
	for _, c := range line[:prefix(line, func(c rune) bool { return c != '\n' && isSpace(c) })] {
		if c == '\t' {
			width += 8 - width%8
		} else if c != '\ufeff' {
			width++
		}
	}
	return width
}

func isSpace(c rune) bool { return unicode.IsSpace(c) || c == '\ufeff' }
func isDigit(c rune) bool { return '0' <= c && c <= '9' }
func inWord(c rune) bool  { return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' }

func prefix(text string, keep func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, keep))
}

// ignored returns the length of the comment or the escaped line break that begins the text, if one does.
func (s *scanner) ignored(rest string, at int) int {
	switch {
	case strings.HasPrefix(rest, "/*") && s.dialect != Python:
		length := strings.Index(rest[2:], "*/")
		if length < 0 {
			Fail(Span{at, at + 2}, "the comment has no end")
		}
		return length + 4
	case strings.HasPrefix(rest, "//") && !(s.slashesDivide && s.afterOperand()), rest[0] == '#' && s.dialect != C:
		return prefix(rest, func(c rune) bool { return c != '\n' })
	case strings.HasPrefix(rest, "\\\n"):
		return 2
	}
	return 0
}

func (s *scanner) afterOperand() bool {
	if len(s.tokens) == 0 {
		return false
	}
	last := s.tokens[len(s.tokens)-1]
	return last.class == word || last.class == literal || last.is(")", "]", "}", "++", "--")
}

// next returns the length and the class of the first token. White space has the class end.
func (s *scanner) next(rest string) (int, class) {
	c, size := utf8.DecodeRuneInString(rest)
	dotted := func(c rune) bool { return inWord(c) || c == '.' }
	switch {
	case c == '\n' && s.breaksLine():
		return size, newline
	case isSpace(c):
		return size, end
	case isDigit(c) || c == '.' && prefix(rest[1:], isDigit) > 0:
		size = prefix(rest, dotted)
		if strings.ContainsAny(rest[size-1:size], "eE") && size+1 < len(rest) && strings.ContainsAny(rest[size:size+1], "+-") {
			size += 1 + prefix(rest[size+1:], inWord) // the exponent, and a suffix as in 1e-9f
		}
		return size, literal
	case inWord(c) && s.dialect == C: // the p of p.x may be the parameter of a macro
		return prefix(rest, inWord), word
	case inWord(c):
		return prefix(rest, dotted), word
	case (c == '"' || c == '\'') && s.dialect != Bare:
		return quoted(rest)
	}
	for _, text := range symbols {
		if strings.HasPrefix(rest, text) {
			return len(text), symbol
		}
	}
	return size, stray
}

// breaksLine reports whether a line break here is a token. It is not within brackets, nor in a bare
// statement after an operator.
func (s *scanner) breaksLine() bool {
	if s.dialect == C {
		return s.inDirective
	}
	return s.open <= 0 && (s.dialect == Python || s.afterOperand())
}

// quoted measures a string. One that has no end is stray.
func quoted(rest string) (int, class) {
	quote := rest[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(rest, triple) {
		quote = triple
	}
	at := len(quote)
	for ; at < len(rest) && (rest[at] != '\n' || len(quote) > 1); at++ {
		if strings.HasPrefix(rest[at:], quote) {
			return at + len(quote), literal
		} else if rest[at] == '\\' {
			at++
		}
	}
	return min(at, len(rest)), stray
}

func (s *scanner) add(t Token) {
	switch {
	case t.class == end:
		return
	case t.is("(", "["), t.is("{") && s.dialect == Python:
		s.open++
	case t.is(")", "]"), t.is("}") && s.dialect == Python:
		s.open--
	case t.is("#", "\n"):
		s.inDirective = t.is("#")
	}
	// A bare statement goes on if its next line begins with an operator.
	if last := len(s.tokens) - 1; s.dialect == Bare && last >= 0 && s.tokens[last].class == newline && t.class == symbol && !t.is("(", "{", "}", "!", "~", "++", "--") {
		s.tokens = s.tokens[:last]
	}
	s.tokens = append(s.tokens, t)
}
