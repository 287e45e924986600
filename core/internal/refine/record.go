package refine

import (
	"fmt"

	"hitsub/core/internal/prove"
	"hitsub/core/internal/reveal"
	"hitsub/core/internal/scaling"
)

// record is what one scaling showed. The policy sees nothing else, and the log prints it.
type record struct {
	frozen          bool    // the scaling was at temperature zero
	coldness        float64 // T
	scaled, largest int     // the number of blocks that were scaled, and the greatest dimension of one
	descent         scaling.Descent
	converged       bool
	value           float64 // the weight of its x, which is not proved
	closed          bool    // it closed the gap, and nothing below is known

	n, blocks       int     // the dimension, and the blocks of the flag after the split
	cost            float64 // of that flag
	rejected        reveal.Tally
	doubtful        int     // steps that were found, but dropped for sines near tol
	improved, worse bool    // the cost fell, or rose
	gap             float64 // between the cost and the value, in units of n/T
	passed          float64 // the load that the springs passed between blocks
	room            float64 // the factor by which T may grow
	idle            int     // the rounds before this one in which the cost did not fall
	resumedFrom     float64 // the gradient of the unconverged scaling that this one went on from, or 0
}

// observe starts the record of a pass.
func (e *engine) observe(p prove.Pass) record {
	r := record{
		frozen: p.Frozen, coldness: p.Coldness, scaled: p.Blocks(), descent: p.Descent,
		converged: p.Converged(), value: e.Value(p), n: e.N, passed: p.Scaling.Passed(),
	}
	for b := range p.Blocks() {
		r.largest = max(r.largest, p.Size(b))
	}
	return r
}

// compare adds how the state that a pass led to differs from the one before.
func (e *engine) compare(r *record, next, at state) {
	r.blocks, r.cost, r.rejected, r.doubtful = next.Blocks(), next.Cost, next.rejected, next.doubtful
	r.improved, r.worse = e.cheaper(next, at), e.dearer(next, at)
}

// log shows a record to the caller, if it asked for that.
func (e *engine) log(r record) {
	if e.Run.Logs() {
		e.Run.Log(r)
	}
}

func (r record) String() string {
	coldness := fmt.Sprintf("%.3g", r.coldness)
	if r.frozen {
		coldness = "inf"
	}
	line := fmt.Sprintf("T %-8s blocks %d (largest %d), Newton %d, CG %d, gradient %.0e, value %.12g",
		coldness, r.scaled, r.largest, r.descent.Steps, r.descent.Products, r.descent.Gradient, r.value)
	if r.closed {
		return line + "; the gap is closed"
	}
	if r.blocks > 0 {
		line += fmt.Sprintf("; split into %d, cost %.12g", r.blocks, r.cost)
	}
	if r.rejected.Total() > 0 {
		line += fmt.Sprintf("; rejected: %v", r.rejected)
	}
	if r.doubtful > 0 {
		line += fmt.Sprintf("; dropped as doubtful: %d", r.doubtful)
	}
	return line
}

const (
	noiseAdvice  = "if the data carry noise, set tol above it, and if they are exact, use exact arithmetic"
	causeNearTol = "the subspaces that would refine the flag meet the given ones at sines too near tol to judge; " + noiseAdvice
)

// cause says why a run whose last round had this record could get no further.
func (r record) cause() string {
	switch {
	case r.doubtful > 0 || r.worse:
		return causeNearTol
	case r.rejected.Misses() > 0:
		return "the scaling points to subspaces that the data miss by more than tol; " + noiseAdvice
	case !r.converged:
		return fmt.Sprintf("the scaling of blocks of up to %d dimensions stopped at a gradient of %.0e, and revealed no subspace; "+
			"raise eps, or use exact arithmetic", r.largest, r.descent.Gradient)
	}
	return "the scaling converged, but is too ill conditioned to prove more; raise eps, or use exact arithmetic, " +
		"or if the data carry noise, set tol above it"
}
