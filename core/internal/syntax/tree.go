package syntax

import "strings"

// Kind is the form of an expression. Casts and round brackets leave no trace.
type Kind int

const (
	Name      Kind = iota // Text, which includes fields, as in p.x and p->x
	Literal               // Text is a number or a string
	Index                 // Args[0][Args[1]][Args[2]]..., with or without commas
	Call                  // Args[0](Args[1], ...)
	Field                 // Args[0].Text
	Unary                 // Text Args[0]
	Chain                 // Args[0] Ops[0] Args[1] ..., with operators of one precedence
	Choice                // Args[0] ? Args[1] : Args[2]
	Assign                // like Chain; i++ is i += 1
	Tuple                 // Args, with commas between them
	List                  // Args in braces or square brackets, or a newly declared array
	Generator             // Body is a loop whose innermost statement adds each value to the variable Args[0]
)

// Expr is an expression.
type Expr struct {
	Span
	Kind Kind
	Text string
	Args []*Expr
	Ops  []Token
	Body []*Stmt
}

// StmtKind is the form of a statement.
type StmtKind int

const (
	Simple   StmtKind = iota // Expr
	Loop                     // Header and Body
	If                       // Expr, Body and Else
	Continue                 // ends an iteration
	Break                    // ends a loop; so does return
	Function                 // Body, whose names are its own
)

// Stmt is a statement. The span of a loop or an if is that of its first line.
type Stmt struct {
	Span
	Kind       StmtKind
	Expr       *Expr
	Header     *Header
	Body, Else []*Stmt
}

// Header says that a variable begins at Start, and moves by Stride until it meets one of the Limits.
type Header struct {
	Variable  *Expr
	Start     *Expr // nil if it is not given
	Stride    *Expr
	Limits    []Limit
	Irregular bool // some other condition can end the loop
}

// Limit is a value at which a loop stops.
type Limit struct {
	*Expr
	Reached bool // the loop runs for this value too
}

// Is reports whether e is a chain whose first operator is one of these.
func (e *Expr) Is(operators ...string) bool { return e.Kind == Chain && e.Ops[0].is(operators...) }

// Operands returns the operands of a chain of one operator, such as "&&" or ",", or else e alone.
func (e *Expr) Operands(operator string) (operands []*Expr) {
	if !e.Is(operator) && (e.Kind != Tuple || operator != ",") {
		return []*Expr{e}
	}
	for _, operand := range e.Args {
		operands = append(operands, operand.Operands(operator)...)
	}
	return operands
}

// Callee returns the name that a call ends with, without its module, or "" if e is no call.
func (e *Expr) Callee() string {
	if e.Kind != Call {
		return ""
	}
	name := e.Args[0].Text
	return name[strings.LastIndexAny(name, ".:>")+1:]
}

// Visit calls see on e and on all the expressions within it.
func (e *Expr) Visit(see func(*Expr)) {
	if e == nil {
		return
	}
	see(e)
	for _, part := range e.Args {
		part.Visit(see)
	}
	Visit(e.Body, func(s *Stmt) { s.Expr.Visit(see) })
}

// Contains reports whether e, or some expression within it, passes the test.
func (e *Expr) Contains(test func(*Expr) bool) (found bool) {
	e.Visit(func(part *Expr) { found = found || test(part) })
	return found
}

// Visit calls see on each statement and on those within it.
func Visit(body []*Stmt, see func(*Stmt)) {
	for _, s := range body {
		see(s)
		Visit(s.Body, see)
		Visit(s.Else, see)
	}
}
