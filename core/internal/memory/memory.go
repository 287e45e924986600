// Package memory refuses work that would not fit, since running out of memory kills the host process.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
)

const (
	small   = 32 << 20 // a need that is granted without asking how much memory is free
	unknown = 64e9     // what is taken to be free where the system does not tell
)

// Error says that a problem is beyond a limit on size or memory.
type Error struct{ Reason string }

func (e *Error) Error() string { return e.Reason }

// Check returns an *Error if the process cannot have that many more bytes.
func Check(bytes float64) error {
	free := available(bytes)
	if bytes > free && bytes <= free+metric("/memory/classes/heap/objects:bytes") {
		runtime.GC() // The garbage of earlier calls may be what is in the way.
		free = available(bytes)
	}
	if bytes <= free {
		return nil
	}
	reason := fmt.Sprintf("the problem needs about %.3g GB of memory, and %.3g GB is available", bytes/1e9, max(free, 0)/1e9)
	if free < systemFree() && !math.IsInf(addressSpace(), 1) {
		reason += " under the limits of the process; raise ulimit -v or ulimit -d"
	}
	return &Error{reason}
}

// Require is Check for code below a Recover.
func Require(bytes float64) {
	if err := Check(bytes); err != nil {
		panic(err)
	}
}

// Recover, deferred, turns the panic of Require into an error.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		refusal, ok := cause.(*Error)
		if !ok {
			panic(cause)
		}
		*err = refusal
	}
}

// available returns how many more bytes the process can have. For a small need it asks only about
// the limits of the process, which is quick when there are none.
func available(need float64) float64 {
	free := addressSpace()
	if need < small {
		return free
	}
	physical := systemFree()
	if math.IsInf(physical, 1) {
		physical = unknown
	}
	return min(free, physical+metric("/memory/classes/heap/free:bytes"))
}

// metric returns a count that the Go runtime keeps.
func metric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}
