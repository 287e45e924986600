package main

// #include "shim.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unsafe"

	"hitsub/core"
	"hitsub/core/bl"
	"hitsub/core/loops"
	"hitsub/core/pack"
	"hitsub/core/parity"
)

// options is hitsub_options with its pointers as integers, which the garbage collector leaves alone.
type options struct {
	size                           C.size_t
	eps, tol, precision, timeLimit float64
	maxIter, maxVertices           int64
	field, seed                    uint64
	exact, method                  int32
	threads                        int64
	callback, userData, cancel     C.uintptr_t
	poll                           C.uintptr_t
	modulus                        uint64
	log                            C.uintptr_t
}

// This compiles only while the two layouts have one size.
var _ [unsafe.Sizeof(options{})]byte = [C.sizeof_hitsub_options]byte{}

func readOptions(given unsafe.Pointer) (o core.Options, maxVertices int, err error) {
	var c options
	if given != nil {
		// The first release had no member after cancel.
		const least, known, largest = C.size_t(unsafe.Offsetof(c.poll)), C.sizeof_hitsub_options, 4096
		size := *(*C.size_t)(given)
		if size < least || size > largest {
			return o, 0, fmt.Errorf("options.size is %d, not sizeof(hitsub_options); start from HITSUB_OPTIONS_INIT", size)
		}
		members := unsafe.Slice((*byte)(given), size)
		copied := copy(unsafe.Slice((*byte)(unsafe.Pointer(&c)), known), members)
		if slices.ContainsFunc(members[copied:], func(b byte) bool { return b != 0 }) {
			return o, 0, errors.New("the options set a member that this version of hitsub does not have")
		}
	}
	if c.maxVertices < 0 {
		return o, 0, errors.New("max_vertices must not be negative")
	}
	o = core.Options{
		Eps: cmp.Or(c.eps, core.DefaultEps), Tol: c.tol, Precision: c.precision, Method: core.Method(c.method),
		Exact: c.exact != 0, Field: c.field, Modulus: c.modulus, Seed: c.seed,
		Limits: core.Limits{Seconds: c.timeLimit, Iterations: int(c.maxIter), Threads: int(c.threads)},
	}
	if c.cancel != 0 {
		o.Cancel, err = find[atomic.Bool](c.cancel, "cancel handle", false)
	}
	if c.callback != 0 {
		o.Callback = func(p core.Progress) bool { return callHost(c.callback, c.userData, p) }
	}
	if c.log != 0 {
		var turn sync.Mutex
		o.Log = func(line string) {
			turn.Lock()
			defer turn.Unlock()
			C.shim_log(c.log, (*C.char)(unsafe.Pointer(unsafe.StringData(line+"\x00"))), c.userData)
		}
	}
	if c.poll != 0 {
		addPoll(&o.Limits, func(p core.Progress) bool { return callHost(c.poll, c.userData, p) })
	}
	return o, int(cmp.Or(c.maxVertices, bl.DefaultMaxVertices)), err
}

//export goSolve
func goSolve(name *C.char, id C.uintptr_t, given unsafe.Pointer, out *C.uintptr_t) C.hitsub_error {
	return create(out, "result", func() (any, error) {
		held, err := find[problem](id, "problem", false)
		if err != nil {
			return nil, err
		}
		held.Lock()
		p, exponents := held.With(held.Weights, held.Capacities), held.exponents
		held.Unlock()
		o, maxVertices, err := readOptions(given)
		if err != nil {
			return nil, err
		}
		switch C.GoString(name) {
		case "bl_membership":
			return describe(membershipFields)(bl.Member(p, exponents, o))
		case "bl_find_exponents":
			return describe(exponentFields)(bl.FindExponents(p, o))
		case "bl_polytope":
			return describe(polytopeFields)(bl.FindPolytope(p, maxVertices, o))
		case "bl_constant":
			return describe(constantFields)(bl.FindConstant(p, exponents, o))
		case "matroid_parity":
			return describe(matchingFields)(parity.Solve(p, o))
		case "pack":
			return describe(packingFields)(pack.Solve(p, o))
		case "loop_bound":
			return describe(boundFields)(loops.Solve(p, o))
		}
		return describe(solveFields)(core.Solve(p, o))
	})
}

// describe turns what a solver returns into a result.
func describe[A any](fields func(A) *result) func(A, error) (*result, error) {
	return func(answer A, err error) (*result, error) {
		if err != nil {
			return nil, err
		}
		return fields(answer), nil
	}
}

//export goLoopBoundText
func goLoopBoundText(statements, names *C.char, given unsafe.Pointer, out *C.uintptr_t) C.hitsub_error {
	return create(out, "result", func() (any, error) {
		if statements == nil {
			return nil, isNull("statements")
		}
		o, _, err := readOptions(given)
		if err != nil {
			return nil, err
		}
		list := strings.FieldsFunc(C.GoString(names), func(c rune) bool { return c == ',' || unicode.IsSpace(c) })
		return describe(nestFields)(loops.SolveText(C.GoString(statements), list, o))
	})
}
