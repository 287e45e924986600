package loops

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"hitsub/core/internal/syntax"
)

// readBare returns the one body of statements without headers. The loops are the given names or, if
// there are none, the names in the subscripts in the order of their first use.
func readBare(program *syntax.Program, names []string) *body {
	w := newWalker(program, program.Body, new(int))
	for _, name := range names {
		w.declared, w.indices[name] = true, true
		w.newLoop(name)
	}
	w.walk(program.Body)
	b := &body{walker: w, span: syntax.Span{End: len(program.Source)}, loops: w.all, around: w.all}
	b.uses = where(w.accesses(), func(a access) bool { return !a.isScalar() || a.array != outcomes && w.find(a.key) == nil })
	checkArity(b.uses)
	b.markPassing()
	return b
}

func (w *walker) find(name string) *loop {
	if i := slices.IndexFunc(w.all, func(l *loop) bool { return l.name == name }); i >= 0 {
		return w.all[i]
	}
	return nil
}

func (w *walker) loopNamed(e *syntax.Expr) *loop {
	if l := w.find(e.Text); l != nil {
		return l
	}
	if w.declared {
		syntax.Fail(e.Span, "%s is not among the loops; if it is a size, give the for loops too, or leave it out", e.Text)
	}
	if len(w.all) == maxLoops {
		syntax.Fail(e.Span, "a nest may have at most %d loops", maxLoops)
	}
	return w.newLoop(e.Text)
}

// markPassing doubts the arrays that may have a word for every iteration, and are written and then read.
func (b *body) markPassing() {
	written, consumed := map[string]bool{}, map[string][]access{}
	for _, s := range b.statements {
		own := map[string]bool{}
		for _, a := range s.writes {
			own[a.element] = true
		}
		updated := map[string]bool{}
		for _, a := range s.reads {
			if updated[a.element] = true; !own[a.element] {
				consumed[a.key] = append(consumed[a.key], a)
			}
		}
		for _, a := range s.writes {
			written[a.key] = written[a.key] || !updated[a.element]
		}
	}
	for i, a := range b.uses {
		if written[a.key] && consumed[a.key] != nil && len(a.subscripts) >= len(b.loops) {
			b.uses[i].doubt = fmt.Sprintf(fusing, a.array)
		}
	}
}

// questionBare adds the doubts that headers would have settled, to a body that has been bounded.
func (v *solver) questionBare(b *body) {
	written, read := map[string]bool{}, map[string][]access{}
	for _, s := range b.statements {
		for _, a := range s.writes {
			written[a.key] = true
		}
		for _, a := range s.reads {
			read[a.key] = append(read[a.key], a)
		}
	}
	if s := b.answer.exponent(); s == 1 || math.IsInf(s, 1) {
		for _, key := range slices.Sorted(maps.Keys(read)) {
			if written[key] && hasNeighbours(read[key]) {
				b.tooStrong = append(where(b.tooStrong, func(doubt string) bool { return doubt != fmt.Sprintf(fusing, key) }), fmt.Sprintf(skewing, key))
				break
			}
		}
	}
	if b.declared {
		return
	}
	for _, l := range b.loops {
		if written[l.name] {
			b.doubt("%s is assigned, but in a subscript it is read as a loop; give the for loops too", l.name)
		} else if b.looksLikeSize(l.name) {
			b.doubt("%s looks like a size, but it is read as a loop; give the for loops too, or name all the loops", l.name)
		}
	}
	v.questionGroups(b, b.groups(written))
}

var (
	sizeWord   = regexp.MustCompile(`(?i)size|len|dim|width|height|count|num|rows|cols|off|pad|stride|shift|base`)
	sizeLetter = regexp.MustCompile(`^[mn]([0-9_]|[a-z]$|$)`)
)

// looksLikeSize is true of a capital among small letters, and of a name such as n or width that is never a whole subscript.
func (b *body) looksLikeSize(name string) bool {
	isCapital := func(name string) bool {
		return !strings.ContainsFunc(name, unicode.IsLower) && strings.ContainsFunc(name, unicode.IsUpper)
	}
	if !b.alone[name] {
		return isCapital(name) || sizeWord.MatchString(name) || sizeLetter.MatchString(name)
	}
	return isCapital(name) && slices.ContainsFunc(b.loops, func(l *loop) bool { return !isCapital(l.name) })
}

// groups returns the references to arrays of each set of statements that assigned scalars link.
func (b *body) groups(written map[string]bool) (groups [][]access) {
	leader := make([]int, len(b.statements))
	root := func(i int) int {
		for leader[i] != i {
			i, leader[i] = leader[i], leader[leader[i]]
		}
		return i
	}
	first := map[string]int{}
	for i, s := range b.statements {
		leader[i] = i
		for _, a := range slices.Concat(s.writes, s.reads) {
			if j, met := first[a.key]; met {
				leader[root(i)] = root(j)
			} else if a.isScalar() && written[a.key] {
				first[a.key] = i
			}
		}
	}
	groups = make([][]access, len(leader))
	for i, s := range b.statements {
		groups[root(i)] = append(groups[root(i)], where(slices.Concat(s.writes, s.reads), func(a access) bool {
			return slices.ContainsFunc(a.subscripts, polynomial.moves)
		})...)
	}
	return where(groups, func(group []access) bool { return len(group) > 0 })
}

// questionGroups doubts that statements which no scalar links are one body.
func (v *solver) questionGroups(b *body, groups [][]access) {
	const remedy = "but are read as one body; give the for loops too, or name all the loops"
	for _, group := range groups {
		if !isSubset(b.loops, where(b.loops, (&body{uses: group}).follows)) && len(groups) > 1 {
			b.doubt("the statements use different loops, %s", remedy)
			return
		}
	}
	if len(groups) < 2 || len(groups) > maxBranches {
		return
	}
	var apart *Statement
	for _, group := range groups {
		if s := v.bound(b, group, b.loops, false); apart == nil || s.exponent() < apart.exponent() {
			apart = s
		}
	}
	if apart.exponent() > b.answer.exponent() {
		b.doubt("the statements have a larger exponent in nests of their own, %s", remedy)
	}
}
