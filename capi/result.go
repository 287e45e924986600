package main

// #include "shim.h"
import "C"

import (
	"cmp"

	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"unsafe"

	"hitsub/core"
)

// inspect runs read on the result.
func inspect(id C.uintptr_t, read func(r *result) error) C.hitsub_error {
	return guard(func() error {
		r, err := find[result](id, "result", false)
		if err != nil {
			return err
		}
		return read(r)
	})
}

// inspectField runs read on a field of the result.
func inspectField(id C.uintptr_t, name *C.char, read func(field any) error) C.hitsub_error {
	return inspect(id, func(r *result) error {
		if name == nil {
			return isNull("name")
		}
		field := r.field(C.GoString(name))
		if field == nil {
			return fail(C.HITSUB_ERROR_NO_FIELD, "the result has no field %.60q", C.GoString(name))
		}
		return read(field)
	})
}

func store(out *C.size_t, value int) {
	if out != nil {
		*out = C.size_t(value)
	}
}

// deliver copies values to a buffer of the caller's, if there is one.
func deliver[E any](out *E, capacity C.size_t, values []E) error {
	if out != nil && capacity < C.size_t(len(values)) {
		return fail(C.HITSUB_ERROR_BUFFER, "the buffer has room for %d, and the field needs %d", capacity, len(values))
	}
	if out != nil {
		copy(unsafe.Slice(out, len(values)), values)
	}
	return nil
}

//export goResultStatus
func goResultStatus(id C.uintptr_t, status *C.hitsub_status) C.hitsub_error {
	return inspect(id, func(r *result) error {
		if status == nil {
			return isNull("status")
		}
		*status = C.hitsub_status(r.Status)
		return nil
	})
}

//export goResultDoubles
func goResultDoubles(id C.uintptr_t, name *C.char, out *C.double, capacity C.size_t, rows, cols *C.size_t) C.hitsub_error {
	return inspectField(id, name, func(field any) error {
		m, ok := field.(core.Matrix)
		if !ok {
			return fmt.Errorf("the field %q is text", C.GoString(name))
		}
		store(rows, m.Rows)
		store(cols, m.Cols)
		return deliver((*float64)(out), capacity, m.Floats)
	})
}

//export goResultText
func goResultText(id C.uintptr_t, name, out *C.char, capacity C.size_t, size *C.size_t) C.hitsub_error {
	return inspectField(id, name, func(field any) error {
		written, _ := field.(string)
		text := []byte(written)
		m, _ := field.(core.Matrix)
		for i := range m.Len() {
			if i > 0 && i%m.Cols == 0 {
				text = append(text, '\n')
			} else if i > 0 {
				text = append(text, ' ')
			}
			text = m.AppendText(text, i)
		}
		store(size, len(text)+1)
		return deliver((*byte)(unsafe.Pointer(out)), capacity, append(text, 0))
	})
}

//export goResultSave
func goResultSave(id C.uintptr_t, path *C.char) C.hitsub_error {
	return inspect(id, func(r *result) error {
		if path == nil {
			return isNull("path")
		}
		lp := cmp.Or(r.parts[""], r.parts["result."])
		if lp == nil {
			return fail(C.HITSUB_ERROR_NO_FIELD, "the result has no proof file")
		}
		if err := replaceFile(C.GoString(path), lp.Document()); err != nil {
			return failure{C.HITSUB_ERROR_FILE, err}
		}
		return nil
	})
}

// replaceFile leaves either the old file or the whole new one, whatever happens.
func replaceFile(path string, content []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if old, err := os.Stat(path); err == nil && !old.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), fmt.Sprintf(".hitsub-%x", rand.Uint64())), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(content)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

//export goResultFree
func goResultFree(id C.uintptr_t) C.hitsub_error { return release[result](id, "result") }
