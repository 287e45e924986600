package loops

import (
	"slices"
	"strings"

	"hitsub/core/internal/syntax"
)

// These are names of functions, in lower case and without a module.
var (
	ofNumbers = strings.Fields("abs fabs sqrt rsqrt cbrt exp exp2 expm1 log log2 log10 log1p pow sin cos tan asin acos atan " +
		"atan2 sinh cosh tanh erf min max fmin fmax minimum maximum floor ceil round fma hypot mod fmod conj real imag " +
		"sign copysign int float double complex relu sigmoid")
	ofVectors = strings.Fields("dot vdot matmul tensordot inner outer cross kron einsum norm trace sum nansum cumsum prod " +
		"mean nanmean average median std var any all amax amin argmax argmin count_nonzero convolve correlate " +
		"cosine euclidean sqeuclidean")
	extremes   = strings.Fields("max min") // of numbers if they get several, and of a vector if they get one
	ofShapes   = strings.Fields("len size sizeof")
	allocators = strings.Fields("zeros ones empty full zeros_like ones_like empty_like malloc calloc")
	silent     = strings.Fields("print printf fprintf puts assert free") // no part of the computation
)

func isAmong(e *syntax.Expr, functions []string) bool {
	name := strings.ToLower(e.Callee())
	return slices.Contains(functions, name) || len(name) > 3 && slices.Contains(functions, strings.TrimSuffix(name, "f"))
}

// survey is what must be known of a whole function before its statements can be read.
type survey struct {
	bare    bool            // the text has no headers
	round   bool            // it writes its arrays with round brackets
	square  bool            // it has square brackets within its loops
	arrays  map[string]bool // the names with square brackets, and those with round ones that are assigned
	indices map[string]bool // the names within such brackets
}

func surveyOf(dialect syntax.Dialect, body []*syntax.Stmt) survey {
	s := survey{bare: dialect == syntax.Bare, arrays: map[string]bool{}, indices: map[string]bool{}}
	note := func(e *syntax.Expr) {
		if e.Args[0].Kind == syntax.Name {
			s.arrays[e.Args[0].Text] = true
		}
		for _, subscript := range e.Args[1:] {
			subscript.Visit(func(part *syntax.Expr) { s.indices[part.Text] = true })
		}
	}
	isIndex := func(e *syntax.Expr) bool { return e.Kind == syntax.Index }
	see := func(e *syntax.Expr) {
		if isIndex(e) {
			s.square = true
			note(e)
		}
		for _, target := range targetsOf(e) {
			if target.Kind == syntax.Call && !target.Contains(isIndex) {
				s.round = true
				note(target)
			}
		}
	}
	var visit func(body []*syntax.Stmt)
	visit = func(body []*syntax.Stmt) {
		for _, statement := range body {
			if statement.Kind == syntax.Loop || s.bare || statement.Expr.Contains(isGenerator) {
				syntax.Visit([]*syntax.Stmt{statement}, func(inner *syntax.Stmt) { inner.Expr.Visit(see) })
			} else if statement.Kind == syntax.If {
				visit(statement.Body)
				visit(statement.Else)
			}
		}
	}
	visit(body)
	return s
}

func isGenerator(e *syntax.Expr) bool { return e.Kind == syntax.Generator }

// call reads a function of values, or an array with round brackets.
func (w *walker) call(e *syntax.Expr) {
	callee, given := e.Args[0], e.Args[1:]
	if isAmong(e, ofShapes) && !w.bare && !w.arrays[callee.Text] {
		return
	}
	if w.isRoundArray(e) {
		a := w.access(e)
		if !w.arrays[callee.Text] && (w.square || !w.round) {
			a.doubt = a.text + " is read as an array, but it may be a function, which moves no words"
		}
		w.current.reads = append(w.current.reads, a)
		return
	}
	for _, argument := range given {
		if argument.Kind == syntax.List && len(argument.Args) == 1 && isGenerator(argument.Args[0]) {
			argument = argument.Args[0]
		}
		w.read(argument)
	}
	if callee.Kind != syntax.Name {
		w.read(rootedAt(callee))
	}
	moving := slices.ContainsFunc(given, func(e *syntax.Expr) bool { return !w.isFixed(e) })
	switch {
	case w.takesRows(e):
		w.doubt("%s seems to take whole rows, whose loop the bound does not count; write that loop out", w.quote(e.Span))
	case w.round && !w.square && moving && !isAmong(e, ofNumbers) && !isAmong(e, ofVectors):
		w.doubt("%s is read as a function; if it is an array, its subscripts are not affine", w.quote(e.Span))
	}
}

// takesRows reports whether a function or a method of vectors is given something that moves with the loops.
func (w *walker) takesRows(e *syntax.Expr) bool {
	operands := slices.DeleteFunc(slices.Clone(e.Args[1:]), func(given *syntax.Expr) bool { return given.Kind == syntax.Assign })
	if callee := e.Args[0]; callee.Kind == syntax.Field {
		operands = append(operands, rootedAt(callee))
	} else if object, _, isMethod := strings.Cut(callee.Text, "."); isMethod && w.names[object] != nil {
		operands = append(operands, &syntax.Expr{Kind: syntax.Name, Text: object})
	}
	ofRows := isAmong(e, ofVectors) || isAmong(e, extremes) && len(operands) == 1
	moving := slices.ContainsFunc(operands, func(operand *syntax.Expr) bool { return !w.isFixed(operand) })
	return ofRows && moving && !w.bare && !e.Contains(isGenerator)
}

// rootedAt returns the object whose method is called.
func rootedAt(callee *syntax.Expr) *syntax.Expr {
	if callee.Kind == syntax.Field {
		return callee.Args[0]
	}
	return callee
}

// isRoundArray reports whether a call, such as X(i,k), is an element of an array.
func (w *walker) isRoundArray(e *syntax.Expr) bool {
	switch callee := e.Args[0]; {
	case callee.Kind != syntax.Name:
		return false
	case w.arrays[callee.Text] && w.round:
		return true
	case isAmong(e, ofNumbers):
		return false
	}
	if !slices.ContainsFunc(e.Args[1:], w.usesLoopDirectly) {
		return false
	}
	if w.round && !w.square { // the reading of its subscripts refuses those that are not affine
		return true
	}
	return !slices.ContainsFunc(e.Args[1:], func(argument *syntax.Expr) bool {
		if w.bare && argument.Contains(func(part *syntax.Expr) bool { return part.Kind == syntax.Name && !w.isLoop(part) }) {
			return true
		}
		return attempt(func() polynomial { return w.index(argument) }) == nil
	})
}

// usesLoopDirectly reports whether a loop occurs in e outside all subscripts and arguments.
func (w *walker) usesLoopDirectly(e *syntax.Expr) bool {
	if e.Kind == syntax.Index || e.Kind == syntax.Call || e.Kind == syntax.Field || e.Kind == syntax.Generator {
		return false
	}
	return w.isLoop(e) || slices.ContainsFunc(e.Args, w.usesLoopDirectly)
}
