// Command capi is the C library: handles, copying and error codes around package core.
// The public functions are in shim.c, and include/hitsub.h documents them.
package main

/*
#cgo CFLAGS: -I${SRCDIR}/../include
#include "shim.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"unsafe"

	"hitsub/core"
	_ "hitsub/include" // so that a changed header is compiled again
)

func main() {}

// With Go's default of 100, a loop of small solves spends a fifth of its time on collections.
func init() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
}

// failure is an error with its code. Any other error is about an argument or a size.
type failure struct {
	code C.hitsub_error
	error
}

func fail(code C.hitsub_error, format string, arguments ...any) error {
	return failure{code, fmt.Errorf(format, arguments...)}
}

// guard runs the body of an export, and lets no panic out.
func guard(body func() error) (code C.hitsub_error) {
	defer func() {
		if cause := recover(); cause != nil {
			err, refused := cause.(*core.TooLarge)
			if refused {
				code = report(err)
			} else {
				code = report(fail(C.HITSUB_ERROR_INTERNAL, "hitsub has a fault: %v\n%s", cause, debug.Stack()))
			}
		}
	}()
	if err := body(); err != nil {
		return report(err)
	}
	return C.HITSUB_OK
}

func report(err error) C.hitsub_error {
	text := err.Error()
	C.shim_set_error((*C.char)(unsafe.Pointer(unsafe.StringData(text))), C.size_t(len(text)))
	var coded failure
	var tooLarge *core.TooLarge
	switch {
	case errors.As(err, &coded):
		return coded.code
	case errors.As(err, &tooLarge):
		return C.HITSUB_ERROR_TOO_LARGE
	}
	return C.HITSUB_ERROR_ARGUMENT
}

func isNull(name string) error { return fmt.Errorf("%s is NULL", name) }
