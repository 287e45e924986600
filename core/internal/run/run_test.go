package run

import (
	"slices"
	"sync/atomic"
	"testing"
)

func TestForVisitsEachIndexOnce(t *testing.T) {
	r := New(Limits{})
	defer r.End()
	for _, count := range []int{0, 1, 2, 7, 1000} {
		visits := make([]int, count*count)
		r.Each(count, 100*Grain, func(i int) {
			r.Each(count, 100*Grain, func(j int) { visits[i*count+j]++ })
		})
		if !slices.Equal(visits, slices.Repeat([]int{1}, count*count)) {
			t.Errorf("count %d: an index was skipped or repeated", count)
		}
	}
}

func TestAHaltOrAPanicInAWorkerReachesTheCaller(t *testing.T) {
	cancel := new(atomic.Bool)
	r := New(Limits{Cancel: cancel})
	defer r.End()
	status := Guard(func() Status {
		r.Each(100, 100*Grain, func(int) { cancel.Store(true); r.Check() })
		return Optimal
	})
	if status != Interrupted {
		t.Errorf("got %v", status)
	}
	defer func() {
		if cause := recover(); cause != "fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	r.Unlimited().Each(100, 100*Grain, func(int) { panic("fault") })
}
