package core

import (
	"encoding/json"
	"math"
	"math/big"
	"strconv"

	"hitsub/core/internal/integer"
)

// FormatVersion is that of the proof files, which docs/format.md specifies.
const FormatVersion = 1

// object is a JSON object that keeps its keys in order.
type object []member

type member struct {
	key   string
	value any
}

// raw is JSON that is already written.
type raw []byte

func appendJSON(text []byte, value any) []byte {
	switch v := value.(type) {
	case raw:
		return append(text, v...)
	case object:
		return appendList(text, '{', len(v), func(text []byte, i int) []byte {
			return appendJSON(append(strconv.AppendQuote(text, v[i].key), ':'), v[i].value)
		})
	case []any:
		return appendList(text, '[', len(v), func(text []byte, i int) []byte { return appendJSON(text, v[i]) })
	}
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return append(text, encoded...)
}

func appendList(text []byte, open byte, count int, item func(text []byte, i int) []byte) []byte {
	text = append(text, open)
	for i := range count {
		if i > 0 {
			text = append(text, ',')
		}
		text = item(text, i)
	}
	return append(text, open+2) // in ASCII, ] and } stand two after [ and {
}

// appendNumber writes an exact number as a string, since many readers round long JSON numbers.
func (r *Result) appendNumber(text []byte, v Numbers, i int) []byte {
	if r.options.IsExact() {
		return append(v.AppendText(append(text, '"'), i), '"')
	}
	return strconv.AppendFloat(text, v.Floats[i], 'g', -1, 64)
}

func (r *Result) list(text []byte, v Numbers) raw {
	return appendList(text, '[', v.Len(), func(text []byte, i int) []byte { return r.appendNumber(text, v, i) })
}

func (r *Result) vectors(text []byte, v Numbers, length int) raw {
	return appendList(text, '[', v.Len()/length, func(text []byte, i int) []byte { return r.list(text, v.Slice(i*length, (i+1)*length)) })
}

func integerVectors(rows integer.Rows) raw {
	return appendList(nil, '[', len(rows), func(text []byte, i int) []byte {
		return appendList(text, '[', len(rows[i]), func(text []byte, j int) []byte {
			return append(appendInteger(append(text, '"'), &rows[i][j]), '"')
		})
	})
}

func appendInteger(text []byte, z *big.Int) []byte {
	if z.IsInt64() {
		return strconv.AppendInt(text, z.Int64(), 10)
	}
	return z.Append(text, 10)
}

// Document returns the problem, the answer and the proof as a proof file.
func (r *Result) Document() []byte {
	p := r.problem
	problem := object{{"field", r.fieldName()}, {"dimension", p.n}}
	if r.options.Field != 0 {
		problem = append(problem, member{"prime", strconv.FormatUint(r.options.Field, 10)})
	}
	if p.sets {
		problem = append(problem, member{"sets", raw(appendList(nil, '[', p.Len(), func(text []byte, k int) []byte {
			return appendJSON(text, append([]int{}, p.members[p.start[k]:p.start[k+1]]...))
		}))})
	} else {
		problem = append(problem, member{"subspaces", raw(appendList(nil, '[', p.Len(), func(text []byte, k int) []byte {
			return r.vectors(text, p.values.Slice(p.start[k]*p.stride(), p.start[k+1]*p.stride()), p.stride())
		}))})
	}
	history := make([][4]float64, len(r.History))
	for i, h := range r.History {
		history[i] = [4]float64{float64(h.Iteration), h.Seconds, min(h.Lower, math.MaxFloat64), min(h.Upper, math.MaxFloat64)}
	}
	return append(appendJSON(nil, object{
		{"format", "hitsub-proof"},
		{"version", FormatVersion},
		{"problem", append(problem, object{{"weights", r.list(nil, p.Weights)}, {"capacities", r.list(nil, p.Capacities)}}...)},
		{"answer", object{
			{"status", r.Status.String()},
			{"message", r.Message},
			{"eps", r.Eps()},
			{"lower", raw(r.appendNumber(nil, r.Bounds, 0))},
			{"upper", raw(r.appendNumber(nil, r.Bounds, 1))},
			{"x", r.list(nil, r.X)},
			{"y", r.list(nil, r.Y)},
			{"dims", r.Dims},
			{"multipliers", r.list(nil, r.Multipliers)},
			{"residual", r.Residual},
			{"history", history},
		}},
		{"proof", raw(r.Proof())},
	}), '\n')
}

// Eps returns the gap that the status Optimal promises.
func (r *Result) Eps() float64 {
	if r.options.IsExact() && !r.Rounded {
		return 0
	}
	return r.options.Eps
}

func (r *Result) fieldName() string {
	switch {
	case r.options.Field != 0:
		return "GF"
	case r.options.Exact:
		return "Q"
	case r.problem.complex:
		return "C"
	}
	return "R"
}

// Proof returns the member "proof" of Document.
func (r *Result) Proof() []byte {
	if f := r.Float; f != nil {
		return appendJSON(nil, object{
			{"kind", "float"}, {"tol", f.Tol}, {"units", f.Units},
			{"frame", r.vectors(nil, f.Frame.Numbers, f.Frame.Cols)}, {"moved", r.vectors(nil, f.Moved.Numbers, f.Moved.Cols)},
			{"ranks", f.Ranks}, {"jumps", append([]int{}, f.Jumps...)}, {"scalings", f.Scalings},
		})
	}
	if r.exact == nil {
		return appendJSON(nil, object{{"kind", "coordinate"}, {"order", r.Order}})
	}
	var blocks []any
	for _, proof := range r.exact.Proofs {
		switch b := proof.BlowUp; {
		case b != nil:
			blocks = append(blocks, object{
				{"kind", "blow-up"}, {"prime", strconv.FormatUint(uint64(b.Prime), 10)}, {"size", b.Size},
				{"subspaces", proof.Owners}, {"vectors", b.Mix},
			})
		case proof.Scaling != nil:
			blocks = append(blocks, object{{"kind", "scaling"}, {"matrix", integerVectors(proof.Scaling)}})
		default:
			blocks = append(blocks, object{{"kind", "count"}})
		}
	}
	return appendJSON(nil, object{
		{"kind", "exact"}, {"basis", integerVectors(r.exact.Basis)}, {"frame", integerVectors(r.exact.Frame)}, {"blocks", blocks},
	})
}
