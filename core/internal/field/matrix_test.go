package field

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// random has many zeros and many entries of p − 1, which make the greatest sums.
func random(p Prime, rows, cols int, rng *rand.Rand) Rows {
	a, kinds := NewRows(rows, cols), 1+rng.IntN(3)
	for _, row := range a {
		for j := range row {
			row[j] = []uint64{uint64(p) - 1, rng.Uint64N(uint64(p)), 0}[rng.IntN(kinds)]
		}
	}
	return a
}

func naiveProduct(p Prime, a, b Rows, cols int) Rows {
	c := NewRows(len(a), cols)
	for i := range c {
		for k, factor := range a[i] {
			for j := range cols {
				c[i][j] = p.Add(c[i][j], p.Mul(factor, b[k][j]))
			}
		}
	}
	return c
}

func TestKernelsMatchTheNaiveProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, p := range primes {
		for _, depth := range []int{1, 3, 4, 5, panelDepth, panelDepth + 1} {
			for _, cols := range []int{1, 3, 4, 7, 16, 21, 65, panelWidth + 2} {
				a, b := random(p, 2, depth, rng), random(p, depth, cols+1, rng).Columns(0, cols)
				want := naiveProduct(p, a, b, cols)
				combined, summed := make([]uint64, cols), make([]uint64, cols+1)
				p.Combine(combined, a[0], b)
				for k, row := range b {
					p.Axpy(a[0][k], row, summed)
				}
				if !reflect.DeepEqual(p.Product(nil, a, b), want) || !slices.Equal(combined, want[0]) ||
					!slices.Equal(summed, append(want[0], 0)) || p.Dot(a[1], b.T()[0]) != want[1][0] {
					t.Fatalf("modulo %d: a product of depth %d and width %d is wrong", p, depth, cols)
				}
			}
		}
	}
}

func TestBlockedEliminationMatchesThePlainKind(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, p := range primes {
		for range 25 {
			rows, cols, inner := 1+rng.IntN(70), 1+rng.IntN(70), 1+rng.IntN(70)
			left, right := random(p, rows, inner, rng), random(p, inner, cols, rng)
			for i, row := range right { // a staircase puts the pivots out of order
				clear(row[:(inner-i)*rng.IntN(2)%cols])
			}
			for _, row := range left {
				clear(row[rng.IntN(inner+1):])
			}
			a := p.Product(nil, left, right)
			want, wantPivots := p.eliminate(a.Clone(), true)
			got, pivots := p.Echelon(nil, a.Clone(), true)
			_, unreduced := p.Echelon(nil, a.Clone(), false)
			if !reflect.DeepEqual(got, want) || !slices.Equal(pivots, wantPivots) || !slices.Equal(unreduced, pivots) {
				t.Fatalf("modulo %d: the echelon form of a %d × %d matrix is wrong", p, rows, cols)
			}
			_, wantRows := p.eliminate(a.T(), false)
			if got, _ := p.Independent(nil, a.Clone()); !slices.Equal(got, wantRows) || p.Rank(nil, a.Clone()) != len(want) {
				t.Fatalf("modulo %d: got the independent rows %v, want %v", p, got, wantRows)
			}
			kernel := p.Annihilator(nil, a, cols)
			if len(kernel) != cols-len(want) || p.Rank(nil, p.Product(nil, kernel, a.T())) != 0 {
				t.Fatalf("modulo %d: the annihilator is wrong", p)
			}
		}
	}
}

func TestInverses(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, p := range primes {
		for n := 1; n < 40; n += 2 {
			a := random(p, n, n, rng)
			inverse, ok := p.Inverse(nil, a)
			if ok != (p.Rank(nil, a.Clone()) == n) || ok && !reflect.DeepEqual(p.Product(nil, a, inverse), Identity(n)) {
				t.Fatalf("modulo %d: the inverse of order %d is wrong", p, n)
			}
		}
	}
}

func BenchmarkRank(b *testing.B) {
	const order = 2000
	for name, p := range map[string]Prime{"2": 2, "31bits": LargestFast, "62bits": Largest} {
		rng, a := rand.New(rand.NewPCG(6, 6)), NewRows(order, order)
		for _, row := range a {
			for j := range row {
				row[j] = rng.Uint64N(uint64(p))
			}
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				p.Rank(nil, a.Clone())
			}
		})
	}
}
