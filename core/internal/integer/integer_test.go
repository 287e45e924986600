package integer

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/field"
)

var testedPrimes = []field.Prime{0, 2, 3, field.LargestFast}

// sparseRows has many zeros, so that its rows often depend on each other.
func sparseRows(p field.Prime, count, n int, rng *rand.Rand) (rows Rows) {
	for range count {
		v := NewVector(n)
		for j := range v {
			if v[j].SetInt64((rng.Int64N(9) - 4) * rng.Int64N(2)); p != 0 {
				v[j].Mod(&v[j], big.NewInt(int64(p)))
			}
		}
		rows = append(rows, v)
	}
	return rows
}

// naiveRank eliminates by cross-multiplication, and lets the entries grow.
func naiveRank(p field.Prime, lists ...Rows) (rank int) {
	rows := slices.Concat(lists...).Clone()
	for i, pivot := range rows {
		lead := pivot.Lead()
		if lead == len(pivot) {
			continue
		}
		rank++
		for _, v := range rows[i+1:] {
			factor := new(big.Int).Set(&v[lead])
			for j := range v {
				if v[j].Sub(v[j].Mul(&v[j], &pivot[lead]), new(big.Int).Mul(factor, &pivot[j])); p != 0 {
					v[j].Mod(&v[j], big.NewInt(int64(p)))
				}
			}
		}
	}
	return rank
}

func TestSpansHaveTheNaiveRanks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		p, n := testedPrimes[trial%len(testedPrimes)], 1+rng.IntN(6)
		z, rows := &Ring{Prime: p}, sparseRows(p, 1+rng.IntN(6), n, rng)
		rank := naiveRank(p, rows)
		for _, basis := range []Rows{z.Independent(rows), z.Reduced(rows.Clone())} {
			if len(basis) != rank || naiveRank(p, basis) != rank || naiveRank(p, basis, rows) != rank {
				t.Fatalf("modulo %d: %v is no basis of %v", p, basis, rows)
			}
		}
		covectors := z.Annihilator(rows, n)
		if naiveRank(p, covectors) != n-rank || slices.ContainsFunc(rows, func(v Vector) bool { return z.Apply(covectors, v).BitLen() > 0 }) {
			t.Fatalf("modulo %d: %v is not the annihilator of %v", p, covectors, rows)
		}
	}
}

func TestGradingMatchesTheDimensionFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 200 {
		p, n := testedPrimes[trial%len(testedPrimes)], 2+rng.IntN(5)
		z := &Ring{Prime: p}
		f := z.FlagOf(n, z.Independent(sparseRows(p, n, n, rng)), []int{1 + rng.IntN(n), 1 + rng.IntN(n)})
		span, canonical := z.Independent(sparseRows(p, 3, n, rng)), z.Canonical(f)
		for i, meets := range z.Meets([]Rows{span}, f) {
			d := f.Cuts[i+1]
			if want := len(span) + d - naiveRank(p, span, f.Basis[:d]); meets[0] != want {
				t.Fatalf("modulo %d: %v meets %v in dimension %d, not %d", p, span, f.Basis[:d], want, meets[0])
			}
			if naiveRank(p, canonical[:d]) != d || naiveRank(p, canonical[:d], f.Basis[:d]) != d {
				t.Fatalf("modulo %d: the canonical basis spans another flag", p)
			}
		}
	}
}

func TestFractionsComeBackFromTheirResidues(t *testing.T) {
	rng, modulus := rand.New(rand.NewPCG(3, 3)), new(big.Int).Exp(big.NewInt(int64(field.LargestFast)), big.NewInt(4), nil)
	for range 50 {
		guess, denominator := new(Ring).NewReconstruction(modulus), big.NewInt(1+rng.Int64N(1<<30))
		wanted, residues := make([]*big.Rat, 4), NewVector(4)
		for i := range wanted {
			wanted[i] = new(big.Rat).SetFrac(big.NewInt(rng.Int64N(1<<40)-1<<39), denominator)
			residues[i].Mod(residues[i].Mul(wanted[i].Num(), new(big.Int).ModInverse(wanted[i].Denom(), modulus)), modulus)
			if !guess.Include(&residues[i]) {
				t.Fatalf("%v is not found", wanted[i])
			}
		}
		for i, want := range wanted {
			if guess.Numerator(&residues[i]); new(big.Rat).SetFrac(&residues[i], guess.Denominator).Cmp(want) != 0 {
				t.Fatalf("got %v/%v, want %v", &residues[i], guess.Denominator, want)
			}
		}
	}
}

func TestDotAgreesWithPlainProducts(t *testing.T) {
	rng, z := rand.New(rand.NewPCG(9, 9)), new(Ring)
	entry := func(out *big.Int, words int) {
		// Words of all ones make every carry happen.
		for range rng.IntN(words + 1) {
			out.Add(out.Lsh(out, 64), new(big.Int).SetUint64(rng.Uint64()|-rng.Uint64N(2)))
		}
		if rng.IntN(3) == 0 {
			out.Neg(out)
		}
	}
	for trial := range 500 {
		v, w, want := NewVector(trial%20), NewVector(trial%20), new(big.Int)
		for i := range v {
			entry(&v[i], 1+trial%(2*shortWords))
			entry(&w[i], 1+trial%17)
			want.Add(want, new(big.Int).Mul(&v[i], &w[i]))
		}
		if got := z.Dot(big.NewInt(5), v, w); got.Cmp(want) != 0 {
			t.Fatalf("%v·%v is %v, not %v", v, w, want, got)
		}
	}
}
