package dense

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fence is a page of floats between two pages that may not be touched.
type fence []float64

func newFence(t *testing.T) fence {
	page := os.Getpagesize()
	pages, err := unix.Mmap(-1, 0, 3*page, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err == nil {
		err = unix.Mprotect(pages[page:2*page], unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(pages) })
	return unsafe.Slice((*float64)(unsafe.Pointer(&pages[page])), page/8)
}

// against returns n small whole numbers at one end of the page. No order of summing them rounds.
func (f fence) against(rng *rand.Rand, end bool, n int) []float64 {
	x := f[:n]
	if end {
		x = f[len(f)-n:]
	}
	for i := range x {
		x[i] = float64(rng.IntN(199) - 99)
	}
	return x
}

func TestKernelsTouchNothingBeyondTheirArguments(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	first, second, third := newFence(t), newFence(t), newFence(t)
	for _, end := range []bool{false, true} {
		for range 2000 {
			rows, cols, depth := 1+rng.IntN(14), 1+rng.IntN(stripCols), 1+rng.IntN(5)
			fast := tiles{
				a: first.against(rng, end, rows*depth), b: second.against(rng, end, depth*cols), c: third.against(rng, end, rows*cols),
				aRow: depth, aCol: 1, bRow: cols, cRow: cols, rows: rows, cols: cols, depth: depth, alpha: 3, beta: float64(rng.IntN(3)),
			}
			if rng.IntN(2) == 0 {
				fast.aRow, fast.aCol = 1, rows
			}
			if fast.beta == 0 {
				fast.c[rng.IntN(rows*cols)] = math.NaN()
			}
			want := slices.Clone(fast.c)
			for j := range cols {
				column := fast
				column.b, column.c, column.cols = fast.b[j:], want[j:], 1
				stripGo(&column)
			}
			if strip(&fast); !slices.Equal(fast.c, want) {
				t.Fatalf("strip of %d × %d × %d: got %v, want %v", rows, depth, cols, fast.c, want)
			}
		}
		for n := range 70 {
			x, y := first.against(rng, end, n), second.against(rng, end, n)
			u, v := slices.Clone(x), slices.Clone(y)
			axpy(3, x, y)
			axpyGo(3, u, v)
			rotate(x, y, 2, 5)
			rotateGo(u, v, 2, 5)
			scaleTo(x, 7, x)
			scaleToGo(u, 7, u)
			if !slices.Equal(x, u) || !slices.Equal(y, v) || dot(x, y) != dotGo(u, v) {
				t.Fatalf("length %d: got %v and %v, want %v and %v", n, x, y, u, v)
			}
		}
	}
}

// singlesAgainst is against for singles.
func (f fence) singlesAgainst(rng *rand.Rand, end bool, n int) []float32 {
	x := unsafe.Slice((*float32)(unsafe.Pointer(&f[0])), 2*len(f))
	if end {
		x = x[len(x)-n:]
	}
	for i := range n {
		x[i] = float32(rng.IntN(199) - 99)
	}
	return x[:n]
}

func TestSingleKernelsTouchNothingBeyondTheirArguments(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	first, second, third := newFence(t), newFence(t), newFence(t)
	for _, end := range []bool{false, true} {
		for range 2000 {
			rows, cols, depth := 1+rng.IntN(14), 1+rng.IntN(stripWidth[float32]()), 1+rng.IntN(5)
			fast := strips[float32]{
				a: first.singlesAgainst(rng, end, rows*depth), b: second.singlesAgainst(rng, end, depth*cols), c: third.singlesAgainst(rng, end, rows*cols),
				aRow: depth, aCol: 1, bRow: cols, cRow: cols, rows: rows, cols: cols, depth: depth, alpha: 3, beta: float32(rng.IntN(3)),
			}
			if fast.beta == 0 {
				fast.c[rng.IntN(rows*cols)] = float32(math.NaN())
			}
			plain := fast
			plain.c = slices.Clone(fast.c)
			plainStrip(&plain)
			if fast.run(); !slices.Equal(fast.c, plain.c) {
				t.Fatalf("strip of %d × %d × %d: got %v, want %v", rows, depth, cols, fast.c, plain.c)
			}
		}
		for n := range 70 {
			x, y, doubles := first.singlesAgainst(rng, end, n), second.singlesAgainst(rng, end, n), third.against(rng, end, n)
			if got, want := dotAny(x, y), float64(plainDot(x, y)); got != want {
				t.Fatalf("length %d: the inner product is %v, not %v", n, got, want)
			}
			want := make([]float32, n)
			plainScale(want, 30, x)
			scaleAny(doubles, 2, x)
			scaleAny(y, 3, doubles)
			if scaleAny(x, 5, y); !slices.Equal(x, want) {
				t.Fatalf("length %d: got %v, want %v", n, x, want)
			}
		}
	}
}
