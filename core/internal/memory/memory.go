// Package memory refuses work that would not fit, since running out of memory kills the host process.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/metrics"
	"strconv"
	"strings"
)

// small is a need that is granted without asking the system.
const small = 32 << 20

// Error says that a problem is beyond a limit on size or memory.
type Error struct{ Reason string }

func (e *Error) Error() string { return e.Reason }

// Check returns an *Error if the process cannot have that many more bytes.
func Check(bytes float64) error {
	if bytes < small {
		return nil
	}
	if free := available(); bytes > free {
		return &Error{fmt.Sprintf("the problem needs about %.3g GB of memory, and %.3g GB is available", bytes/1e9, max(free, 0)/1e9)}
	}
	return nil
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

// available is the least of what the machine, the control group and the resource limits leave.
// Where the system tells none of these, it is 64 GB.
func available() float64 {
	const unknown = 64e9
	free := math.Inf(1)
	leaves := func(limit, used float64) {
		if left := limit - used; left < free {
			free = left
		}
	}
	leaves(1024*number("/proc/meminfo", "MemAvailable:"), 0)
	leaves(number("/proc/self/limits", "Max address space"), 1024*number("/proc/self/status", "VmSize:"))
	leaves(number("/proc/self/limits", "Max data size"), 1024*number("/proc/self/status", "VmData:"))
	leaves(number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""), number("/sys/fs/cgroup/memory/memory.stat", "total_rss "))
	groups, _ := os.ReadFile("/proc/self/cgroup")
	_, path, _ := strings.Cut(string(groups), "0::")
	for path = strings.TrimSpace(path) + "/"; strings.Contains(path, "/"); {
		path = path[:strings.LastIndex(path, "/")]
		leaves(number("/sys/fs/cgroup"+path+"/memory.max", ""), number("/sys/fs/cgroup"+path+"/memory.stat", "anon "))
	}
	if math.IsInf(free, 1) {
		return unknown
	}
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(idle)
	return free + float64(idle[0].Value.Uint64())
}

// number returns the number that follows label at the start of a line of a file, or NaN.
func number(path, label string) float64 {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, label); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			if value, err := strconv.ParseFloat(word, 64); err == nil {
				return value
			}
		}
	}
	return math.NaN()
}
