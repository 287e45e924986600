package refine

import (
	"hitsub/core/internal/flag"
	"hitsub/core/internal/lp"
	"hitsub/core/internal/summand"
)

// start is the kind of the first flag.
type start int

const (
	fromSum      start = iota // of the family, so that no scaling magnifies the noise outside it
	fromSummands              // its blocks are direct summands, and lose nothing by being scaled apart
	fromGreedy                // for lines
)

// firstState returns the first flag, with its prices.
func (e *engine) firstState() (state, start) {
	line := 1
	if e.Complex {
		line = 2
	}
	if e.Family.Vectors.Rows == line*e.Family.Len() {
		return state{Priced: e.Price(e.Grade(flag.Greedy(e.Run, e.Family, e.Weights, e.Tol)))}, fromGreedy
	}
	// A summand of the real form need not be complex, and the order of those with one price is not canonical.
	if !e.Complex && !e.Canonical {
		if at, ok := e.summands(); ok {
			return at, fromSummands
		}
	}
	return state{Priced: e.Price(e.Grade(flag.Sum(e.Run, e.Family.Vectors, e.Tol)))}, fromSum
}

// nearlyComplete is the number of summands per dimension from which the problem is nearly an ordinary LP.
const nearlyComplete = 0.8

// mayBeOptimal reports whether a first flag deserves an attempt to finish before any round.
func (e *engine) mayBeOptimal(at state, kind start) bool {
	return kind == fromGreedy || float64(at.Blocks()) > nearlyComplete*float64(e.N)
}

// summands returns a flag of direct summands, in the order of the prices that their dimensions suggest.
func (e *engine) summands() (state, bool) {
	sum, ok := summand.Find(e.Run, e.Family, e.Tol)
	if !ok {
		return state{}, false
	}
	packing := lp.Packing{A: sum.Dims, Sizes: sum.Sizes(), Weights: e.Weights, Caps: e.SoftCaps}
	f := sum.Flag(e.Run, packing.Solve(e.Run, nil).Prices)
	g := e.Grade(f)
	if g.Blocks() < f.Blocks() { // some step was too doubtful to keep
		return state{}, false
	}
	return state{Priced: e.Price(g)}, true
}
