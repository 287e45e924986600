package main

/*
#include "shim.h"

#ifdef _WIN32
#include <windows.h>
static uintptr_t this_thread(void) { return GetCurrentThreadId(); }
#else
#include <pthread.h>
static uintptr_t this_thread(void) { return (uintptr_t)pthread_self(); }
#endif
*/
import "C"

import (
	"sync/atomic"
	"time"

	"hitsub/core"
)

// pollInterval is short enough that a key press seems to act at once. A quick call is never polled.
const pollInterval = 100 * time.Millisecond

// callHost calls a hitsub_callback, and returns whether it asked to stop.
func callHost(callback, userData C.uintptr_t, p core.Progress) bool {
	progress := C.hitsub_progress{C.int64_t(p.Iteration), C.double(p.Seconds), C.double(p.Lower), C.double(p.Upper),
		C.int64_t(p.Vertices), C.int64_t(p.Pending)}
	return C.shim_call(callback, progress, userData) != 0
}

// poller calls the member poll of the options, on the thread of the call alone.
type poller struct {
	ask     func(core.Progress) bool
	thread  C.uintptr_t
	began   time.Time
	due     atomic.Int64 // the time.Duration since began
	stopped atomic.Bool
	latest  core.Progress // only that thread touches it
}

// addPoll must run on the thread of the call.
func addPoll(limits *core.Limits, ask func(core.Progress) bool) {
	p := &poller{ask: ask, thread: C.this_thread(), began: time.Now()}
	p.due.Store(int64(pollInterval))
	callback := limits.Callback
	limits.Poll = p.poll
	limits.Callback = func(progress core.Progress) bool {
		p.latest = progress
		return callback != nil && callback(progress)
	}
}

func (p *poller) poll() bool {
	if p.stopped.Load() {
		return true
	}
	if time.Since(p.began) < time.Duration(p.due.Load()) || C.this_thread() != p.thread {
		return false
	}
	stop := p.ask(p.latest)
	p.stopped.Store(stop)
	p.due.Store(int64(time.Since(p.began) + pollInterval))
	return stop
}
