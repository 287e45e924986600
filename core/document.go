package core

import (
	"encoding/json"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"hitsub/core/internal/extension"
	"hitsub/core/internal/integer"
)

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

// list returns numbers as the result's proof file has them.
func (r *Result) list(v Numbers) List {
	if r.options.IsExact() {
		return exactList{v}
	}
	return FloatList(v.Floats)
}

func floatVectors(m Matrix) raw { return appendVectors(nil, FloatList(m.Floats), m.Cols, 0, m.Rows) }

func integerVectors(rows integer.Rows) raw {
	return appendList(nil, '[', len(rows), func(text []byte, i int) []byte { return appendIntegers(text, rows[i]) })
}

func appendIntegers(text []byte, v integer.Vector) []byte {
	return appendList(text, '[', len(v), func(text []byte, j int) []byte {
		return append(appendInteger(append(text, '"'), &v[j]), '"')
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
	f := File{
		Version: r.Version(), Field: r.fieldName(), Dimension: p.n, Start: p.start, Members: p.members,
		Weights: r.list(p.Weights), Capacities: r.list(p.Capacities),
		Status: r.Status.String(), Message: r.Message, Eps: r.Eps(), Residual: r.Residual,
		Bounds: r.list(r.Bounds), X: r.list(r.X), Y: r.list(r.Y), Multipliers: r.list(r.Multipliers),
		Dims: r.Dims, History: r.History, Proof: r.Proof(),
	}
	if r.options.Field != 0 {
		f.Prime = primeText(r.options.prime())
	}
	if k := r.extension(); k != nil {
		f.Field, f.Modulus = f.Field+"(t)", r.list(integerMatrix(integer.Rows{k.Modulus}, len(k.Modulus)).Numbers)
		if p.complex {
			f.Root = FloatList{0, 1}
		}
	}
	if !p.sets {
		f.Vectors = r.list(p.values)
	}
	return f.Bytes()
}

// Version returns the lowest version of the format that holds the proof. docs/format.md specifies them.
func (r *Result) Version() int {
	if r.extension() != nil || r.exact != nil && !r.exact.FitsVersion1() || r.Float != nil && len(r.Float.BlowUps) > 0 {
		return 2
	}
	return 1
}

// extension returns the field of an exact proof, or nil if that is Q or GF(p), or the proof is in floats.
func (r *Result) extension() *extension.Field {
	if !r.options.IsExact() {
		return nil
	}
	return r.problem.extension(r.options)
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

// BlowUpsText returns the member "blow_ups" of the proof.
func (f *FloatProof) BlowUpsText() []byte {
	var list []any
	for _, b := range slices.Sorted(maps.Keys(f.BlowUps)) {
		proof := f.BlowUps[b]
		var vectors []any
		for _, rows := range proof.Vectors {
			vectors = append(vectors, appendVectors(nil, FloatList(rows.Data), proof.Order, 0, rows.Rows))
		}
		list = append(list, object{{"block", b}, {"size", proof.Order}, {"subspaces", proof.Owners}, {"vectors", vectors}})
	}
	return appendJSON(nil, list)
}

// Proof returns the member "proof" of Document.
func (r *Result) Proof() []byte {
	if f := r.Float; f != nil {
		proof := object{
			{"kind", "float"}, {"tol", f.Tol}, {"units", f.Units},
			{"frame", floatVectors(f.Frame)}, {"moved", floatVectors(f.Moved)},
			{"ranks", f.Ranks}, {"jumps", append([]int{}, f.Jumps...)}, {"scalings", f.Scalings},
		}
		if len(f.BlowUps) > 0 {
			proof = append(proof, member{"blow_ups", raw(f.BlowUpsText())})
		}
		return appendJSON(nil, proof)
	}
	if r.exact == nil {
		return appendJSON(nil, object{{"kind", "coordinate"}, {"order", r.Order}})
	}
	if r.closed != nil {
		return appendJSON(nil, restrictionProof(r.closed, r.exact))
	}
	return appendJSON(nil, exactProof(r.exact))
}
