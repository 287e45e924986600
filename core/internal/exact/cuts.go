package exact

import (
	"fmt"
	"math/big"
	"slices"

	"hitsub/core/internal/integer"
	"hitsub/core/internal/run"
	"hitsub/core/internal/simplex"
)

// pool is a list of subspaces with distinct inequalities.
type pool struct {
	members []member
	known   map[string]bool
}

type member struct {
	simplex.Inequality
	span integer.Rows
}

// add reports whether the inequality was new.
func (p *pool) add(span integer.Rows, meets []int) bool {
	key := fmt.Sprint(len(span), meets)
	if p.known[key] {
		return false
	}
	if p.known == nil {
		p.known = map[string]bool{}
	}
	p.known[key], p.members = true, append(p.members, member{simplex.Inequality{Meets: meets, Size: len(span)}, span})
	return true
}

func (e *engine) addSteps(g *integer.Graded) {
	for _, d := range g.Cuts[1:] {
		e.pool.add(g.Basis[:d], g.Meets(d))
	}
}

func (e *engine) addSubspace(span integer.Rows) bool { return e.pool.add(span, e.meetsOf(span)) }

// meetsOf returns the dimension of each subspace's intersection with the span of independent vectors.
func (e *engine) meetsOf(span integer.Rows) []int {
	return e.Grade(e.Spans, e.FlagOf(e.N, span, []int{len(span)})).Meets(len(span))
}

// cut is the cutting-plane method. It ends, since there are finitely many inequalities.
func (e *engine) cut() run.Status {
	e.addSubspace(integer.Identity(e.N))
	method := simplex.New(e.Run, e.Weights, e.Caps, e.rng)
	var active []int
	for {
		active = method.SolveLazily(len(e.pool.members), func(i int) simplex.Inequality { return e.pool.members[i].Inequality }, active)
		numerators, denominator := method.Point()
		x := integer.Fractions(numerators, denominator)
		g, prices := e.uncross(method, active)
		e.addSteps(g)

		// A block may be judged alone only if the steps around it are tight.
		signs := make([]int, g.Blocks())
		for b := range signs {
			signs[b] = simplex.Inequality{Meets: g.Meets(g.Cuts[b+1]), Size: g.Cuts[b+1]}.Excess(numerators, denominator).Sign()
		}
		var kept []*big.Rat
		for b, sign := range signs {
			if sign >= 0 || b == len(signs)-1 {
				kept = append(kept, prices[b])
			}
		}
		g = g.Coarsen(func(b int) bool { return signs[b] >= 0 })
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
func (e *engine) judge(g *integer.Graded, x []*big.Rat) (proofs []Proof, fresh bool) {
	proofs, complete := make([]Proof, g.Blocks()), true
	for b := range proofs {
		proof, violated, ok := e.decide(newBlock(g, b, x))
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
func (e *engine) settleForLess(g *integer.Graded, prices, x []*big.Rat) {
	largest := 1
	for b := range g.Blocks() {
		largest = max(largest, g.Size(b))
	}
	for grid := quickBlowUp * 2 / largest; grid > 0; grid /= 4 {
		lower := integer.Fractions(floor(x, grid), big.NewInt(int64(grid)))
		if proofs, _ := e.judge(g, lower); proofs != nil {
			e.offer(g, prices, lower, proofs)
			return
		}
	}
}

// floor returns the whole parts of grid·x.
func floor(x []*big.Rat, grid int) integer.Vector {
	out := integer.NewVector(len(x))
	for k, q := range x {
		out[k].Quo(out[k].Mul(q.Num(), big.NewInt(int64(grid))), q.Denom())
	}
	return out
}
