package run

import (
	"sync"
	"sync/atomic"
)

// Grain is the number of flops below which waking a second thread costs more than it saves.
const Grain = 2e6

// sharesPerThread lets a thread that wakes late still find work.
const sharesPerThread = 4

// For calls work on ranges that partition [0, count), in parallel if flops, the cost of the whole,
// makes that pay. The partition varies, so results must not depend on it. A panic in work,
// a halt included, reaches the caller.
func (r *Run) For(count int, flops float64, work func(lo, hi int)) {
	if r == nil || flops < Grain {
		work(0, count)
		return
	}
	helpers := r.borrow(min(count-1, int(flops/Grain)))
	// One share is at most about a gigaflop, so that Check runs often.
	shares := min(count, max(1+sharesPerThread*helpers*2, int(flops/1e9)))
	var (
		next    atomic.Int64
		failure atomic.Pointer[any]
		group   sync.WaitGroup
	)
	drain := func() {
		defer func() {
			if cause := recover(); cause != nil {
				failure.CompareAndSwap(nil, &cause)
			}
		}()
		for i := int(next.Add(1)); i <= shares && failure.Load() == nil; i = int(next.Add(1)) {
			r.Check()
			work((i-1)*count/shares, i*count/shares)
		}
	}
	for range helpers {
		group.Go(func() {
			defer r.idle.Add(1)
			drain()
		})
	}
	drain()
	group.Wait()
	if cause := failure.Load(); cause != nil {
		panic(*cause)
	}
}

// Each is For, one index at a time.
func (r *Run) Each(count int, flops float64, work func(i int)) {
	if r == nil || flops < Grain {
		for i := range count {
			work(i)
		}
		return
	}
	r.For(count, flops, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			work(i)
		}
	})
}

func (r *Run) borrow(wanted int) int {
	for {
		idle := r.idle.Load()
		taken := int32(max(0, min(int(idle), wanted)))
		if taken == 0 || r.idle.CompareAndSwap(idle, idle-taken) {
			return int(taken)
		}
	}
}
