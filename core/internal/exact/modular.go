package exact

import (
	"math"
	"math/big"

	"hitsub/core/internal/cuts"
	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
	"hitsub/core/internal/lifting"
	"hitsub/core/internal/run"
)

// modular is the state of the cutting planes modulo one prime.
type modular struct {
	*cuts.Solver
	proved bool                // the x of the pool
	lifted []*lifting.Subspace // the proper steps of the rigid flag; nil for those still to be lifted
	meets  [][]int             // those of its steps
}

// startModulo puts the steps of the best flag so far in a new pool, if every subspace keeps its dimension modulo p.
func (e *engine) startModulo(p field.Prime) bool {
	spans := make([]field.Rows, len(e.Spans))
	for k, span := range e.Spans {
		if spans[k] = span.Modulo(p); e.Problem.Prime == 0 && p.Rank(e.Run, spans[k].Clone()) < len(span) {
			return false
		}
	}
	problem := cuts.Problem{Prime: p, N: e.N, Spans: spans, Weights: e.Weights, Caps: e.Caps}
	e.modular = &modular{Solver: cuts.New(e.Run, problem, e.rng)}
	for _, d := range e.best.Cuts[1:e.best.Blocks()] {
		e.modular.Add(e.best.Basis[:d].Modulo(p))
	}
	return true
}

// cutModuloPrimes solves over Q. A prime is unlucky if it divides one of finitely many determinants.
// Its flag may then fail to lift, and another prime takes over.
func (e *engine) cutModuloPrimes() run.Status {
	const mostPrimes = 20 // failures by chance are far rarer than that
	for range mostPrimes {
		if !e.startModulo(e.randomPrime()) {
			continue
		}
		if status := e.cut(); status != run.Optimal || e.best.Upper.Cmp(e.modular.Value()) == 0 || e.liftHitting(math.MaxInt) {
			return status
		}
	}
	return run.Stalled
}

const (
	firstSweeps = 30 // they cost about as much as a round of cutting planes
	lastSweeps  = 30 // for each dimension
)

// cut runs the cutting planes until they prove the x of their pool.
func (e *engine) cut() run.Status {
	s := e.modular
	if e.Subgradient {
		weights, caps, _ := e.floats()
		s.Descend(weights, caps, min(e.sweeps(), e.Run.Left()))
	}
	for round, due, sweeps := 0, 1, firstSweeps; ; round++ {
		if round > 0 {
			s.AddIntersections()
		}
		if round != due || e.Subgradient {
			s.Price()
		} else if before := s.Value(); e.anneal(sweeps) && s.Value().Cmp(before) < 0 {
			// Sweeps come back soon, and longer, for as long as they lower the value.
			due, sweeps = round+2+round/2, min(3*sweeps, 20*e.N)
		} else {
			due = 2*round + 2
		}
		packing, cut := s.Judge()
		if s.proved = packing != nil; s.proved {
			e.offerModular(packing)
			return run.Optimal
		}
		e.reportPool()
		// A violation that is too slight for any blow-up can still yield to more sweeps.
		for ; !cut; cut = e.anneal(sweeps) {
			if sweeps *= 3; sweeps > lastSweeps*e.N {
				return run.Stalled
			}
		}
		e.Run.Next()
	}
}

// anneal prices the pool with the flag of so many sweeps, and reports whether that flag cut its x off.
func (e *engine) anneal(sweeps int) (cut bool) {
	weights, caps, _ := e.floats()
	cut = e.modular.Anneal(weights, caps, sweeps)
	e.modular.Price()
	return cut
}

// sweeps returns how long the paper's method runs before cutting planes take over.
func (e *engine) sweeps() int {
	const budget = 2e9 // products: a second or so
	rows := 0
	for _, span := range e.Spans {
		rows += len(span)
	}
	return max(20, min(20*e.N, int(budget/(float64(rows)*float64(e.N*e.N)))))
}

// offerModular offers a packing on the flag of the pool, and over GF(p) that flag too.
func (e *engine) offerModular(p *cuts.Packing) {
	proofs := make([]Proof, len(p.Proofs))
	for b, proof := range p.Proofs {
		proofs[b] = Proof{BlowUp: proof.BlowUp, Mixture: proof.Mixture, Owners: proof.Owners}
	}
	if e.Problem.Prime == 0 {
		e.offer(e.best.Hitting, e.packing(p.X, proofs, &Reduction{e.modular.Prime, p.Frame, p.Cuts}))
		return
	}
	pool := e.modular.Hitting
	f := integer.Flag{Basis: integer.FromField(p.Basis), Frame: integer.FromField(p.Frame), Cuts: p.Cuts}
	if h, ok := e.hitting(f, pool.Meets(), pool.Prices); ok {
		e.offer(h, e.packing(p.X, proofs, nil))
	}
}

// randomPrime returns one that fits in one digit of the checker's integers.
func (e *engine) randomPrime() field.Prime { return field.Random(e.rng, 1<<30) }

// reportPool reports progress. Over GF(p), salvage can always prove the value of the pool.
func (e *engine) reportPool() {
	if e.Problem.Prime == 0 {
		e.report()
		return
	}
	lower, _ := e.best.Lower.Float64()
	upper, _ := e.modular.Value().Float64()
	e.Run.Report(lower, upper)
}

// shortDigits is the number of digits up to which a step is quick to lift. Beyond it, the time grows with their square.
const shortDigits = 128

// liftHitting offers a flag over Q that is optimal for the pool, and reports whether there was one within
// so many digits. It lifts the short steps first, since they bound the optimum if the run must end.
func (e *engine) liftHitting(digits int) bool {
	s := e.modular
	pool, steps := s.Rigid()
	if e.best.Confirmed = e.confirms(pool, steps); e.best.Confirmed {
		run.Halt(run.Interrupted)
	}
	s.lifted, s.meets = make([]*lifting.Subspace, len(steps)), pool.Meets()
	for i, step := range steps {
		if step.Rigid() {
			s.lifted[i] = step.LiftWithin(e.Run, e.Spans, min(digits, shortDigits))
		}
	}
	for i, step := range steps {
		if !step.Rigid() {
			return false
		}
		if s.lifted[i] != nil {
			continue
		}
		e.salvageLifted() // long numbers may need more time than an early end leaves
		if s.lifted[i] = step.LiftWithin(e.Run, e.Spans, digits); s.lifted[i] == nil {
			return false
		}
	}
	return e.offerLifted(func(program) []*big.Rat { return pool.Prices })
}

// offerLifted offers the flag of the steps that are lifted so far, with the prices that price gives it.
func (e *engine) offerLifted(price func(program) []*big.Rat) bool {
	s := e.modular
	var steps []*lifting.Subspace
	var meets [][]int
	for i, step := range s.lifted {
		if step != nil {
			steps, meets = append(steps, step), append(meets, s.meets[i])
		}
	}
	meets = append(meets, s.meets[len(s.lifted)])
	f, witnesses, ok := lifting.Flag(e.Run, e.N, e.Spans, steps)
	if !ok {
		return false
	}
	h, ok := e.hitting(f, meets, price(e.programOf(f.Cuts, meets)))
	if h.Witnesses = witnesses; ok {
		e.offer(h, *e.reduced)
	}
	return ok
}
