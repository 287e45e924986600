package loops

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"hitsub/core"
	"hitsub/core/internal/run"
	"hitsub/core/internal/syntax"
)

// maxBranches limits the sides of conditional expressions in a body, each of which takes an LP.
const maxBranches = 64

// body is a set of references that each iteration of some loops needs at once.
type body struct {
	*walker
	span          syntax.Span
	loops, around []*loop // around has the short loops too
	uses          []access
	degree        int
	sweeps        string // why a loop may forbid the tile, by changing the data that it sweeps over

	// The bound may claim more words than are needed, or it may be below what any order can reach.
	tooStrong, tooWeak []string
	answer             *Statement
}

// solver solves the LPs of one text, under one time limit.
type solver struct {
	options core.Options
	began   time.Time
	known   map[string]*Bound
	// When a solve fails or ends early, the solver keeps one of these, and halts.
	err        error
	unfinished *Statement
}

// bound bounds some references of a body, in these loops.
func (v *solver) bound(b *body, uses []access, loops []*loop, atWide bool) *Statement {
	s := &Statement{}
	for _, l := range loops {
		s.Loops = append(s.Loops, l.label)
	}
	var widths []int
	var rows []row
	texts := map[string]int{}
	for _, a := range distinct(uses, access.kind) {
		u := b.unflatten(a, loops, atWide)
		widths, rows = append(widths, len(u.rows)), append(rows, u.rows...)
		if texts[a.text]++; texts[a.text] > 1 { // a macro can hold several references
			a.text = fmt.Sprintf("%s (%d)", a.text, texts[a.text])
		}
		s.References = append(s.References, Reference{a.array, a.text})
	}
	if s.Bound, v.err = v.solve(len(loops), widths, rows); v.err != nil {
		run.Halt(core.Stalled)
	} else if s.Status != core.Optimal {
		v.unfinished = s
		run.Halt(s.Status)
	}
	return s
}

// kind is equal for references that differ only by an offset or a field.
func (a access) kind() string { return a.array + ";" + a.slope + ";" + keyOf(a.copies) }

func (v *solver) solve(n int, widths []int, rows []row) (*Bound, error) {
	if len(widths) == 0 {
		widths = []int{0}
	}
	if err := core.CheckSize(float64(n), float64(len(widths)), float64(len(rows))); err != nil {
		return nil, err
	}
	entries, zero, key := slices.Concat(rows...), new(big.Rat), fmt.Append(nil, n, widths)
	for i, entry := range entries {
		if entry == nil {
			entries[i] = zero
		} else {
			key = fmt.Append(key, ";", i, entry)
		}
	}
	if b := v.known[string(key)]; b != nil {
		return b, nil
	}
	maps, err := core.NewProblem(n)
	if err == nil {
		err = maps.Add(widths, core.Rationals(entries...), false)
	}
	if err != nil {
		return nil, err
	}
	o := v.options
	if o.Seconds > 0 {
		o.Seconds = max(o.Seconds-time.Since(v.began).Seconds(), math.SmallestNonzeroFloat64)
	}
	b, err := Solve(maps, o)
	v.known[string(key)] = b
	return b, err
}

func (s *Statement) exponent() float64 { return s.Exponent.Floats[0] }

// otherwise returns the exponent of a second reading in words, or "" if it is that of the first.
func (s *Statement) otherwise(second *Statement) string {
	switch {
	case second.exponent() == s.exponent():
		return ""
	case math.IsInf(second.exponent(), 1):
		return "infinite"
	}
	return string(second.Exponent.AppendText(nil, 0))
}

// strongestSide returns the references of the iterations that give the least exponent. An iteration
// reads one side of a conditional expression, so the references of both sides give no valid bound.
func (v *solver) strongestSide(b *body) (uses []access) {
	on := func(side *branch) []access {
		return where(b.uses, func(a access) bool {
			for taken := side; taken != nil && a.branch != nil; taken = taken.parent {
				if taken == a.branch {
					return true
				}
			}
			return a.branch == nil
		})
	}
	uses = on(nil)
	always := map[string]bool{}
	for _, a := range uses {
		always[a.kind()] = true
	}
	var sides []*branch
	for _, a := range b.uses {
		if !always[a.kind()] && len(a.subscripts)+len(a.copies) > 0 && !slices.Contains(sides, a.branch) {
			if sides = append(sides, a.branch); len(sides) > maxBranches {
				syntax.Fail(b.span, "a statement may have at most %d conditional references", maxBranches)
			}
		}
	}
	if len(sides) == 0 {
		b.answer = v.bound(b, b.uses, b.loops, false)
		return b.uses
	}
	for _, side := range sides {
		if s := v.bound(b, on(side), b.loops, false); b.answer == nil || s.exponent() < b.answer.exponent() {
			b.answer, uses = s, on(side)
		}
	}
	if other := b.answer.otherwise(v.bound(b, b.uses, b.loops, false)); other != "" {
		b.tooWeak = append(b.tooWeak, "the bound counts one side of one condition; if each iteration reads all the references, the exponent is "+other)
	}
	return uses
}

// judge bounds a body. Where the text has a second reading with another exponent, it adds a doubt.
func (v *solver) judge(b *body) {
	uses := v.strongestSide(b)
	var sure []access
	var doubts []string
	wide, counted := "", map[string]bool{} // the references with a share in the exponent
	for k, a := range distinct(uses, access.kind) {
		counted[a.kind()] = k < b.answer.Exponents.Len() && b.answer.Exponents.Floats[k] > 0
	}
	for _, a := range distinct(uses, func(a access) string { return fmt.Sprintf("%s %p %s", a.kind(), a.branch, a.doubt) }) {
		u := b.unflatten(a, b.loops, false)
		reasons := []string{a.doubt, u.doubt}
		for side := a.branch; side != nil; side = side.parent {
			reasons = append(reasons, side.doubt)
		}
		if reasons = where(reasons, isSaid); len(reasons) == 0 {
			sure = append(sure, a)
		} else if counted[a.kind()] {
			doubts = append(doubts, reasons...)
		}
		if u.wide && wide == "" {
			wide = a.text
		}
	}
	if len(doubts) > 0 && b.answer.otherwise(v.bound(b, sure, b.loops, false)) != "" {
		b.tooStrong = append(b.tooStrong, doubts...)
	}
	if wide != "" {
		if other := b.answer.otherwise(v.bound(b, uses, b.loops, true)); other != "" {
			b.tooWeak = append(b.tooWeak, fmt.Sprintf("%s has a large stride, and is read as one subscript; if the stride is the length of a row, "+
				"write two subscripts, and the exponent is %s", wide, other))
		}
	}
	if short := where(b.around, func(l *loop) bool { return l.short && l.length() > 1 }); len(short) > 0 {
		if other := b.answer.otherwise(v.bound(b, uses, b.around, false)); other != "" {
			b.tooWeak = append(b.tooWeak, fmt.Sprintf("the loop %s has only %.0f iterations, so it counts as a constant; "+
				"with sizes in place of such numbers, the exponent is %s", short[0].name, short[0].length(), other))
		}
	}
}

// weight is the power of the sizes by which the body's traffic grows, when the memory stays fixed.
func (b *body) weight() int {
	if b.sweeps != "" || !math.IsInf(b.answer.exponent(), 1) {
		return b.degree
	}
	idle := where(b.loops, func(l *loop) bool { return !b.follows(l) })
	return b.degree - degreeOf(idle)
}

func (b *body) follows(l *loop) bool {
	return slices.ContainsFunc(b.uses, func(a access) bool { return mentions(a.subscripts, l) || mentions(a.copies, l) })
}
