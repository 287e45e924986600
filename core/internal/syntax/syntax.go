// Package syntax reads loop nests in C, in Python, or as bare statements, into one kind of tree.
// It gives the tree no meaning.
package syntax

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Limits far above any loop nest, which keep the reading quick and the recursion shallow.
const (
	maxDepth  = 200
	maxTokens = 1 << 20 // that macros may produce
)

// Dialect is the language of a text, which its loop headers tell.
type Dialect int

const (
	Bare Dialect = iota // statements without headers
	C
	Python
)

// Span is a range of bytes of the text.
type Span struct{ At, End int }

// Program is a text and its tree.
type Program struct {
	Source      string
	Dialect     Dialect
	Body        []*Stmt
	Conditional *Span // the first #if around code that was read; all its branches are in Body
}

// Text returns a span on one line.
func (p *Program) Text(s Span) string {
	return strings.Join(strings.Fields(p.Source[s.At:s.End]), " ")
}

// Line returns the number of the line on which a span begins.
func (p *Program) Line(s Span) int { return 1 + strings.Count(p.Source[:s.At], "\n") }

var (
	comments     = regexp.MustCompile(`(?s:/\*.*?\*/|""".*?"""|'''.*?''')|"[^"\n]*"|//.*|#[ \t]*define\b|#.*`)
	cHeader      = regexp.MustCompile(`\bfor\s*\([^;\n]*(;|\n|:.*\))`)
	pythonHeader = regexp.MustCompile(`\bfor\b[\pL\pN_,() \t]+\bin\b`)
)

func dialectOf(source string) Dialect {
	switch code := comments.ReplaceAllString(source, " "); {
	case pythonHeader.MatchString(code):
		return Python
	case cHeader.MatchString(code):
		return C
	}
	return Bare
}

// Parse reads a text. An error points at its cause.
func Parse(source string) (*Program, error) {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source)
	program := &Program{Source: source, Dialect: dialectOf(source)}
	read := func(slashesDivide bool) *Fault {
		return Try(func() {
			tokens := scan(source, program.Dialect, slashesDivide)
			if program.Dialect == C {
				tokens, program.Conditional = preprocess(tokens)
			}
			program.Body = (&parser{dialect: program.Dialect, tokens: tokens}).program()
		})
	}
	// In bare statements, // is a division if that makes sense, and otherwise a comment.
	fault := read(program.Dialect != C)
	if fault != nil && (program.Dialect != Bare || read(false) != nil) {
		return nil, program.Explain(fault)
	}
	return program, nil
}

// Fault is a reason to refuse a place in the text.
type Fault struct {
	Span
	Reason string
}

// Fail unwinds to the nearest Try.
func Fail(s Span, format string, arguments ...any) {
	panic(&Fault{s, fmt.Sprintf(format, arguments...)})
}

// Try returns the fault at which work failed, or nil.
func Try(work func()) (fault *Fault) {
	defer func() {
		if cause := recover(); cause != nil {
			if fault, _ = cause.(*Fault); fault == nil {
				panic(cause)
			}
		}
	}()
	work()
	return nil
}

// Explain returns an error that shows the line of the fault, with a marker below.
func (p *Program) Explain(f *Fault) error {
	const context = 60 // characters shown on either side
	before := []rune(p.Source[strings.LastIndexByte(p.Source[:f.At], '\n')+1 : f.At])
	rest, _, _ := strings.Cut(p.Source[f.At:], "\n")
	after, column := []rune(rest), len(before)+1
	before, after = before[max(0, len(before)-context):], after[:min(len(after), context)]
	shown := strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return ' '
		}
		return c
	}, string(before)+string(after))
	width := max(1, min(len(after), utf8.RuneCountInString(p.Source[f.At:f.End])))
	return fmt.Errorf("line %d, column %d: %s\n    %s\n    %s%s", p.Line(f.Span), column, f.Reason,
		shown, strings.Repeat(" ", len(before)), strings.Repeat("^", width))
}
