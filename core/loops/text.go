package loops

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"hitsub/core"
	"hitsub/core/internal/run"
	"hitsub/core/internal/syntax"
)

// Limits far above any loop nest, which keep the reading quick.
const (
	maxText     = 1 << 20
	maxLoops    = 256
	maxNesting  = 32   // of headers
	maxAccesses = 4096 // in a text with headers
	maxBits     = 256
	maxTerms    = 1024
	maxPower    = 16
	maxWarnings = 10
)

// Reference is an array with its subscripts, or a scalar.
type Reference struct{ Array, Text string }

// Statement is the bound of one statement in its own loops. The maps are those of its references.
type Statement struct {
	*Bound
	Text       string
	Loops      []string
	References []Reference // those that differ by more than constant offsets
}

// Nest is the answer for a text. It leads with the statement that dominates. Its warnings concern
// that bound, and those of each other statement stand in its message.
type Nest struct {
	Statement
	Statements []Statement // from the one that dominates; none for a text without headers, or after an early end
}

var (
	loopName = regexp.MustCompile(`^[\pL_][\pL\p{Nd}_.]*$`)
	fileName = regexp.MustCompile(`^[\w./\\:~-]+\.(c|cc|cpp|cxx|cu|h|hpp|py|txt)$`)
)

// SolveText bounds loops in C or Python, statements without headers, or an einsum string. For the
// last two, the caller may name the loops.
func SolveText(source string, loops []string, o core.Options) (*Nest, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if fileName.MatchString(source) {
		return nil, errors.New("the text looks like the name of a file; give the contents of that file")
	}
	v := &solver{options: o, began: time.Now(), known: map[string]*Bound{}}
	program, loops, err := parse(source, loops)
	if err != nil {
		return nil, err
	}
	var nest *Nest
	fault := syntax.Try(func() {
		run.Guard(func() run.Status {
			nest = v.nest(program, loops)
			return core.Optimal
		})
	})
	switch {
	case fault != nil:
		return nil, program.Explain(fault)
	case v.err != nil:
		return nil, v.err
	case v.unfinished != nil:
		return &Nest{Statement: *v.unfinished}, nil
	case nest == nil:
		return nil, errors.New("the text has no array with a loop in its subscripts; write them as in A[i,j]")
	}
	return nest, nil
}

func parse(source string, loops []string) (*syntax.Program, []string, error) {
	tooLarge := &core.TooLarge{Reason: fmt.Sprintf("a nest may have at most %d bytes of text and %d loops", maxText, maxLoops)}
	if len(source) > maxText || len(loops) > maxLoops {
		return nil, nil, tooLarge
	}
	for i, loop := range loops {
		if !loopName.MatchString(loop) || slices.Index(loops, loop) < i {
			return nil, nil, fmt.Errorf("loops[%d] is %q; the loops must be distinct names", i, loop)
		}
	}
	statement, indices, err := fromEinsum(source)
	if err != nil {
		return nil, nil, err
	} else if len(indices) > maxLoops {
		return nil, nil, tooLarge
	}
	if source = cmp.Or(statement, source); len(loops) == 0 {
		loops = indices
	}
	program, err := syntax.Parse(source)
	if err == nil && program.Dialect != syntax.Bare && len(loops) > 0 {
		err = errors.New("the headers of the text name its loops, so leave loops out")
	}
	return program, loops, err
}

// nest returns nil if no statement has an array that moves with a loop.
func (v *solver) nest(program *syntax.Program, loops []string) *Nest {
	if program.Dialect == syntax.Bare {
		b := readBare(program, loops)
		if len(b.loops) == 0 || len(b.uses) == 0 {
			return nil
		}
		v.judge(b)
		v.questionBare(b)
		return &Nest{Statement: b.answer.warned(slices.Concat(b.doubts, b.tooStrong, b.tooWeak))}
	}
	bodies, doubts := readHeaded(program)
	if len(bodies) == 0 {
		return nil
	}
	weights := map[*body]int{}
	for _, b := range bodies {
		v.judge(b)
		if b.answer.exponent() == 1 { // its tile needs no reordering
			b.sweeps = ""
		}
		b.answer.Text, weights[b] = b.text(b.span), b.weight()
	}
	slices.SortStableFunc(bodies, func(a, b *body) int {
		return cmp.Or(weights[b]-weights[a], cmp.Compare(a.answer.exponent(), b.answer.exponent()), len(a.tooStrong)-len(b.tooStrong))
	})
	nest := &Nest{Statement: bodies[0].answer.warned(append(doubtsOfFirst(bodies), doubts...))}
	for _, b := range bodies {
		s := b.answer.warned(slices.Concat(b.tooStrong, []string{b.sweeps}, b.tooWeak))
		s.Message = strings.Join(append([]string{s.Message}, s.Warnings...), "; but ")
		nest.Statements = append(nest.Statements, s)
	}
	return nest
}

// doubtsOfFirst returns the doubts that the first body gives the bound of the whole text. Its bound
// holds whatever the others are, but a bound that is too weak may hide a statement that dominates.
func doubtsOfFirst(bodies []*body) []string {
	first, weight := bodies[0], bodies[0].weight()
	sweeps, doubts := "", slices.Clone(first.tooStrong)
	for _, b := range bodies {
		if b == first || b.degree > weight || b.degree == weight && first.answer.exponent() > 1 {
			sweeps, doubts = cmp.Or(sweeps, b.sweeps), append(doubts, b.tooWeak...)
		}
	}
	return append([]string{sweeps}, doubts...)
}

func isSaid(doubt string) bool { return doubt != "" }

// warned returns a copy with these warnings.
func (s Statement) warned(doubts []string) Statement {
	bound := *s.Bound
	bound.Warnings = distinct(where(doubts, isSaid), func(doubt string) string { return doubt })
	bound.Warnings = bound.Warnings[:min(len(bound.Warnings), maxWarnings)]
	s.Bound = &bound
	return s
}
