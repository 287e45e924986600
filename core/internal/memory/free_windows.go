package memory

import (
	"math"
	"syscall"
	"unsafe"
)

var globalMemoryStatus = syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, _       uint32
	_, physicalFree uint64
	_, commitFree   uint64
	_, _, _         uint64
}

// systemFree returns the bytes that the machine leaves, or +Inf if it does not tell.
// Windows refuses memory beyond its commit limit, even while some is free.
func systemFree() float64 {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	if succeeded, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); succeeded == 0 {
		return math.Inf(1)
	}
	return float64(min(status.physicalFree, status.commitFree))
}
