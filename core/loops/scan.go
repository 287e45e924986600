package loops

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind int

const (
	end kind = iota
	name
	number
	symbol
	separator
)

type token struct {
	kind kind
	text string
	at   int // the offset in bytes
}

// symbols has the longer ones first.
var symbols = strings.Fields("**= //= <<= >>= ** // << >> <= >= == != && || += -= *= /= %= |= &= ^= := " +
	"+ - * / % @ & | ^ < > = ! ~ ? : , ( ) [ ]")

// syntaxError points at a place in the text.
type syntaxError struct {
	source  string
	at, end int
	reason  string
}

func (e *syntaxError) Error() string {
	const context = 60 // characters shown on either side
	before := []rune(e.source[strings.LastIndexByte(e.source[:e.at], '\n')+1 : e.at])
	rest, _, _ := strings.Cut(e.source[e.at:], "\n")
	after, column := []rune(strings.TrimRight(rest, "\r")), len(before)+1
	before, after = before[max(0, len(before)-context):], after[:min(len(after), context)]
	shown := strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return ' '
		}
		return c
	}, string(before)+string(after))
	width := max(1, min(len(after), utf8.RuneCountInString(e.source[e.at:e.end])))
	return fmt.Sprintf("line %d, column %d: %s\n    %s\n    %s%s", 1+strings.Count(e.source[:e.at], "\n"), column, e.reason,
		shown, strings.Repeat(" ", len(before)), strings.Repeat("^", width))
}

// scan splits the text into tokens. A line break separates statements, except within brackets or
// after an operator, and # starts a comment.
func scan(source string) ([]token, error) {
	var tokens []token
	isDigit := func(c rune) bool { return '0' <= c && c <= '9' }
	inName := func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' || c == '.' }
	span := func(text string, keep func(rune) bool) int { return len(text) - len(strings.TrimLeftFunc(text, keep)) }
	for at, depth := 0, 0; at < len(source); {
		rest := source[at:]
		c, size := utf8.DecodeRuneInString(rest)
		t := token{at: at}
		switch {
		case c == '#':
			size = span(rest, func(c rune) bool { return c != '\n' })
		case c == ';':
			t.kind = separator
		case c == '\n' && depth <= 0 && len(tokens) > 0:
			if last := tokens[len(tokens)-1]; last.kind != symbol || last.text == ")" || last.text == "]" {
				t.kind = separator
			}
		case unicode.IsSpace(c) || c == '\ufeff':
		case isDigit(c) || c == '.':
			t.kind, size = number, span(rest, inName)
			if exponent := strings.ContainsAny(rest[size-1:size], "eE"); exponent && size+1 < len(rest) && strings.ContainsAny(rest[size:size+1], "+-") {
				size += 1 + span(rest[size+1:], isDigit)
			}
		case inName(c):
			t.kind, size = name, span(rest, inName)
		default:
			for _, s := range symbols {
				if t.kind == end && strings.HasPrefix(rest, s) {
					t.kind, size = symbol, len(s)
				}
			}
			if t.kind == end {
				return nil, &syntaxError{source, at, at + size, fmt.Sprintf("the character %q has no meaning here", c)}
			}
			depth += strings.Count("([", rest[:1]) - strings.Count(")]", rest[:1])
		}
		if t.text, at = rest[:size], at+size; t.kind != end {
			tokens = append(tokens, t)
		}
	}
	return append(tokens, token{kind: end, at: len(source)}), nil
}
