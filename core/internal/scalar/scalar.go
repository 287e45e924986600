// Package scalar gives finite fields and floats one interface, so that an elimination is written once
// for all of them.
package scalar

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

// Element is a number of some Field. In every field, 0 stands for zero and 1 for one.
type Element interface{ uint64 | complex128 }

// Field is the arithmetic of elements.
type Field[E Element] interface {
	Add(a, b E) E
	Neg(a E) E
	Mul(a, b E) E
	Inv(a E) E
	// Axpy adds a·x to the start of y.
	Axpy(a E, x, y []E)
	// Random returns a nonzero element, of size 1.
	Random(rng *rand.Rand) E
	// Largest returns the place and the size of a largest entry. In a finite field, every nonzero
	// element has size 1. The size of an empty vector is 0.
	Largest(v []E) (at int, size float64)
	// IsZero decides whether a pivot of that size counts as zero.
	IsZero(size float64) bool
	// IsFinite reports whether the field is finite, so that any nonzero pivot is as good as another.
	IsFinite() bool
}

// Floats is the complex numbers, with the reals among them. It remembers its closest decisions, so it
// serves one goroutine.
type Floats struct {
	Tol     float64 // the greatest size that counts as zero
	Dropped float64 // the greatest size that has counted as zero
	Kept    float64 // the least size that has not
}

// NewFloats returns the arithmetic with a tolerance.
func NewFloats(tol float64) *Floats { return &Floats{Tol: tol, Kept: math.Inf(1)} }

func (*Floats) Add(a, b complex128) complex128 { return a + b }
func (*Floats) Neg(a complex128) complex128    { return -a }
func (*Floats) Mul(a, b complex128) complex128 { return a * b }
func (*Floats) Inv(a complex128) complex128    { return 1 / a }
func (*Floats) IsFinite() bool                 { return false }

func (*Floats) Axpy(a complex128, x, y []complex128) {
	if a == 0 {
		return
	}
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

func (*Floats) Random(rng *rand.Rand) complex128 { return cmplx.Rect(1, 2*math.Pi*rng.Float64()) }

func (*Floats) Largest(v []complex128) (at int, size float64) {
	for i, a := range v {
		if square := real(a)*real(a) + imag(a)*imag(a); square > size {
			at, size = i, square
		}
	}
	return at, math.Sqrt(size)
}

func (f *Floats) IsZero(size float64) bool {
	if size > f.Tol {
		f.Kept = min(f.Kept, size)
		return false
	}
	f.Dropped = max(f.Dropped, size)
	return true
}
