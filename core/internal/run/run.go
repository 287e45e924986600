// Package run governs one call of a solver: its limits, its progress reports and its threads.
//
// Inner loops call Check, which unwinds to the nearest Guard once the run must end. An engine
// therefore stores its best proved answer outside the function that it passes to Guard.
package run

import (
	"fmt"
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// Status says how a run ended. Every status comes with valid bounds.
type Status int

const (
	Optimal        Status = iota // the gap is closed
	TimeLimit                    // the time limit passed
	IterationLimit               // the iteration limit was reached
	Interrupted                  // the caller cancelled, or its callback asked to stop
	Stalled                      // the method can do no better
)

func (s Status) String() string {
	return [...]string{"optimal", "time_limit", "iteration_limit", "interrupted", "stalled"}[s]
}

// Progress is the state of a run after one iteration.
type Progress struct {
	Iteration    int
	Seconds      float64
	Lower, Upper float64
	// A search for vertices has found so many, and has yet to look for the neighbours of so many.
	Vertices, Pending int
}

// Limits configures a Run. The zero value sets no limit and uses every core.
type Limits struct {
	Seconds    float64             // wall time; 0 for no limit
	Iterations int                 // 0 for no limit
	Threads    int                 // 0 for GOMAXPROCS
	Cancel     *atomic.Bool        // set from any goroutine to end the run
	Callback   func(Progress) bool // runs on the caller's goroutine; true ends the run
	Poll       func() bool         // is asked at every Check, on any goroutine; true ends the run
	Log        func(line string)   // is told what the solver does, on the caller's goroutine
}

// Run is the live state of one call. A nil *Run has no limits and one thread.
type Run struct {
	limits    Limits
	began     time.Time
	crew      *crew
	refused   *atomic.Bool // the callback asked to stop
	iteration int
	History   []Progress
	// Offset is a part of the objective that the engine does not see. Report adds it.
	Offset float64
}

// New starts the clock.
func New(limits Limits) *Run {
	r := &Run{limits: limits, began: time.Now(), crew: &crew{}, refused: new(atomic.Bool)}
	threads := runtime.GOMAXPROCS(0)
	r.crew.cores = int32(threads)
	busy.Add(1)
	if limits.Threads > 0 {
		threads = min(threads, limits.Threads)
	}
	r.crew.limit = int32(threads - 1)
	return r
}

// Inner returns a run for a subproblem. It shares the clock, the threads and the cancellation,
// counts its own iterations and reports no bounds.
func (r *Run) Inner() *Run {
	inner := &Run{limits: r.limits, began: r.began, crew: r.crew, refused: r.refused}
	inner.limits.Callback, inner.limits.Iterations = nil, 0
	return inner
}

// Within returns an Inner run that also ends, with the status TimeLimit, so many seconds from now.
func (r *Run) Within(seconds float64) *Run {
	inner := r.Inner()
	if end := time.Since(r.began).Seconds() + seconds; r.limits.Seconds == 0 || end < r.limits.Seconds {
		inner.limits.Seconds = max(end, math.SmallestNonzeroFloat64)
	}
	return inner
}

// Ended returns the reason why Check would halt, or Optimal.
func (r *Run) Ended() Status {
	return Guard(func() Status {
		r.Check()
		return Optimal
	})
}

// Unlimited returns a run with the same threads that never ends early, for work that must finish.
func (r *Run) Unlimited() *Run {
	return &Run{began: r.began, crew: r.crew, refused: new(atomic.Bool)}
}

type halt struct{ status Status }

// Halt unwinds to the nearest Guard, which returns status.
func Halt(status Status) { panic(halt{status}) }

// Guard returns the status of work, or the reason why it was halted.
func Guard(work func() Status) (status Status) {
	defer func() {
		if cause := recover(); cause != nil {
			h, ok := cause.(halt)
			if !ok {
				panic(cause)
			}
			status = h.status
		}
	}()
	return work()
}

// Check halts if the run was cancelled or is out of time.
func (r *Run) Check() {
	switch {
	case r == nil:
	case r.cancelled():
		Halt(Interrupted)
	case r.limits.Seconds > 0 && time.Since(r.began).Seconds() >= r.limits.Seconds:
		Halt(TimeLimit)
	}
}

func (r *Run) cancelled() bool {
	return r.refused.Load() || r.limits.Cancel != nil && r.limits.Cancel.Load() || r.polled()
}

func (r *Run) polled() bool { return r.limits.Poll != nil && r.limits.Poll() }

// Next begins an iteration, or halts if none is left.
func (r *Run) Next() {
	r.Check()
	if r.limits.Iterations > 0 && r.iteration >= r.limits.Iterations {
		Halt(IterationLimit)
	}
	r.iteration++
}

// Left returns the number of iterations that may still begin.
func (r *Run) Left() int {
	if r.limits.Iterations == 0 {
		return math.MaxInt
	}
	return r.limits.Iterations - r.iteration
}

// Logs reports whether the caller asked to know what the solver does.
func (r *Run) Logs() bool { return r != nil && r.limits.Log != nil }

// Log tells the caller what the solver has done, if it asked to know. Only the goroutine of the call may log.
func (r *Run) Log(event fmt.Stringer) {
	if r.Logs() {
		r.limits.Log(event.String())
	}
}

// Report records bounds and passes the best so far to the callback.
func (r *Run) Report(lower, upper float64) {
	lower, upper = lower+r.Offset, upper+r.Offset
	if n := len(r.History); n > 0 {
		lower, upper = max(lower, r.History[n-1].Lower), min(upper, r.History[n-1].Upper)
	}
	r.Tell(lower, upper)
}

// Tell records two figures, and passes them to the callback as they are.
func (r *Run) Tell(lower, upper float64) {
	now := Progress{Iteration: r.iteration, Seconds: time.Since(r.began).Seconds(), Lower: lower, Upper: upper}
	r.History = append(r.History, now)
	r.call(now)
}

// Count passes the state of a search for vertices to the callback.
// Callers of the first release find the first count in Lower, and the sum of both in Upper.
func (r *Run) Count(vertices, pending int) {
	r.call(Progress{r.iteration, time.Since(r.began).Seconds(), float64(vertices), float64(vertices + pending), vertices, pending})
}

func (r *Run) call(now Progress) {
	if r.limits.Callback != nil && !r.cancelled() && r.limits.Callback(now) {
		r.refused.Store(true)
	}
}

// Close returns the history, ending at the bounds that the answer proves and claiming no more.
func (r *Run) Close(lower, upper float64) []Progress {
	r.Tell(lower, upper)
	for i := range r.History {
		h := &r.History[i]
		h.Lower, h.Upper = min(h.Lower, lower), max(h.Upper, upper)
	}
	return r.History
}
