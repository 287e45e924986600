package run

import (
	"sync/atomic"
	"time"
)

const (
	// Grain is the number of flops below which even a waiting helper does not pay.
	Grain = 3e5
	// wakeGrain is the same for a helper that must first be started, which can take 0.1 ms and more.
	wakeGrain = 4e6
	// linger is how long a helper spins for more work. A thread that has slept tends to wake on the
	// busy core, and to stay there for many steps.
	linger = 30 * time.Millisecond

	sharesPerThread = 2   // so that a thread that comes late still finds work
	longestShare    = 1e9 // flops, so that Check runs often
)

// busy counts the threads of all runs, so that helpers make way when several run at once.
var busy atomic.Int32

// crew is the helper threads of a run.
type crew struct {
	limit, cores int32
	present      atomic.Int32
	dismissed    atomic.Bool
	open         atomic.Pointer[job] // the job that has shares left, if any
}

type job struct {
	run           *Run
	work          func(lo, hi int)
	count, shares int
	taken, done   atomic.Int64
	failure       atomic.Pointer[any]
}

// For calls work on ranges that partition [0, count), in parallel if flops, the cost of the whole,
// makes that pay. The partition varies, so results must not depend on it. A panic in work,
// a halt included, reaches the caller.
func (r *Run) For(count int, flops float64, work func(lo, hi int)) {
	if r == nil || flops < Grain || count == 0 {
		work(0, count)
		return
	}
	c := r.crew
	for wanted := min(c.limit, int32(min(flops/wakeGrain, float64(count-1)))); ; {
		present := c.present.Load()
		if present >= wanted || busy.Load() >= c.cores {
			break
		} else if c.present.CompareAndSwap(present, present+1) {
			busy.Add(1)
			go c.help()
		}
	}
	j := &job{run: r, work: work, count: count, shares: 1}
	if helpers := int(c.present.Load()); helpers > 0 {
		j.shares = min(sharesPerThread*(helpers+1), int(flops/Grain)+1)
	}
	j.shares = min(count, max(j.shares, int(flops/longestShare)))
	c.open.CompareAndSwap(nil, j)
	c.drain(j)
	for began := time.Now(); j.done.Load() < int64(j.shares); {
		if other := c.open.Load(); other != nil {
			c.drain(other)
			began = time.Now()
		} else if time.Since(began) > linger { // Gosched is slow on a thread that came from C
			time.Sleep(time.Millisecond)
		}
	}
	if cause := j.failure.Load(); cause != nil {
		panic(*cause)
	}
}

// End lets the helpers go. Every run from New needs it once.
func (r *Run) End() {
	r.crew.dismissed.Store(true)
	busy.Add(-1)
}

func (c *crew) help() {
	defer c.present.Add(-1)
	defer busy.Add(-1)
	for idle, spins := time.Now(), 0; ; spins++ {
		if j := c.open.Load(); j != nil {
			c.drain(j)
			idle = time.Now()
		} else if spins%256 == 0 && (time.Since(idle) > linger || c.dismissed.Load() || busy.Load() > c.cores) {
			return
		}
	}
}

// drain does shares of a job until none is left to take.
func (c *crew) drain(j *job) {
	for {
		share := int(j.taken.Add(1))
		if share >= j.shares {
			c.open.CompareAndSwap(j, nil)
		}
		if share > j.shares {
			return
		}
		j.do(share - 1)
	}
}

func (j *job) do(share int) {
	defer func() {
		if cause := recover(); cause != nil {
			j.failure.CompareAndSwap(nil, &cause)
		}
		j.done.Add(1)
	}()
	if j.failure.Load() == nil {
		j.run.Check()
		j.work(share*j.count/j.shares, (share+1)*j.count/j.shares)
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
