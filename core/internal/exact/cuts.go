package exact

import (
	"fmt"
	"math/big"
	"slices"

	"hitsub/core/internal/run"
)

// pool is a list of subspaces with distinct inequalities.
type pool struct {
	members []member
	known   map[string]bool
}

type member struct {
	inequality
	span Rows
}

// add reports whether the inequality was new.
func (p *pool) add(span Rows, meets []int) bool {
	key := fmt.Sprint(len(span), meets)
	if p.known[key] {
		return false
	}
	if p.known == nil {
		p.known = map[string]bool{}
	}
	p.known[key], p.members = true, append(p.members, member{inequality{meets, len(span)}, span})
	return true
}

func (e *engine) addSteps(g *graded) {
	for _, d := range g.Cuts[1:] {
		e.pool.add(g.Basis[:d], g.meets(d))
	}
}

func (e *engine) addSubspace(span Rows) bool { return e.pool.add(span, e.meetsOf(span)) }

// meetsOf returns the dimension of each subspace's intersection with the span of independent vectors.
func (e *engine) meetsOf(span Rows) []int {
	return e.grade(e.Spans, e.flagOf(e.N, span, []int{len(span)})).meets(len(span))
}

// cut is the cutting-plane method. It ends, since there are finitely many inequalities.
func (e *engine) cut() run.Status {
	e.addSubspace(identity(e.N))
	method := newSimplex(e.Run, e.Weights, e.Caps, e.rng)
	var active []int
	for {
		active = method.solveLazily(len(e.pool.members), func(i int) inequality { return e.pool.members[i].inequality }, active)
		numerators, denominator := method.point()
		x := fractions(numerators, denominator)
		g, prices := e.uncross(method, active)
		e.addSteps(g)

		// A block may be judged alone only if the steps around it are tight.
		signs := make([]int, g.Blocks())
		for b := range signs {
			signs[b] = inequality{g.meets(g.Cuts[b+1]), g.Cuts[b+1]}.excess(numerators, denominator).Sign()
		}
		var kept []*big.Rat
		for b, sign := range signs {
			if sign >= 0 || b == len(signs)-1 {
				kept = append(kept, prices[b])
			}
		}
		g = g.coarsen(func(b int) bool { return signs[b] >= 0 })
		e.offer(g, kept, e.program(g).shrunk(x), make([]Proof, g.Blocks()))
		if slices.Max(signs) <= 0 {
			proofs, fresh := e.judge(g, x)
			if proofs != nil {
				e.offer(g, kept, x, proofs)
				return run.Optimal
			}
			if !fresh {
				e.settleForLess(g, kept, x)
				return run.Stalled
			}
		}
		e.report()
		e.Run.Next()
	}
}

// judge returns the proofs of all the blocks, or else says whether it found a new inequality.
func (e *engine) judge(g *graded, x []*big.Rat) (proofs []Proof, fresh bool) {
	proofs, complete := make([]Proof, g.Blocks()), true
	for b := range proofs {
		proof, violated, ok := e.decide(g.block(b, x))
		if proofs[b], complete = proof, complete && ok; violated != nil {
			fresh = e.addSubspace(violated) || fresh
		}
	}
	if !complete {
		return nil, fresh
	}
	return proofs, false
}

// settleForLess rounds x down until its blow-ups are small enough.
func (e *engine) settleForLess(g *graded, prices, x []*big.Rat) {
	largest := 1
	for b := range g.Blocks() {
		largest = max(largest, g.size(b))
	}
	for grid := quickBlowUp * 2 / largest; grid > 0; grid /= 4 {
		lower := fractions(floor(x, grid), big.NewInt(int64(grid)))
		if proofs, _ := e.judge(g, lower); proofs != nil {
			e.offer(g, prices, lower, proofs)
			return
		}
	}
}

// floor returns the whole parts of grid·x.
func floor(x []*big.Rat, grid int) Vector {
	out := NewVector(len(x))
	for k, q := range x {
		out[k].Quo(out[k].Mul(q.Num(), big.NewInt(int64(grid))), q.Denom())
	}
	return out
}
