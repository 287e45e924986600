package pack

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"hitsub/core"
	"hitsub/core/internal/integer"
)

// weights has the weights as whole multiples of one unit, so that packings are compared exactly,
// and every bound can be rounded down.
type weights struct {
	unit   *big.Rat
	counts integer.Vector
	top    *big.Int  // the greatest count, or 1
	shares []float64 // the counts over top, rounded up
	exact  bool      // none of the weights is a rounded float
}

func newWeights(given core.Numbers, o core.Options) *weights {
	counts, denominator := integer.Integers(given.Values())
	divisor := new(big.Int)
	for k := range counts {
		divisor.GCD(nil, nil, divisor, &counts[k])
	}
	if divisor.Sign() == 0 {
		divisor.SetInt64(1)
	}
	w := &weights{unit: new(big.Rat).SetFrac(divisor, denominator), counts: counts, top: big.NewInt(1)}
	w.exact = o.IsExact() || given.FirstInexact() < 0
	for k := range counts {
		if counts[k].Quo(&counts[k], divisor).Cmp(w.top) > 0 {
			w.top = &counts[k]
		}
	}
	for k := range counts {
		share, exact := new(big.Rat).SetFrac(&counts[k], w.top).Float64()
		if !exact {
			share = math.Nextafter(share, 2)
		}
		w.shares = append(w.shares, share)
	}
	return w
}

// of returns the weights of the listed subspaces alone, in the same unit.
func (w *weights) of(list []int) *weights {
	part := *w
	part.counts, part.shares = pick(w.counts, list), pick(w.shares, list)
	return &part
}

func pick[T any](items []T, list []int) []T {
	out := make([]T, len(list))
	for i, k := range list {
		out[i] = items[k]
	}
	return out
}

// total returns the weight of the listed subspaces, in units.
func (w *weights) total(list []int) *big.Int {
	sum := new(big.Int)
	for _, k := range list {
		sum.Add(sum, &w.counts[k])
	}
	return sum
}

// weight returns what so many units weigh.
func (w *weights) weight(units *big.Int) *big.Rat {
	return new(big.Rat).Mul(new(big.Rat).SetInt(units), w.unit)
}

// units returns the number of whole units in a weight.
func (w *weights) units(weight *big.Rat) *big.Int {
	ratio := new(big.Rat).Quo(weight, w.unit)
	return new(big.Int).Div(ratio.Num(), ratio.Denom())
}

// unitsInShare returns the number of whole units in so many times the greatest weight.
func (w *weights) unitsInShare(share float64) *big.Int {
	const floatBits = 53
	product := new(big.Float).SetPrec(uint(w.top.BitLen()) + floatBits).SetInt(w.top)
	units, _ := product.Mul(product, big.NewFloat(share)).Int(nil)
	return units
}

// slack returns by how many units a packing that counts as optimal may fall short. Exact weights allow
// none. Rounded ones allow eps, or less if they are small, since no LP in floats could tell ties apart.
func (w *weights) slack(eps float64) *big.Int {
	if w.exact {
		return new(big.Int)
	}
	heaviest, _ := w.weight(w.top).Float64()
	return w.units(new(big.Rat).SetFloat64(eps * min(1, heaviest)))
}

// byDensity returns the listed subspaces by falling weight per dimension.
func (w *weights) byDensity(list, dims []int) []int {
	var left, right big.Int
	return slices.SortedFunc(slices.Values(list), func(j, k int) int {
		left.Mul(&w.counts[k], left.SetInt64(int64(dims[j])))
		right.Mul(&w.counts[j], right.SetInt64(int64(dims[k])))
		return cmp.Or(left.Cmp(&right), j-k)
	})
}

// shortened returns the count of subspace k, scaled down and rounded up if the counts are too long for a quick LP.
func (w *weights) shortened(k int) int {
	const longest = 1 << 20
	if w.top.Cmp(big.NewInt(longest)) <= 0 {
		return int(w.counts[k].Int64())
	}
	return int(math.Ceil(w.shares[k] * longest))
}

func larger(a, b *big.Int) *big.Int {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

func smaller(a, b *big.Int) *big.Int {
	if a.Cmp(b) > 0 {
		return b
	}
	return a
}

func plus(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
