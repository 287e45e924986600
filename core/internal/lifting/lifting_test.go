package lifting

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core/internal/field"
	"hitsub/core/internal/integer"
)

const prime = field.LargestFast

var ring = new(integer.Ring)

func randomRows(count, n int, length uint, rng *rand.Rand) (rows integer.Rows) {
	for range count {
		v := integer.NewVector(n)
		for j := range v {
			v[j].Add(v[j].Lsh(big.NewInt(rng.Int64N(199)-99), length), big.NewInt(rng.Int64N(199)))
		}
		rows = append(rows, v)
	}
	return rows
}

func intersection(a, b integer.Rows) integer.Rows {
	n := len(a[0])
	return ring.Annihilator(slices.Concat(ring.Annihilator(a, n), ring.Annihilator(b, n)), n)
}

func linearize(spans []integer.Rows, subspace integer.Rows) *Step {
	var residues []field.Rows
	for _, span := range spans {
		residues = append(residues, span.Modulo(prime))
	}
	return Linearize(nil, prime, residues, subspace.Modulo(prime), nil)
}

func same(a, b integer.Rows) bool {
	return len(a) == len(b) && len(ring.Reduced(slices.Concat(a, b).Clone())) == len(a)
}

// The steps are sums and intersections, which elimination over Q gives too.
func TestLiftingAgreesWithEliminationOverQ(t *testing.T) {
	const n = 9
	rng := rand.New(rand.NewPCG(1, 1))
	for _, length := range []uint{0, 25, 100} {
		spans := []integer.Rows{randomRows(6, n, length, rng), randomRows(5, n, length, rng), randomRows(1, n, 0, rng), randomRows(5, n, 0, rng)}
		steps := []integer.Rows{
			intersection(spans[0], spans[1]),
			slices.Concat(spans[2], intersection(spans[0], slices.Concat(spans[1], spans[2]))),
		}
		var lifted []*Subspace
		for _, subspace := range steps {
			step := linearize(spans, subspace)
			if !step.Rigid() {
				t.Fatalf("the step of dimension %d can move", len(subspace))
			}
			if length == 100 && step.LiftWithin(nil, spans, 10) != nil {
				t.Fatal("ten digits cannot hold these fractions")
			}
			lifted = append(lifted, step.Lift(nil, spans))
		}
		f, witnesses, ok := Flag(nil, n, spans, lifted)
		if !ok || !same(f.Basis[:2], steps[0]) || !same(f.Basis[:4], steps[1]) {
			t.Fatalf("with entries of %d bits, the flag is wrong", length)
		}
		for j, v := range f.Basis {
			if values := ring.Apply(f.Frame[j:], v); values[0].Sign() == 0 || values[1:].BitLen() > 0 {
				t.Fatalf("the frame is not dual to vector %d", j)
			}
		}
		for k, want := range []int{3, 3, 1, 0} { // the last subspace meets the steps only as it must
			for _, w := range witnesses[k] {
				v := ring.Apply(integer.Transpose(spans[k]), w.Coefficients)
				if want--; v.BitLen() == 0 || ring.Apply(f.Frame[f.Cuts[w.Step+1]:], v).BitLen() > 0 {
					t.Fatalf("a witness of subspace %d lies outside its step", k)
				}
			}
			if want != 0 {
				t.Fatalf("subspace %d has %d witnesses", k, len(witnesses[k]))
			}
		}
		if _, _, ok := Flag(nil, n, spans, []*Subspace{lifted[0], linearize(spans, spans[3]).Lift(nil, spans)}); ok {
			t.Fatal("two steps that are not nested make a flag")
		}
	}
}

func TestACoincidenceModuloThePrimeDoesNotLift(t *testing.T) {
	line := randomRows(1, 3, 0, rand.New(rand.NewPCG(2, 2)))
	for power := range int64(3) {
		near := line.Clone()
		near[0][1].Add(&near[0][1], new(big.Int).Exp(big.NewInt(int64(prime)), big.NewInt(1+3*power), nil))
		if spans := []integer.Rows{line, near}; linearize(spans, line).Lift(nil, spans) != nil {
			t.Errorf("two lines that agree to %d digits are taken for one", 1+3*power)
		}
	}
}

func TestOnlyAStepThatSurvivesEveryMoveIsSmooth(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	spans := []integer.Rows{randomRows(3, 5, 0, rng), randomRows(3, 5, 0, rng)}
	line := intersection(spans[0], spans[1])
	if !linearize(spans, line).Smooth() {
		t.Error("two subspaces of dimension 3 in Q⁵ always meet")
	}
	if third := slices.Concat(line, randomRows(2, 5, 0, rng)); linearize(append(spans, third), line).Smooth() {
		t.Error("three of them need not")
	}
}

func TestAStepThatCanMoveGivesASmallerAndALargerOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	spans := []integer.Rows{randomRows(1, 6, 0, rng), randomRows(3, 6, 0, rng)}
	step := linearize(spans, slices.Concat(spans[0], spans[1][:1]))
	smaller, larger := step.Move(rng)
	residues := func(k int) field.Rows { return spans[k].Modulo(prime) }
	if step.Rigid() || len(smaller) != 1 || prime.Rank(nil, slices.Concat(smaller, residues(0)).Clone()) != 1 ||
		len(larger) != 3 || prime.Rank(nil, slices.Concat(larger, residues(1)).Clone()) != 4 {
		t.Errorf("got %v and %v", smaller, larger)
	}
}
