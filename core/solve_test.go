package core

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"sync/atomic"
	"testing"
)

// problemOf reads a small problem from any bytes: its dimension, and then for each subspace a width,
// a weight, a capacity and the entries.
func problemOf(data []byte) *Problem {
	next := func(modulus int) (value int) {
		if len(data) > 0 {
			value, data = int(data[0])%modulus, data[1:]
		}
		return value
	}
	p, _ := NewProblem(1 + next(6))
	for len(data) > 0 && p.Len() < 12 {
		width := next(p.n + 1)
		p.Weights.Append(Whole(next(9)))
		p.Capacities.Append(Numbers{Floats: []float64{float64(min(1, next(8)))}})
		entries := make([]int, width*p.n)
		for i := range entries {
			entries[i] = []int{0, 0, 0, 1, 1, -1, 2, 7}[next(8)]
		}
		if err := p.Add([]int{width}, Whole(entries...), false); err != nil {
			panic(err)
		}
	}
	return p
}

// The engines for floats, Q and GF(p) share little, so each is a check on the others.
func FuzzEnginesAgree(f *testing.F) {
	rng := rand.NewChaCha8([32]byte{})
	for i := range 200 {
		data := make([]byte, 2+i)
		rng.Read(data)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p := problemOf(data)
		if p.Len() == 0 {
			return
		}
		var value float64
		for i, o := range []Options{{Exact: true}, {Field: 1<<61 - 1}, {Exact: true, Vertex: true}, {}} {
			o.Eps = 1e-7
			r, err := Solve(p, o)
			if err != nil {
				t.Fatal(err)
			}
			if i == 0 {
				value = r.Upper()
			}
			if r.Status != Optimal || r.Lower() > value || r.Upper() < value || !json.Valid(r.Document()) {
				t.Fatalf("options %+v: %v with bounds %v, and the optimum is %v", o, r.Status, r.Bounds.Floats, value)
			}
		}
	})
}

func largeProblem() *Problem {
	const n = 48
	rng := rand.New(rand.NewPCG(1, 1))
	p, _ := NewProblem(n)
	for range 3 * n {
		entries := make([]int, 3*n)
		for v := range 3 {
			for j := range 1 + rng.IntN(n) {
				entries[v*n+j] = rng.IntN(9) - 4
			}
			entries[v*n] += 9
		}
		p.Weights.Append(Whole(1 + rng.IntN(3)))
		if err := p.Add([]int{3}, Whole(entries...), false); err != nil {
			panic(err)
		}
	}
	return p
}

// hiddenSets returns a weighted set system in a random basis. Its flag has enough blocks for every
// stage to use the threads.
func hiddenSets() *Problem {
	const n = 110
	rng, basis := rand.New(rand.NewPCG(2, 2)), make([]int, n*n)
	for i := range basis {
		basis[i] = rng.IntN(7) - 3
	}
	p, _ := NewProblem(n)
	for range 3 * n {
		var entries []int
		for _, member := range rng.Perm(n)[:2+rng.IntN(3)] {
			entries = append(entries, basis[member*n:][:n]...)
		}
		p.Weights.Append(Whole((1 + rng.IntN(9)) * len(entries) / n))
		if err := p.Add([]int{len(entries) / n}, Whole(entries...), false); err != nil {
			panic(err)
		}
	}
	return p
}

func TestThreadsDoNotChangeTheProof(t *testing.T) {
	for at, p := range []*Problem{largeProblem(), largeProblem(), hiddenSets()} {
		var proofs [2][]byte
		for i := range proofs {
			r, err := Solve(p, Options{Eps: 1e-6, Exact: at == 1, Limits: Limits{Threads: 1 + 3*i}})
			if err != nil || r.Status != Optimal {
				t.Fatal(err, r.Message)
			}
			proofs[i] = r.Proof()
		}
		if !bytes.Equal(proofs[0], proofs[1]) {
			t.Errorf("problem %d: the proofs differ", at)
		}
	}
}

func TestACancelledRunHasValidBounds(t *testing.T) {
	whole, _ := Solve(largeProblem(), Options{Eps: 1e-6})
	cancel := new(atomic.Bool)
	cancel.Store(true)
	for _, o := range []Options{{}, {Method: Subgradient}, {Exact: true}, {Field: 101}} {
		o.Eps, o.Cancel = 1e-6, cancel
		r, err := Solve(largeProblem(), o)
		if err != nil || r.Status != Interrupted || r.Lower() > whole.Upper() || r.Upper() < whole.Lower() {
			t.Errorf("options %+v: %v, %s", o, err, r.Message)
		}
	}
}

func FuzzParseNumbers(f *testing.F) {
	for _, text := range []string{"1 -2/3 0.6 1e-40", "010/08", "1/0", "1e99999", "0x10", "1_0", ".", "+.5E+3", "٣"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		numbers, err := ParseNumbers(text)
		for i := 0; err == nil && i < numbers.Len(); i++ {
			if back, err := ParseNumbers(string(numbers.AppendText(nil, i))); err != nil || back.Exact[0].Cmp(numbers.Exact[i]) != 0 {
				t.Fatalf("number %d of %q does not read back: %v", i, text, err)
			}
		}
	})
}

func TestLeadingZerosAreDecimal(t *testing.T) {
	if numbers, err := ParseNumbers("010/08 0123456789012345678901"); err != nil || numbers.Floats[0] != 1.25 || numbers.Floats[1] != 123456789012345678901 {
		t.Error(numbers, err)
	}
}
