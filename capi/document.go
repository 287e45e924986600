package main

// #include "shim.h"
import "C"

import (
	"encoding/binary"
	"math"
	"strings"
	"unsafe"

	"hitsub/core"
)

// parts are the pieces of a proof file by their names, as the Python package keeps them. Each is
// text or an array of doubles.
type parts map[string][]byte

func (p parts) text(name string) string { return string(p[name]) }

func (p parts) floats(name string) []float64 {
	out := make([]float64, len(p[name])/8)
	for i := range out {
		out[i] = math.Float64frombits(binary.NativeEndian.Uint64(p[name][8*i:]))
	}
	return out
}

func (p parts) integers(name string) []int {
	out := []int{}
	for _, v := range p.floats(name) {
		out = append(out, int(v))
	}
	return out
}

// list returns numbers of the problem's field, which come as text if that is exact.
func (p parts) list(name string) core.List {
	if field := p.text("field"); field == "R" || field == "C" {
		return core.FloatList(p.floats(name))
	}
	return core.WordList(strings.Fields(p.text(name)))
}

func (p parts) file() *core.File {
	f := &core.File{
		Version: p.integers("version")[0], Field: p.text("field"), Prime: p.text("prime"),
		Dimension: p.integers("dimension")[0], Start: p.integers("start"), Members: p.integers("members"),
		Weights: p.list("weights"), Capacities: p.list("capacities"),
		Status: p.text("status"), Message: p.text("message"), Eps: p.floats("eps")[0], Residual: p.floats("residual")[0],
		Bounds: p.list("bounds"), X: p.list("x"), Y: p.list("y"), Multipliers: p.list("multipliers"),
		Dims: p.integers("dims"), Proof: p["proof"],
	}
	if _, given := p["vectors"]; given {
		f.Vectors = p.list("vectors")
	}
	if _, given := p["modulus"]; given {
		f.Modulus = p.list("modulus")
	}
	if _, given := p["root"]; given {
		f.Root = core.FloatList(p.floats("root"))
	}
	for h := p.floats("history"); len(h) >= 4; h = h[4:] {
		f.History = append(f.History, core.Progress{Iteration: int(h[0]), Seconds: h[1], Lower: h[2], Upper: h[3]})
	}
	return f
}

//export goDocument
func goDocument(names *C.char, values **C.char, sizes *C.size_t, out *C.uintptr_t) C.hitsub_error {
	return create(out, "result", func() (any, error) {
		if names == nil || values == nil || sizes == nil {
			return nil, isNull("names, values or sizes")
		}
		list := strings.Fields(C.GoString(names))
		given, total := parts{}, 0
		for i, value := range unsafe.Slice(values, len(list)) {
			given[list[i]] = unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Slice(sizes, len(list))[i])
			total += len(given[list[i]])
		}
		// The text is built, laid out and copied, and a double takes three times its size in it.
		if err := core.CheckCopy(float64(total) / 2); err != nil {
			return nil, err
		}
		return &result{fields: map[string]any{"document": string(given.file().Bytes())}}, nil
	})
}
