//go:build !linux && !darwin && !windows

package memory

import "math"

// systemFree returns +Inf, since this system is not asked.
func systemFree() float64 { return math.Inf(1) }
