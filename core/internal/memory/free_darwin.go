package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

// systemFree returns the bytes that the machine leaves, or +Inf if it does not tell.
// macOS keeps few pages free, so this goes by the percentage that it could free.
func systemFree() float64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	percent, err := unix.SysctlUint32("kern.memorystatus_level")
	if err != nil || percent == 0 || percent > 100 {
		return float64(total)
	}
	return float64(total) * float64(percent) / 100
}
