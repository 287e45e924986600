package main

import (
	"fmt"
	"strings"

	"hitsub/core"
	"hitsub/core/loops"
)

func boundFields(b *loops.Bound) *result {
	r := newResult(b.Outcome, b.Result)
	if b.Status == core.Optimal {
		r.fields["exponent"], r.fields["tile"], r.fields["sides"] = row(b.Exponent), b.Tile, row(b.Sides)
	}
	if b.Exponents.Len() > 0 {
		r.fields["exponents"] = row(b.Exponents)
	}
	return r
}

func statementFields(s loops.Statement) *result {
	var references, arrays []string
	for _, reference := range s.References {
		references, arrays = append(references, reference.Text), append(arrays, reference.Array)
	}
	r := boundFields(s.Bound)
	for name, list := range map[string][]string{"loops": s.Loops, "references": references, "arrays": arrays} {
		r.fields[name] = strings.Join(list, "\n")
	}
	if s.Text != "" {
		r.fields["statement"] = s.Text
	}
	return r
}

func nestFields(nest *loops.Nest) *result {
	r := statementFields(nest.Statement)
	r.fields["statements"] = whole(len(nest.Statements))
	for i, s := range nest.Statements {
		r.fields[fmt.Sprintf("statement%d.", i)] = statementFields(s)
	}
	return r
}
