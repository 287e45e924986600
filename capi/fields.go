package main

import (
	"math"
	"slices"
	"strings"

	"hitsub/core"
	"hitsub/core/bl"
	"hitsub/core/pack"
	"hitsub/core/parity"
)

// result is an answer as named fields, which hitsub.h lists. A field is a core.Matrix or a string.
// Under a name that ends with a dot there is a further result, whose fields have that prefix.
type result struct {
	core.Outcome
	fields map[string]any
	parts  map[string]*core.Result // the packing LPs, by the prefix of their fields
}

func newResult(outcome core.Outcome, lp *core.Result) *result {
	return &result{outcome, map[string]any{}, map[string]*core.Result{"result.": lp}}
}

// field returns nil if there is none of that name.
func (r *result) field(name string) any {
	if value := outcomeField(r.Outcome, name); value != nil {
		return value
	}
	split := strings.IndexByte(name, '.') + 1
	if part := r.parts[name[:split]]; part != nil {
		return partField(part, name[split:])
	}
	if inner, ok := r.fields[name[:split]].(*result); ok {
		return inner.field(name[split:])
	}
	return r.fields[name]
}

// partField is solveField, with the exact numbers of a rounded result kept apart under names of their own.
func partField(r *core.Result, name string) any {
	if !r.Rounded {
		return solveField(r, name)
	}
	rounded := []string{"lower", "upper", "x", "y", "weights", "capacities", "multipliers"}
	if plain, exact := strings.CutPrefix(name, "exact_"); exact && slices.Contains(rounded, plain) {
		return solveField(r, plain)
	}
	value := solveField(r, name)
	if m, numeric := value.(core.Matrix); numeric {
		m.Exact = nil
		return m
	}
	return value
}

func row(v core.Numbers) core.Matrix  { return core.Matrix{Rows: 1, Cols: v.Len(), Numbers: v} }
func floats(v ...float64) core.Matrix { return row(core.Numbers{Floats: v}) }
func whole(v ...int) core.Matrix      { return row(core.Whole(v...)) }

func outcomeField(o core.Outcome, name string) any {
	switch name {
	case "status":
		return o.Status.String()
	case "message":
		return o.Message
	case "warnings":
		return strings.Join(o.Warnings, "\n")
	case "history":
		table := core.Matrix{Rows: len(o.History), Cols: 4}
		for _, h := range o.History {
			table.Floats = append(table.Floats, float64(h.Iteration), h.Seconds, h.Lower, h.Upper)
		}
		return table
	}
	return nil
}

func solveFields(r *core.Result) *result {
	return &result{Outcome: r.Outcome, parts: map[string]*core.Result{"": r}}
}

func solveField(r *core.Result, name string) any {
	switch name {
	case "lower":
		return row(r.Bounds.Slice(0, 1))
	case "upper":
		return row(r.Bounds.Slice(1, 2))
	case "x":
		return row(r.X)
	case "y":
		return row(r.Y)
	case "weights":
		return row(r.Problem().Weights)
	case "capacities":
		return row(r.Problem().Capacities)
	case "eps":
		return floats(r.Eps())
	case "dims":
		return whole(r.Dims...)
	case "multipliers":
		return row(r.Multipliers)
	case "basis":
		return r.Basis(r.Problem().Dimension())
	case "residual":
		return floats(r.Residual)
	case "version":
		return whole(r.Version())
	case "document":
		return string(r.Document())
	case "proof":
		return string(r.Proof())
	}
	switch f := r.Float; {
	case r.Order != nil && name == "order":
		return whole(r.Order...)
	case r.Order != nil && name == "cover":
		return row(r.Prices())
	case f == nil:
	case name == "tol":
		return floats(f.Tol)
	case name == "units":
		return floats(f.Units...)
	case name == "frame":
		return f.Frame
	case name == "moved":
		return f.Moved
	case name == "ranks":
		return whole(f.Ranks...)
	case name == "jumps":
		return whole(f.Jumps...)
	case name == "scalings":
		return floats(f.Scalings...)
	case name == "blow_ups" && len(f.BlowUps) > 0:
		return string(f.BlowUpsText())
	}
	return outcomeField(r.Outcome, name)
}

func membershipFields(m *bl.Membership) *result {
	r := newResult(m.Outcome, m.Result)
	if m.Member != bl.Undecided {
		r.fields["member"] = whole(int(m.Member))
	}
	if m.Witness != nil {
		r.fields["witness"] = m.Witness.Subspace
	}
	return r
}

func exponentFields(e *bl.Exponents) *result {
	r := newResult(e.Outcome, e.Result)
	if e.Exists != bl.Undecided {
		r.fields["empty"] = whole(1 - int(e.Exists))
	}
	if e.Exists == bl.Yes {
		r.fields["exponents"] = row(e.Point)
	}
	return r
}

func polytopeFields(p *bl.Polytope) *result {
	r := newResult(p.Outcome, nil)
	subspaces := core.Matrix{Cols: p.Equations[0].Subspace.Cols}
	table := func(list []bl.Inequality) core.Matrix {
		var entries []int
		for _, q := range list {
			entries = append(append(entries, q.Coefficients...), q.Size)
			subspaces.Rows += q.Subspace.Rows
			subspaces.Append(q.Subspace.Numbers)
		}
		return core.Matrix{Rows: len(list), Cols: p.Vertices.Cols + 1, Numbers: core.Whole(entries...)}
	}
	r.fields["equations"] = table(p.Equations)
	r.fields["inequalities"] = table(p.Inequalities)
	r.fields["vertices"], r.fields["subspaces"] = p.Vertices, subspaces
	return r
}

func constantFields(c *bl.Constant) *result {
	r := newResult(c.Outcome, nil)
	if !math.IsNaN(c.LogValue) {
		r.fields["value"], r.fields["log_value"] = floats(math.Exp(c.LogValue)), floats(c.LogValue)
	}
	if c.Gaussians != nil {
		r.fields["gaussians"] = floats(c.Gaussians...)
	}
	if c.Transform != nil {
		r.fields["transform"] = *c.Transform
	}
	if c.Witness != nil {
		r.fields["witness"] = c.Witness.Subspace
	}
	return r
}

func matchingFields(m *parity.Matching) *result {
	r := newResult(m.Outcome, m.Result)
	r.parts["feasibility."], r.fields["value"], r.fields["x"] = m.Feasibility, row(m.Value), row(m.X)
	if m.Cover != nil {
		r.fields["inner"], r.fields["outer"] = m.Cover[0], m.Cover[1]
	}
	return r
}

func packingFields(p *pack.Packing) *result {
	r := newResult(p.Outcome, p.Result)
	r.fields["chosen"], r.fields["value"], r.fields["upper"] = whole(p.Chosen...), row(p.Value), row(p.Upper)
	r.fields["rests_on"], r.fields["error_chance"] = string(p.RestsOn), floats(p.ErrorChance)
	return r
}
