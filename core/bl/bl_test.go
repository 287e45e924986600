package bl

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"hitsub/core"
	"hitsub/core/internal/dense"
	"hitsub/core/internal/field"
	"hitsub/core/internal/polyhedron"
	"hitsub/core/internal/run"
)

var defaults = core.Options{Eps: core.DefaultEps}

// mapsOf returns real maps of one rank, from their entries times a factor.
func mapsOf(t testing.TB, n, rank int, factor float64, entries ...float64) *core.Problem {
	t.Helper()
	scaled := make([]float64, len(entries))
	dense.ScaleTo(scaled, factor, entries)
	maps, _ := core.NewProblem(n)
	if err := maps.Add(slices.Repeat([]int{rank}, len(entries)/n/rank), core.Numbers{Floats: scaled}, false); err != nil {
		t.Fatal(err)
	}
	return maps
}

func young(t testing.TB, factor float64) *core.Problem {
	return mapsOf(t, 2, 1, factor, 1, 0, 1, -1, 0, 1)
}

// signs returns entries among −1, 0 and 1.
func signs(count int, seed uint64) []float64 {
	rng, entries := rand.New(rand.NewPCG(seed, 0)), make([]float64, count)
	for i := range entries {
		entries[i] = float64(rng.IntN(3) - 1)
	}
	return entries
}

func numbers(t testing.TB, text string) core.Numbers {
	t.Helper()
	list, err := core.ParseNumbers(text)
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func TestMembershipForYoungsInequality(t *testing.T) {
	for exponents, want := range map[string]Verdict{
		"2/3 2/3 2/3": Yes, "1 1 0": Yes, "3/2 1/4 1/4": No, "1/2 1/2 1/2": No,
		"0.999999999999 0.5 0.500000000001": Yes, "1.000000000001 0.5 0.499999999999": No,
	} {
		u := numbers(t, exponents)
		m, err := Member(young(t, 1), u, defaults)
		if err != nil || m.Member != want {
			t.Fatalf("%s: %+v, %v", exponents, m, err)
		}
		if w := m.Witness; w != nil && excess(w.Coefficients, u.Values(), w.Size).Sign() >= 0 {
			t.Errorf("%s: the witness %v is not violated", exponents, w.Coefficients)
		}
	}
}

// The maps are a direct sum, so that their polytope has a second equation, which may fail in either direction.
func TestTheFacetsSettleAStall(t *testing.T) {
	r := run.New(run.Limits{})
	defer r.End()
	lines := []float64{1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1}
	planes := []float64{1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1}
	for _, c := range []struct {
		rank      int
		entries   []float64
		exponents string
		want      Verdict
	}{
		{1, lines, "1 0.00000000001 0.99999999999 1", Yes},
		{1, lines, "0.5 0.50000000001 1 0.99999999999", No},
		{1, lines, "0.5 0.49999999999 1 1.00000000001", No},
		{2, planes, "1/3 1/3 1/3 1/2", Yes},
		{2, planes, "0.25 0.25 0.50000000001 0.49999999999", No},
		{2, planes, "0.25 0.25 0.49999999999 0.50000000001", No},
	} {
		for _, factor := range []float64{1, math.Pi} {
			d, _ := newDatum(r, mapsOf(t, 3, c.rank, factor, c.entries...), defaults)
			m, u := &Membership{Outcome: core.Outcome{Status: core.Stalled}, Member: Undecided}, numbers(t, c.exponents)
			if d.settle(r, m, u, defaults); m.Member != c.want || m.Status != core.Optimal {
				t.Fatalf("%s, times %v: %+v", c.exponents, factor, m)
			}
			if w := m.Witness; c.want == No && excess(w.Coefficients, u.Values(), w.Size).Sign() >= 0 {
				t.Errorf("%s: the witness %v is not violated", c.exponents, w.Coefficients)
			}
		}
	}
}

func TestFoundExponentsMeetTheScalingCondition(t *testing.T) {
	e, err := FindExponents(young(t, math.Pi), defaults)
	if u := e.Point.Floats; err != nil || e.Exists != Yes || math.Abs(u[0]+u[1]+u[2]-2) > 1e-14 || slices.Max(u) > 1 {
		t.Errorf("%+v, %v", e, err)
	}
}

// Beckner's constant is the root of Π (1 − u)^(1 − u) / u^u. It is attained just if each u is below 1.
func TestYoungsConstantInEachArithmetic(t *testing.T) {
	r := run.New(run.Limits{})
	defer r.End()
	for exponents, attained := range map[string]bool{"2/3 2/3 2/3": true, "1/2 3/5 9/10": true, "1 1/4 3/4": false} {
		u, want := numbers(t, exponents), 0.0
		for _, exponent := range u.Floats {
			want += math.Log(math.Pow(1-exponent, 1-exponent)/math.Pow(exponent, exponent)) / 2
		}
		for _, factor := range []float64{1, math.Pi} {
			c, err := FindConstant(young(t, factor), u, defaults)
			if err != nil || !(math.Abs(c.LogValue+2*math.Log(factor)-want) < accuracy) ||
				(c.Gaussians != nil) != attained || (c.Transform != nil) != attained {
				t.Errorf("%s, times %v: %+v, %v", exponents, factor, c, err)
			}
		}
		d, _ := newDatum(r, young(t, 1), defaults)
		long := precisely(r, d, u.Floats)
		if !long.found || math.Abs(long.logValue-want) > accuracy || long.attained != attained {
			t.Errorf("%s in long floats: %+v", exponents, long)
		}
		if attained && !(d.anisotropy(r, long.transform, u.Floats) < 1e-9) {
			t.Errorf("%s in long floats: the transform is %v", exponents, long.transform.Data)
		}
		if verdict := d.attains(r, u.Values(), defaults); verdict == Undecided || (verdict == Yes) != attained {
			t.Errorf("%s: the exact verdict is %v", exponents, verdict)
		}
	}
}

func TestSymmetricRootRecoversAPlantedOne(t *testing.T) {
	want := dense.Mat{Rows: 2, Cols: 2, Stride: 2, Data: []float64{5, 2, 2, 1}}
	for _, turn := range [][]float64{{3, 4, -4, 3}, {1, 0, 0, 1, 1, 1, 1, -1}} {
		a := dense.Product(nil, dense.Mat{Rows: len(turn) / 2, Cols: 2, Stride: 2, Data: turn}, want)
		got := symmetricRoot(nil, a)
		if dense.Axpy(-1, want.Data, got.Data); !(got.Norm() < 1e-13) {
			t.Errorf("the error is %v", got.Data)
		}
	}
}

func TestUnround(t *testing.T) {
	for _, c := range []struct {
		factor float64
		row    []float64
		ratio  *big.Rat // of the two entries
	}{
		{0.1, []float64{3, -7}, big.NewRat(-3, 7)},
		{1e-30, []float64{123456789, 987654323}, big.NewRat(123456789, 987654323)},
		{1.0 / 3, []float64{0, 1}, new(big.Rat)},
		{math.Pi, []float64{-355, 113}, big.NewRat(-355, 113)},
		{1, []float64{math.Pi, math.E}, nil},
		{1, []float64{0.1 + 1e-14, 0.7}, nil},
	} {
		maps := mapsOf(t, 2, 1, c.factor, c.row...)
		meant := unround(maps, defaults)
		if (meant == nil) != (c.ratio == nil) {
			t.Fatalf("%v: %v", c, meant)
		} else if meant == nil {
			continue
		}
		row := meant.Vectors(0)
		if new(big.Rat).Quo(row.Exact[0], row.Exact[1]).Cmp(c.ratio) != 0 || math.Abs(row.Floats[1]/(c.factor*c.row[1])-1) > 1e-15 {
			t.Errorf("%v: %v", c, row.Exact)
		}
		if unround(maps, core.Options{Tol: 1e-6}) != nil {
			t.Errorf("%v: noisy maps were read as exact", c)
		}
	}
}

// counted is a screen that keeps count of its verdicts.
type counted struct {
	screen
	verdicts map[Verdict]int
}

func (c counted) decide(point polyhedron.Point) (Verdict, *Inequality) {
	verdict, cut := c.screen.decide(point)
	c.verdicts[verdict]++
	return verdict, cut
}

func TestEachScreenAgreesWithThePackingLP(t *testing.T) {
	r := run.New(run.Limits{})
	defer r.End()
	for name, o := range map[string]core.Options{"floats": {}, "Q": {Exact: true}, "GF(3)": {Exact: true, Field: 3}} {
		factor := 1.0
		if o.Eps = core.DefaultEps; !o.Exact {
			factor = math.Pi
		}
		d, err := newDatum(r, mapsOf(t, 5, 2, factor, signs(6*2*5, 1)...), o)
		if err != nil {
			t.Fatal(err)
		}
		quick := counted{d.newScreen(r, o), map[Verdict]int{}}
		got, _ := (&search{d, r, o, 1000, quick}).walk()
		want, _ := (&search{d, r, o, 1000, noScreen{}}).walk()
		if got.Status != core.Optimal || !slices.Equal(got.Vertices.Floats, want.Vertices.Floats) || len(got.Inequalities) != len(want.Inequalities) {
			t.Errorf("%s: %d vertices, not %d", name, got.Vertices.Rows, want.Vertices.Rows)
		}
		if v := quick.verdicts; v[Yes] == 0 || v[No] <= v[Undecided] {
			t.Errorf("%s: the verdicts were %v", name, v)
		}
	}
}

// Modulo the prime of the screen, the first two lines are one.
func TestAnUnluckyPrimeLosesNoBasis(t *testing.T) {
	prime := field.Random(defaults.Random(), field.Limit)
	maps, _ := core.NewProblem(2)
	if err := maps.Add([]int{1, 1, 1}, numbers(t, fmt.Sprint("1 0 1 ", uint64(prime), " 0 1")), false); err != nil {
		t.Fatal(err)
	}
	r, o := run.New(run.Limits{}), core.Options{Eps: core.DefaultEps, Exact: true}
	defer r.End()
	d, _ := newDatum(r, maps, o)
	if (&search{d, r, o, 10, d.newScreen(r, o)}).listBases() != nil {
		t.Error("the false coincidence went unseen")
	}
	if p, err := FindPolytope(maps, 10, defaults); err != nil || p.Status != core.Optimal || p.Vertices.Rows != 3 {
		t.Errorf("%+v, %v", p, err)
	}
}

func BenchmarkPolytope(b *testing.B) {
	for _, shape := range [][3]int{{16, 1, 5}, {10, 3, 8}, {12, 4, 5}} {
		entries := signs(shape[0]*shape[1]*shape[2], 1)
		for i := 0; i < len(entries); i += shape[2] {
			entries[i+i/shape[2]%shape[1]] += 5 // for full rank
		}
		maps := mapsOf(b, shape[2], shape[1], 1, entries...)
		b.Run(fmt.Sprint(shape), func(b *testing.B) {
			for b.Loop() {
				if _, err := FindPolytope(maps, DefaultMaxVertices, defaults); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
