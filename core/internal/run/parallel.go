package run

import (
	"math"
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

	longestShare = 1e9 // flops, so that Check runs often
)

// busy counts the threads of all runs, so that helpers make way when several run at once.
var busy atomic.Int32

// crew is the helper threads of a run.
type crew struct {
	limit, cores int32
	present      atomic.Int32
	idle         atomic.Int32 // threads that wait for a job
	dismissed    atomic.Bool
	open         atomic.Pointer[job] // the job that has shares left, if any
}

// A job is handed out in shares that shrink as it nears its end, so that the threads finish together.
// Its caller takes them from the front and the helpers from the back: through a series of jobs on one
// matrix, each row then stays in the cache of one core.
type job struct {
	run         *Run
	work        func(lo, hi int)
	least, most int           // indices in a share
	parts       int           // a share is what is left, divided by this
	left        atomic.Uint64 // the range not yet taken, as lo<<32 | hi
	done        atomic.Int64
	failure     atomic.Pointer[any]
}

// For calls work on ranges that partition [0, count), in parallel if flops, the cost of the whole,
// makes that pay. The partition varies, so results must not depend on it. A panic in work,
// a halt included, reaches the caller.
func (r *Run) For(count int, flops float64, work func(lo, hi int)) {
	if r == nil || flops < Grain || count == 0 {
		work(0, count)
		return
	}
	if count > math.MaxInt32 {
		panic("run: For over too many indices")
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
	j := &job{run: r, work: work, parts: 1}
	shortest := Grain / 2
	if c.idle.Load() == 0 { // small shares are slower, and nobody may come for them
		shortest = wakeGrain
	}
	j.least, j.most = int(float64(count)*shortest/flops)+1, int(float64(count)*min(1, longestShare/flops))+1
	if helpers := int(c.present.Load()); helpers > 0 {
		j.parts = helpers + 2
	}
	j.left.Store(uint64(count))
	c.drain(j, true)
	c.idle.Add(1)
	for began := time.Now(); j.done.Load() < int64(count); {
		if c.assist() {
			began = time.Now()
		} else if time.Since(began) > linger { // Gosched is slow on a thread that came from C
			time.Sleep(time.Millisecond)
			r.polled() // the host may answer only on this thread, and the helpers then halt
		}
	}
	c.idle.Add(-1)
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
	c.idle.Add(1)
	defer c.idle.Add(-1)
	for idle, spins := time.Now(), 0; ; spins++ {
		if c.assist() {
			idle = time.Now()
		} else if spins%256 == 0 && (time.Since(idle) > linger || c.dismissed.Load() || busy.Load() > c.cores) {
			return
		}
	}
}

// assist has an idle thread work on the open job, and says whether there was one.
func (c *crew) assist() bool {
	j := c.open.Load()
	if j != nil {
		c.idle.Add(-1)
		c.drain(j, false)
		c.idle.Add(1)
	}
	return j != nil
}

// drain does shares of a job until none is left to take.
func (c *crew) drain(j *job, front bool) {
	for {
		left := j.left.Load()
		lo, hi := int(left>>32), int(uint32(left))
		if lo == hi {
			c.open.CompareAndSwap(j, nil)
			return
		}
		size := min(max((hi-lo)/j.parts, j.least), j.most, hi-lo)
		from, rest := hi-size, left-uint64(size)
		if front {
			from, rest = lo, left+uint64(size)<<32
		}
		if !j.left.CompareAndSwap(left, rest) {
			continue
		}
		if size == hi-lo {
			c.open.CompareAndSwap(j, nil)
		} else if front && c.open.Load() == nil {
			c.open.CompareAndSwap(nil, j)
		}
		j.do(from, from+size)
	}
}

func (j *job) do(lo, hi int) {
	defer func() {
		if cause := recover(); cause != nil {
			j.failure.CompareAndSwap(nil, &cause)
		}
		j.done.Add(int64(hi - lo))
	}()
	if j.failure.Load() == nil {
		j.run.Check()
		j.work(lo, hi)
	}
}

// Both calls two functions, side by side or in their order.
func (r *Run) Both(flops float64, first, second func()) {
	if r == nil || flops < Grain {
		first()
		second()
		return
	}
	r.Each(2, flops, func(i int) { [2]func(){first, second}[i]() })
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
