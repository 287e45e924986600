package refine

import (
	"cmp"
	"maps"
	"slices"

	"hitsub/core/internal/lp"
	"hitsub/core/internal/run"
	"hitsub/core/internal/scaling"
)

// oversupply is how many times over the first working set could fill the space.
const oversupply = 40

// Solve returns the best answer that it could prove.
//
// If there are far more subspaces than dimensions, it solves for a working set, and adds those that
// the hitting subspace misses until there are none. The set doubles, so at worst this doubles the time.
func Solve(r *run.Run, p Problem) (Answer, run.Status) {
	m := p.Family.Len()
	if p.Family.Vectors.Rows < 4*oversupply*p.Family.Vectors.Cols {
		return solveAll(r, p)
	}
	shortfall, chosen := slices.Clone(p.Weights), make([]bool, m)
	var best Answer
	for supply := float64(oversupply * p.Family.Vectors.Cols); ; supply *= 2 {
		list := choose(p, shortfall, chosen, supply)
		if len(list) > m/2 {
			a, status := solveAll(r, p)
			if best.Graded != nil && best.Upper-best.Lower < a.Upper-a.Lower {
				a = best
			}
			return a, status
		}
		part := p
		part.Family, part.Weights, part.Caps, part.Eps = p.Family.Select(list), Pick(p.Weights, list), Pick(p.Caps, list), p.Eps/2
		a, status := solveAll(r.Inner(), part)
		if a, shortfall = widen(r.Unlimited(), p, a, list); best.Graded == nil || a.Upper-a.Lower < best.Upper-best.Lower {
			best = a
		}
		ended := run.Guard(func() run.Status {
			r.Next()
			r.Report(best.Lower, best.Upper)
			if r.Check(); r.Left() == 0 {
				return run.IterationLimit
			}
			return run.Optimal
		})
		switch {
		case best.Upper-best.Lower <= p.Eps:
			return best, run.Optimal
		case ended != run.Optimal:
			return best, ended
		case slices.Max(shortfall) == 0:
			return best, cmp.Or(status, run.Stalled)
		}
	}
}

// choose adds the subspaces that fall the furthest short for their dimension, until they could fill
// supply dimensions. It returns all that are chosen.
func choose(p Problem, shortfall []float64, chosen []bool, supply float64) (list []int) {
	type candidate struct {
		price float64
		k     int
	}
	var candidates []candidate
	for k, short := range shortfall {
		if short > 0 && !chosen[k] {
			candidates = append(candidates, candidate{short / float64(p.Family.Dim(k)), k})
		}
	}
	// Ties are broken by a hash, since neighbours in a list tend to be alike.
	const golden = 0x9e3779b97f4a7c15
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.price, a.price), cmp.Compare(uint64(a.k)*golden, uint64(b.k)*golden))
	})
	for _, c := range candidates {
		if supply > 0 {
			chosen[c.k], supply = true, supply-p.Caps[c.k]*float64(p.Family.Dim(c.k))
		}
	}
	for k, in := range chosen {
		if in {
			list = append(list, k)
		}
	}
	return list
}

// widen turns an answer for the listed subspaces into one for all, and says how far each other one falls short.
func widen(r *run.Run, p Problem, a Answer, list []int) (Answer, []float64) {
	x := make([]float64, p.Family.Len())
	for i, k := range list {
		x[k] = a.X[i]
	}
	a.Fragile.Subspace, a.BlownUp = list[a.Fragile.Subspace], Renumber(a.BlownUp, list)
	a.Graded, a.X = a.Include(r, p.Family, list, p.Tol), x
	packing := a.Packing(p.Weights, p.Caps)
	_, shortfall, _ := packing.Cover(a.Prices)
	for _, k := range list {
		shortfall[k] = 0
	}
	packing.Caps = lp.Uncapped(p.Caps)
	a.Prices, a.Y, a.Upper = packing.Cover(a.Prices)
	return a, shortfall
}

// Renumber returns the blow-ups with each owner k replaced by list[k].
func Renumber(proofs map[int]scaling.BlowUp, list []int) map[int]scaling.BlowUp {
	out := maps.Clone(proofs)
	for b, proof := range proofs {
		proof.Owners = Pick(list, proof.Owners)
		out[b] = proof
	}
	return out
}

// Pick returns the listed entries.
func Pick[E any](all []E, list []int) []E {
	out := make([]E, len(list))
	for i, k := range list {
		out[i] = all[k]
	}
	return out
}
