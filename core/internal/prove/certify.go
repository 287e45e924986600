package prove

import "hitsub/core/internal/flag"

// Certify proves the best bounds that it can from one flag, which it does not refine.
// It says whether the gap has closed.
func (e *Prover) Certify(f flag.Flag) bool {
	const (
		warmest = 12  // the first T, times the top price
		colder  = 3   // the factor between one T and the next
		coldest = 1e9 // times the top price; beyond it the logits have no digits left
	)
	at := e.Price(e.Grade(f)).Essential()
	defer e.Report()
	effort, warm := Effort{Travel: Reach * e.MaxRange, Steps: 1}, Warm{}
	if _, done := e.Freeze(at, at, warm, effort); done {
		return true
	}
	prices := at.Means(at.Spread(at.Prices))
	for coldness := warmest / e.TopPrice; ; coldness *= colder {
		gap := e.Gap()
		p := e.Smooth(at.Graded, prices, warm, coldness, at.Cost, e.UsualGap(coldness), effort)
		if e.Offer(at, p) {
			return true
		}
		flagFallsShort := e.Gap() > 0.9*gap && (at.Cost-e.Value(p))*coldness > 3*float64(e.N)
		if !p.Converged() || coldness*e.TopPrice > coldest || flagFallsShort {
			return false
		}
		warm = NewWarm(e.N)
		warm.KeepAll(e.Run, p)
	}
}

// UsualGap returns the least gap that smoothing usually leaves.
func (e *Prover) UsualGap(coldness float64) float64 { return 0.05 * float64(e.N) / coldness }
