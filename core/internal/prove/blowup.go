package prove

import (
	"math"
	"math/rand/v2"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/scaling"
)

// A block with a long chain of tight subspaces has no scaling in floats, and the chain itself may be too
// ill conditioned to find. A Jordan block is the plainest case. A blow-up needs neither.

const (
	// NearlyStable is a gradient that, if a scaling ends there, suggests a tight subspace and not a violated one.
	NearlyStable = 0.05

	longChain     = 16   // a smaller block splits into its chain in a few passes
	slowShare     = 0.03 // of the greatest gradient; blocks below it only follow the slow ones
	greatestOrder = 6
	greatestSize  = 2400 // of a blown-up block, whose singular values a checker must find
	// For a Jordan block about one draw in three is well conditioned.
	draws = 16
)

// blownUp is the proof of some blocks, which fixes the x of the subspaces that have a piece in them.
type blownUp struct {
	proofs  map[int]scaling.BlowUp // by block
	frames  map[int]dense.Mat      // by block, the scaling that its proof starts from
	x       map[int]float64        // by subspace
	fragile flag.Decision
}

// BlowUp follows a Freeze that failed. It rounds x to a small denominator on the blocks that were slow,
// proves those by blow-ups and the rest by scaling, and says whether that closed the gap.
func (e *Prover) BlowUp(at, face flag.Priced, p Pass, effort Effort) bool {
	if !e.BlowUps || p.Gradient > NearlyStable {
		return false
	}
	var slow []int
	for b := range p.Blocks() {
		if p.Size(b) >= longChain && p.Scaling.Gradient(b) > slowShare*p.Gradient {
			slow = append(slow, b)
		}
	}
	for order := 1; order <= greatestOrder && slow != nil; order++ {
		x := e.round(face, p, slow, order)
		if x == nil {
			continue
		}
		if fixed, ok := e.draw(p, slow, x, order); ok {
			warm := NewWarm(e.N)
			warm.KeepAll(e.Run, p)
			_, closed := e.freezeAround(at, face, fixed, warm, effort)
			return closed
		}
	}
	return false
}

// round returns the nearest multiples of 1/order to x on the slow blocks, or nil if those leave the face.
func (e *Prover) round(face flag.Priced, p Pass, slow []int, order int) map[int]float64 {
	x := map[int]float64{}
	for _, b := range slow {
		pieces, rows := p.Scaling.Blocks[b].Given, 0
		for j, k := range pieces.Owner {
			copies := math.Round(p.Scaling.X[k] * float64(order))
			x[k], rows = copies/float64(order), rows+int(copies)*pieces.Dim(j)
			if x[k] > e.Caps[k] || face.Reduced[k] != 0 && x[k] != p.Scaling.X[k] {
				return nil
			}
		}
		size := order * p.Size(b)
		if size > greatestSize || rows == 0 || rows > size || rows < size && face.Prices[b] > 0 {
			return nil
		}
	}
	return x
}

// draw looks for a blow-up of each slow block. The draws are seeded, so that a solve can be repeated.
func (e *Prover) draw(p Pass, slow []int, x map[int]float64, order int) (blownUp, bool) {
	found := blownUp{proofs: map[int]scaling.BlowUp{}, frames: map[int]dense.Mat{}, x: x}
	rng := rand.New(rand.NewPCG(uint64(p.Products), uint64(order)))
	for _, b := range slow {
		block := p.Scaling.Blocks[b]
		copies := make([]int, block.Given.Len())
		for j, k := range block.Given.Owner {
			copies[j] = int(math.Round(x[k] * float64(order)))
		}
		tries := draws
		if !slices.ContainsFunc(copies, func(count int) bool { return count%order != 0 }) {
			tries = 1 // nothing is random
		}
		var sturdiest flag.Decision
		// The best of three good draws leaves far more room for noise than the first.
		for good := 0; tries > 0 && good < 3; tries-- {
			if proof, weakest, ok := scaling.DrawBlowUp(e.Run, block.Given, block.Frame, copies, order, rng); ok {
				if good++; weakest.Sine > sturdiest.Sine {
					found.proofs[b], sturdiest = proof, weakest
				}
			}
		}
		if sturdiest.Sine == 0 {
			return found, false
		}
		found.frames[b] = block.Frame
		found.fragile.KeepLeast(sturdiest, e.Tol)
	}
	return found, true
}
