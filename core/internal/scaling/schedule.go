package scaling

import (
	"slices"

	"hitsub/core/internal/run"
)

// stretchUnit is the number of flops in one step of schedule.stretch, and about the least cost of a block.
const stretchUnit = 4096

// schedule shares the blocks among the threads.
type schedule struct {
	flops        float64 // of a product in every block
	large, small []int
	stretch      []int // the cost of the small blocks before each, and of them all
}

func newSchedule(blocks []*Block) (s schedule) {
	for _, b := range blocks {
		s.flops += b.flops()
	}
	if MostProducts*s.flops < run.Grain {
		return s
	}
	s.stretch = []int{0}
	for i, b := range blocks {
		if b.flops() > s.flops/4 {
			s.large = append(s.large, i)
		} else {
			s.small, s.stretch = append(s.small, i), append(s.stretch, s.stretch[len(s.small)]+1+int(b.flops()/stretchUnit))
		}
	}
	return s
}

// MostProducts is the cost of the dearest work on a block. A scaling too small for that has no schedule.
const MostProducts = 10

func (b *Block) flops() float64 {
	n := float64(b.Size())
	return 2*n*n*(float64(b.Given.Vectors.Rows)+n) + b.Given.Flops()/2
}

// EachBlock calls do, which costs some matrix products, on every block. Large blocks take turns and
// use the threads inside; small ones run side by side.
func (s *Scaling) EachBlock(products float64, do func(i int, b *Block)) {
	if min(products, MostProducts)*s.flops < run.Grain {
		for i, b := range s.Blocks {
			do(i, b)
		}
		return
	}
	for _, i := range s.large {
		do(i, s.Blocks[i])
	}
	// Each small block owns a stretch of the work, and goes with the share in which that begins.
	last := len(s.small)
	s.run.For(s.stretch[last], products*float64(s.stretch[last])*stretchUnit, func(lo, hi int) {
		for at, _ := slices.BinarySearch(s.stretch, lo); s.stretch[at] < hi; at++ {
			do(s.small[at], s.Blocks[s.small[at]])
		}
	})
}
