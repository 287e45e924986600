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
	farthest      = 0.25 // that rounding may move an x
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
// A small block is left to be split, unless guesses at its subspaces have been missed.
func (e *Prover) BlowUp(at, face flag.Priced, p Pass, effort Effort, missed bool) bool {
	if !e.BlowUps || p.Gradient > NearlyStable {
		return false
	}
	var slow []int
	for b := range p.Blocks() {
		if (p.Size(b) >= longChain || missed && p.Size(b) > 2) && p.Scaling.Gradient(b) >= slowShare*p.Gradient {
			slow = append(slow, b)
		}
	}
	for order := 1; order <= greatestOrder && slow != nil; order++ {
		// The x of the LP is accurate, but may lie anywhere in the face. That of the scaling is nearly feasible.
		for _, x := range [][]float64{face.X, e.round(face, p.Scaling.X, order)} {
			if !fits(face, p, slow, x, order) {
				continue
			}
			fixed, ok := e.draw(p, slow, x, order)
			if !ok {
				break
			}
			warm := NewWarm(e.N)
			warm.KeepAll(e.Run, p)
			_, closed := e.freezeAround(at, face, fixed, warm, effort)
			return closed
		}
	}
	return false
}

// round returns the nearest multiples of 1/order to x, but leaves the entries that the face holds at a bound.
func (e *Prover) round(face flag.Priced, x []float64, order int) []float64 {
	rounded := slices.Clone(x)
	for k, share := range x {
		if face.Reduced[k] == 0 {
			rounded[k] = min(math.Round(share*float64(order))/float64(order), e.Caps[k])
		}
	}
	return rounded
}

// copies returns the number of vectors that a subspace needs in a blow-up, allowing for the error of an LP.
func copies(x float64, order int) int { return int(math.Ceil(x*float64(order) - 1e-13)) }

// fits reports whether x is near that of the scaling, fills the slow blocks that have a price, and leaves room for its copies.
func fits(face flag.Priced, p Pass, slow []int, x []float64, order int) bool {
	for _, b := range slow {
		pieces, rows, load := p.Scaling.Blocks[b].Given, 0, 0.0
		for j, k := range pieces.Owner {
			if math.Abs(x[k]-p.Scaling.X[k]) > farthest {
				return false
			}
			rows, load = rows+copies(x[k], order)*pieces.Dim(j), load+x[k]*float64(pieces.Dim(j))
		}
		size := order * p.Size(b)
		if size > greatestSize || rows == 0 || rows > size || face.Prices[b] > 0 && load < float64(p.Size(b))*(1-1e-9) {
			return false
		}
	}
	return true
}

// draw looks for a blow-up of each slow block. The draws are seeded, so that a solve can be repeated.
func (e *Prover) draw(p Pass, slow []int, x []float64, order int) (blownUp, bool) {
	found := blownUp{proofs: map[int]scaling.BlowUp{}, frames: map[int]dense.Mat{}, x: map[int]float64{}}
	rng := rand.New(rand.NewPCG(uint64(p.Products), uint64(order)))
	for _, b := range slow {
		block := p.Scaling.Blocks[b]
		counts := make([]int, block.Given.Len())
		for j, k := range block.Given.Owner {
			counts[j] = copies(x[k], order)
			found.x[k] = min(x[k], float64(counts[j])/float64(order), e.Caps[k])
		}
		tries := draws
		if !slices.ContainsFunc(counts, func(count int) bool { return count%order != 0 }) {
			tries = 1 // nothing is random
		}
		var sturdiest flag.Decision
		// The best of three good draws leaves far more room for noise than the first.
		for good := 0; tries > 0 && good < 3; tries-- {
			if proof, weakest, ok := scaling.DrawBlowUp(e.Run, block.Given, block.Frame, counts, order, rng); ok {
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
