package memory

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
)

// Under ulimit -v or -d, the Go runtime ends the process if it cannot map more heap or start a thread.
// So room for the heap is kept back, and the threads are started while there is room for them.
const (
	heapReserve  = 128 << 20 // The heap grows by arenas of 64 MB, and aligning one can take twice that.
	mallocArena  = 64 << 20  // the address space that glibc takes for each thread, besides its stack
	usualStack   = 32 << 20  // the most that glibc gives a thread if ulimit -s is unlimited
	spareThreads = 2         // These wait for timers and system calls, while the others compute.
)

// limited is what has been done to the runtime because of the limits.
var limited struct {
	sync.Mutex
	cores          int // GOMAXPROCS before the limits were seen
	threadsStarted bool
	heapCapped     bool
	formerCap      int64
}

// addressSpace returns the bytes that ulimit -v and -d leave for the heap, or +Inf if neither is set.
// It returns -Inf if they leave no room for threads. It also fits the runtime to them.
func addressSpace() float64 {
	limited.Lock()
	defer limited.Unlock()
	if math.IsInf(unmapped(), 1) {
		lift()
		return math.Inf(1)
	}
	if !limited.threadsStarted && !startThreads() {
		return math.Inf(-1)
	}
	// The heap never gives address space back, but it uses its idle pages again.
	released := metric("/memory/classes/heap/released:bytes")
	room := unmapped() - heapReserve - stackSize()
	capHeap(metric("/memory/classes/total:bytes") + room)
	return room + released + metric("/memory/classes/heap/free:bytes")
}

// unmapped returns the least that the two limits leave.
func unmapped() float64 {
	return tree{os.DirFS("/")}.unmapped(softLimit(syscall.RLIMIT_AS), softLimit(syscall.RLIMIT_DATA))
}

func (t tree) unmapped(sizeLimit, dataLimit float64) float64 {
	if math.IsInf(min(sizeLimit, dataLimit), 1) {
		return math.Inf(1)
	}
	size, _ := t.number("/proc/self/status", "VmSize:")
	data, _ := t.number("/proc/self/status", "VmData:")
	return min(sizeLimit-1024*size, dataLimit-1024*data)
}

func softLimit(resource int) float64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return math.Inf(1)
	}
	return float64(limit.Cur)
}

// stackSize returns the size of the stack of a new thread.
func stackSize() float64 {
	if size := softLimit(syscall.RLIMIT_STACK); !math.IsInf(size, 1) {
		return size
	}
	return usualStack
}

// startThreads starts all the threads that the runtime will want, which then wait for work. Those
// beyond the first few may take a quarter of the room, and fewer cores are used if that is too
// little. It reports whether there was room for the first few.
func startThreads() bool {
	const fewest = 1 + spareThreads
	// Idle cores would start threads of their own meanwhile.
	limited.cores = max(limited.cores, runtime.GOMAXPROCS(1))
	cost := stackSize() + mallocArena
	plenty := max(0.75*unmapped(), heapReserve+2*cost)
	held, release := make(chan struct{}), make(chan struct{})
	var holders sync.WaitGroup
	count := 0
	for ; count < limited.cores+spareThreads; count++ {
		if left := unmapped() - cost; left < heapReserve || count >= fewest && left < plenty {
			break
		}
		holders.Go(func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			held <- struct{}{}
			<-release
		})
		<-held
	}
	close(release)
	holders.Wait()
	runtime.GOMAXPROCS(max(count-spareThreads, 1))
	limited.threadsStarted = count >= fewest
	return limited.threadsStarted
}

// capHeap makes the collector work harder as the runtime's memory nears so many bytes.
func capHeap(bytes float64) {
	if !limited.heapCapped {
		limited.heapCapped, limited.formerCap = true, debug.SetMemoryLimit(-1)
	}
	debug.SetMemoryLimit(min(limited.formerCap, int64(min(max(bytes, small), 1<<62))))
}

// lift undoes all that, once the limits are gone.
func lift() {
	if limited.heapCapped {
		debug.SetMemoryLimit(limited.formerCap)
	}
	if limited.cores > 0 {
		runtime.GOMAXPROCS(limited.cores)
	}
	limited.cores, limited.threadsStarted, limited.heapCapped = 0, false, false
}
