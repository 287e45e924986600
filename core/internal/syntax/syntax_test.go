package syntax

import (
	"fmt"
	"strings"
	"testing"
)

func (e *Expr) String() string {
	if e == nil {
		return "-"
	} else if e.Kind == Name || e.Kind == Literal {
		return e.Text
	}
	head := map[Kind]string{Index: "at", Call: "call", Field: ".", Choice: "?", List: "list", Generator: "each"}[e.Kind] + e.Text
	for _, op := range e.Ops {
		head += op.Text
	}
	return "(" + head + " " + strings.Trim(fmt.Sprint(e.Args), "[]") + show(e.Body) + ")"
}

func show(body []*Stmt) (text string) {
	for _, s := range body {
		switch h := s.Header; s.Kind {
		case Simple:
			text += " " + s.Expr.String()
		case Loop:
			text += fmt.Sprintf(" for %v from %v by %v", h.Variable, h.Start, h.Stride)
			for _, limit := range h.Limits {
				text += fmt.Sprint(map[bool]string{true: " to ", false: " below "}[limit.Reached], limit.Expr)
			}
			text += " {" + show(s.Body) + " }"
		case If:
			text += fmt.Sprintf(" if %v {%s } {%s }", s.Expr, show(s.Body), show(s.Else))
		case Function:
			text += " function {" + show(s.Body) + " }"
		default:
			text += " jump"
		}
	}
	return text
}

func TestTrees(t *testing.T) {
	for source, want := range map[string]string{
		"a[i][j,k] += -b * (c + d) - e // 2": "(+= (at a i j k) (- (* (- b) (+ c d)) (// e 2)))",
		"a = b\n* c\nd = (int) e.f; // g":    "(= a (* b c)) (= d e.f)",
		"x, y = p[i].z, a ? b : f(c, d)":     "(= (, x y) (, (.z (at p i)) (? a b (call f c d))))",
		"for (int i = n, s = 0; 0 <= i && i + 1 < m; s++, i -= 2) if (a) break; else T *p = q->r;": "(= s 0) " +
			"for i from n by (- 2) to 0 below (- m (+ 0 1)) { if a { jump } { (= p q->r) } (+= s 1) }",
		"#define N 8\n#define F(x) G(x, x.y)\n#define G(a, b) a + b\nvoid f(T x[]) { for (;i < N; i++) F(F); }": "function { " +
			"for i from - by 1 below N { (+ F F.y) } }",
		"def f():\n  for i in range(1, n):\n    if not a: pass\n    elif b or c: d = e if g else h\n  k = 1": "function { " +
			"for i from 1 by 1 below n { if (! a) { } { if (|| b c) { (= d (? g e h)) } { } } } (= k 1) }",
	} {
		program, err := Parse(source)
		if err != nil {
			t.Errorf("%q: %v", source, err)
		} else if got := strings.TrimSpace(show(program.Body)); got != want {
			t.Errorf("%q gives\n%s, not\n%s", source, got, want)
		}
	}
}

func TestCommentsDoNotDecideTheDialect(t *testing.T) {
	for source, want := range map[string]Dialect{
		"a[i] = 0 # for i in range(n)":                   Bare,
		"/* for i in rows */ for (i = 0; i < n; i++) ;":  C,
		"for i in range(n // 2): pass # for (i = 0; ;)":  Python,
		"puts(\"for i in rows\"); for (; i < n; i++) ;":  C,
		"for (i = 0; i < in; i++) in[i] = format_in[i];": C,
	} {
		if got := dialectOf(source); got != want {
			t.Errorf("%q has dialect %d, not %d", source, got, want)
		}
	}
}
