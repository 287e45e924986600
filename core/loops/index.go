package loops

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"hitsub/core/internal/syntax"
)

// binding is what a name stands for at a place in the text. A name that has none is a size.
type binding struct {
	value       polynomial   // nil if it depends on data, or on earlier iterations
	least, most []polynomial // it is at least each of the one, and at most each of the other
	part        *part        // if it names a part of an array
}

// pin says that a branch runs for one value of a counter only.
type pin struct {
	counter symbol
	value   polynomial
}

// attempt returns nil if the evaluation fails.
func attempt(evaluate func() polynomial) (p polynomial) {
	syntax.Try(func() { p = evaluate() })
	return p
}

func notAffine(s syntax.Span, format string, arguments ...any) {
	syntax.Fail(s, "the subscript is not affine: "+format, arguments...)
}

// index returns an expression as a polynomial in the sizes that is affine in the counters.
func (w *walker) index(e *syntax.Expr) polynomial {
	switch {
	case e.Kind == syntax.Name:
		return w.named(e)
	case e.Kind == syntax.Literal:
		return w.literal(e)
	case e.Kind == syntax.Unary && e.Text == "-":
		return w.index(e.Args[0]).negated()
	case e.Kind == syntax.Chain:
		return w.arithmetic(e)
	case w.isFixed(e):
		return w.size(shape(e))
	case e.Kind == syntax.Index || e.Kind == syntax.Call || e.Kind == syntax.Field:
		notAffine(e.Args[0].Span, "it depends on the values of %s", w.text(e.Args[0].Span))
	}
	notAffine(e.Span, "it may use only +, - and * by a whole number")
	return nil
}

func (w *walker) named(e *syntax.Expr) polynomial {
	if w.bare {
		return variable(w.loopNamed(e).counter)
	}
	b := w.names[e.Text]
	if b == nil {
		return w.size(e.Text)
	}
	if b.value == nil {
		notAffine(e.Span, "%s is no fixed affine function of the loops", e.Text)
	}
	return w.pinned(b.value)
}

func (w *walker) pinned(p polynomial) polynomial {
	for _, pin := range w.pins {
		p = p.with(pin.counter, pin.value)
	}
	return p
}

func (w *walker) size(name string) polynomial {
	if _, known := w.sizes[name]; !known {
		w.sizes[name] = symbol(2*len(w.sizeNames) + 1)
		w.sizeNames = append(w.sizeNames, name)
	}
	return variable(w.sizes[name])
}

func (w *walker) literal(e *syntax.Expr) polynomial {
	digits, base := e.Text[:min(len(e.Text), maxBits)], 10
	if !w.bare {
		digits, base = strings.TrimRight(digits, "uUlL"), 0
	}
	if n, ok := new(big.Int).SetString(digits, base); ok && n.BitLen() <= maxBits {
		return constant(new(big.Rat).SetInt(n))
	}
	if x, err := strconv.ParseFloat(digits, 64); err == nil && !w.bare && x == math.Trunc(x) && x < 0x1p53 {
		return whole(int64(x))
	}
	notAffine(e.Span, "%.30s is not a whole number of modest size; write a product as 2*i", e.Text)
	return nil
}

func (w *walker) arithmetic(e *syntax.Expr) polynomial {
	total := w.index(e.Args[0])
	for i, op := range e.Ops {
		switch operand := w.index(e.Args[i+1]); {
		case op.Text == "+":
			total = total.plus(operand)
		case op.Text == "-":
			total = total.minus(operand)
		case op.Text == "*" && total.moves() && operand.moves() && w.bare:
			notAffine(op.Span, "it multiplies two names; if one is a size, give the for loops too, or write two subscripts")
		case op.Text == "*" && total.moves() && operand.moves():
			notAffine(op.Span, "it multiplies two loops")
		case op.Text == "*":
			total = total.times(operand)
		default:
			if total = w.scaled(total, op.Text, operand); total == nil && w.isFixed(e) {
				return w.size(shape(e))
			} else if total == nil {
				notAffine(op.Span, "it may use only +, - and * by a whole number")
			}
		}
		if (op.Text != "+" && op.Text != "-" || total == nil || len(total) > maxTerms) && !total.isModest() {
			syntax.Fail(op.Span, "the coefficient is too large")
		}
	}
	return total
}

// scaled returns a quotient, a shift or a power, or nil if that is no polynomial. It ignores the
// rounding of a quotient, which is sound for a size and for the bound of a loop, but not for a subscript.
func (w *walker) scaled(p polynomial, operator string, q polynomial) polynomial {
	if w.bare || q.moves() {
		return nil
	}
	if n := q.number(); n != nil && n.IsInt() && n.Num().BitLen() <= 6 && n.Sign() >= 0 {
		switch count := n.Num().Uint64(); {
		case operator == "<<" || operator == ">>":
			q = constant(new(big.Rat).SetUint64(1 << count))
			if operator == "<<" {
				return p.times(q)
			}
			operator = "/"
		case operator == "**" && !p.moves():
			power := whole(1)
			for ; count > 0 && power.isModest(); count-- {
				power = power.times(p)
			}
			return power
		}
	}
	if operator != "/" && operator != "//" || p.moves() && !w.inBound {
		return nil
	}
	quotient := p.times(q.inverse())
	if n := quotient.number(); n != nil {
		return constant(new(big.Rat).SetInt(new(big.Int).Quo(n.Num(), n.Denom())))
	}
	return quotient
}

// isFixed reports whether an expression has one value throughout the loops around it.
func (w *walker) isFixed(e *syntax.Expr) bool {
	if name := e.Callee(); !w.bare && (name == "len" || name == "size") && !w.mentionsLoop(e) {
		return true
	}
	return !w.bare && !e.Contains(func(part *syntax.Expr) bool {
		b := w.names[part.Text]
		return part.Kind == syntax.Name && (w.overwritten[part.Text] || b != nil && (b.value == nil || b.value.moves()))
	})
}

func (w *walker) mentionsLoop(e *syntax.Expr) bool { return e.Contains(w.isLoop) }

// isLoop reports whether e is a name whose value moves with a loop.
func (w *walker) isLoop(e *syntax.Expr) bool {
	if w.bare {
		return e.Kind == syntax.Name && (w.indices[e.Text] || w.round && !w.declared)
	}
	b := w.names[e.Text]
	return e.Kind == syntax.Name && b != nil && b.value.moves()
}

// shape is equal for expressions that are written alike.
func shape(e *syntax.Expr) string {
	var text strings.Builder
	e.Visit(func(part *syntax.Expr) {
		fmt.Fprint(&text, part.Kind, len(part.Args), part.Text)
		for _, op := range part.Ops {
			text.WriteString(op.Text)
		}
	})
	return text.String()
}

// maxCandidates limits the values that the minimum in a loop's bound is taken over.
const maxCandidates = 16

// candidates returns polynomials of which the bound of a loop is the least, or else the greatest.
// One that depends on data is nil.
func (w *walker) candidates(e *syntax.Expr, least bool) (list []polynomial) {
	defer func(before bool) { w.inBound = before }(w.inBound)
	w.inBound = true
	switch b := w.names[e.Text]; {
	case e.Kind == syntax.Name && b != nil && b.most != nil:
		for _, p := range map[bool][]polynomial{true: b.most, false: b.least}[least] {
			list = append(list, w.pinned(p))
		}
	case e.Is("+", "-"):
		list = w.candidates(e.Args[0], least)
		for i, op := range e.Ops {
			var sums []polynomial
			for _, term := range w.candidates(e.Args[i+1], least == (op.Text == "+")) {
				if op.Text == "-" {
					term = term.negated()
				}
				for _, p := range list {
					sums = append(sums, p.plus(term))
				}
			}
			list = sums[:min(len(sums), maxCandidates)]
		}
	default:
		for _, operand := range extremeOf(e, least) {
			list = append(list, w.candidates(operand, least)...)
		}
	}
	if list == nil {
		list = []polynomial{attempt(func() polynomial { return w.index(e) })}
	}
	if slices.ContainsFunc(list, func(p polynomial) bool { return !p.isModest() }) && w.isFixed(e) {
		return []polynomial{w.size(shape(e))}
	}
	return list[:min(len(list), maxCandidates)]
}

// extremeOf returns the operands of a minimum, or else of a maximum, which may be written a < b ? a : b.
func extremeOf(e *syntax.Expr, least bool) []*syntax.Expr {
	if name := strings.ToLower(e.Callee()); strings.Contains(name, map[bool]string{true: "min", false: "max"}[least]) {
		return e.Args[1:]
	}
	if e.Kind != syntax.Choice || !e.Args[0].Is("<", "<=", ">", ">=") {
		return nil
	}
	small, large := shape(e.Args[0].Args[0]), shape(e.Args[0].Args[1])
	if e.Args[0].Is(">", ">=") == least {
		small, large = large, small
	}
	if shape(e.Args[1]) == small && shape(e.Args[2]) == large {
		return e.Args[1:]
	}
	return nil
}
