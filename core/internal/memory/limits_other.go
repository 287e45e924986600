//go:build !linux

package memory

import "math"

// addressSpace returns +Inf, since the limits of a process are read only on Linux.
func addressSpace() float64 { return math.Inf(1) }
