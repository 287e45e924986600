package main

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestAHandleIsFreedOnceAndStaysStale(t *testing.T) {
	for range 200 {
		id := newHandle(new(atomic.Bool))
		var freed atomic.Int32
		var group sync.WaitGroup
		for range 4 {
			group.Go(func() {
				goCancelRequest(id)
				if goCancelFree(id) == 0 {
					freed.Add(1)
				}
			})
		}
		group.Wait()
		if fresh := newHandle(new(atomic.Bool)); freed.Load() != 1 || goCancelRequest(id) == 0 || goCancelFree(fresh) != 0 {
			t.Fatalf("freed %d times, or still alive", freed.Load())
		}
	}
}

func TestNoPanicLeavesAnExport(t *testing.T) {
	const internal = 8
	if code := guard(func() error { panic("fault") }); code != internal {
		t.Errorf("got the code %d", code)
	}
}
