package main

// #include "shim.h"
import "C"

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/mattn/go-pointer"
)

// quarantine is how many freed handles keep their address. go-pointer takes addresses from malloc,
// which would hand a freed one out again at once, and a stale handle would then name a new object.
const quarantine = 1 << 14

var handles = struct {
	sync.Mutex
	live  map[C.uintptr_t]unsafe.Pointer
	freed [quarantine]unsafe.Pointer
	next  int
}{live: map[C.uintptr_t]unsafe.Pointer{}}

// slot is what go-pointer holds. It is emptied as soon as its handle is freed.
type slot struct{ object any }

func newHandle(object any) C.uintptr_t {
	address := pointer.Save(&slot{object})
	handles.Lock()
	defer handles.Unlock()
	handles.live[C.uintptr_t(uintptr(address))] = address
	return C.uintptr_t(uintptr(address))
}

// find returns the object of a handle, and frees the handle if asked to.
func find[T any](id C.uintptr_t, name string, free bool) (*T, error) {
	if id == 0 {
		return nil, fail(C.HITSUB_ERROR_HANDLE, "the %s is NULL", name)
	}
	handles.Lock()
	defer handles.Unlock()
	address := handles.live[id]
	held, _ := pointer.Restore(address).(*slot)
	if held == nil {
		return nil, fail(C.HITSUB_ERROR_HANDLE, "the %s was freed, or never made", name)
	}
	object, ok := held.object.(*T)
	if !ok {
		return nil, fail(C.HITSUB_ERROR_HANDLE, "the handle given as the %s is of another type", name)
	}
	if free {
		delete(handles.live, id)
		pointer.Unref(handles.freed[handles.next])
		held.object, handles.freed[handles.next], handles.next = nil, address, (handles.next+1)%quarantine
	}
	return object, nil
}

func release[T any](id C.uintptr_t, name string) C.hitsub_error {
	return guard(func() (err error) {
		if id != 0 {
			_, err = find[T](id, name, true)
		}
		return err
	})
}

// create stores in out the handle of what make returns, or NULL if that fails.
func create(out *C.uintptr_t, name string, make func() (any, error)) C.hitsub_error {
	return guard(func() error {
		if out == nil {
			return isNull("the place for the " + name)
		}
		*out = 0
		object, err := make()
		if err == nil {
			*out = newHandle(object)
		}
		return err
	})
}

//export goCancelNew
func goCancelNew(out *C.uintptr_t) C.hitsub_error {
	return create(out, "cancel handle", func() (any, error) { return new(atomic.Bool), nil })
}

//export goCancelRequest
func goCancelRequest(id C.uintptr_t) C.hitsub_error {
	return guard(func() error {
		flag, err := find[atomic.Bool](id, "cancel handle", false)
		if err == nil {
			flag.Store(true)
		}
		return err
	})
}

//export goCancelFree
func goCancelFree(id C.uintptr_t) C.hitsub_error { return release[atomic.Bool](id, "cancel handle") }
