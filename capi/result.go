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
	"strings"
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

// room returns the caller's buffer, if there is one and it holds so many items.
func room[E any](out *E, capacity C.size_t, needed int) ([]E, error) {
	if out == nil {
		return nil, nil
	}
	if capacity < C.size_t(needed) {
		return nil, fail(C.HITSUB_ERROR_BUFFER, "the buffer has room for %d, and %d are needed", capacity, needed)
	}
	return unsafe.Slice(out, needed), nil
}

func deliver[E any](out *E, capacity C.size_t, values []E) error {
	buffer, err := room(out, capacity, len(values))
	copy(buffer, values)
	return err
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

//export goResultGather
func goResultGather(id C.uintptr_t, names *C.char, out *C.double, capacity C.size_t, sizes *C.size_t) C.hitsub_error {
	return inspect(id, func(r *result) error {
		if names == nil || sizes == nil {
			return isNull("names or sizes")
		}
		list := strings.Fields(C.GoString(names))
		parts, total := make([][]float64, len(list)), 0
		for i, name := range list {
			m, _ := r.field(name).(core.Matrix)
			parts[i], unsafe.Slice(sizes, len(list))[i], total = m.Floats, C.size_t(m.Len()), total+m.Len()
		}
		buffer, err := room((*float64)(out), capacity, total)
		for _, part := range parts {
			buffer = buffer[copy(buffer, part):]
		}
		return err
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
		name := C.GoString(path)
		if err := replaceFile(name, lp.Document()); err != nil {
			return failure{C.HITSUB_ERROR_FILE, fmt.Errorf("cannot save %s: %w", name, err)}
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
