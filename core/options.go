package core

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"hitsub/core/internal/input"
	"hitsub/core/internal/run"
)

// Method chooses the engine.
type Method int

const (
	Auto        Method = iota // the ordinary LP for coordinate subspaces, and otherwise the best engine for the field
	Refine                    // as Auto, but an error over GF(p), which has no scaling
	Subgradient               // the paper's method with its step rule, also for coordinate subspaces
)

type (
	Limits   = run.Limits
	Progress = run.Progress
	Status   = run.Status
)

const (
	Optimal        = run.Optimal
	TimeLimit      = run.TimeLimit
	IterationLimit = run.IterationLimit
	Interrupted    = run.Interrupted
	Stalled        = run.Stalled
)

// DefaultEps is the Eps of callers who do not choose one.
const DefaultEps = 1e-6

// Options configures a solve. Eps must be set; the zero value of every other field is its default.
type Options struct {
	Eps float64 // the additive gap at which a float run stops
	// Tol is the sine that counts as zero in floats. Zero picks one from Precision:
	// 1e-9 for doubles and 1e-4 for singles.
	Tol       float64
	Precision float64 // the relative error of the entries; zero for that of doubles
	Method    Method
	Exact     bool   // work over Q, or over the number field of the entries
	Field     uint64 // work over GF(Field), for a prime or a power of one
	Modulus   uint64 // for a power pᵈ, the irreducible polynomial, with its coefficients as digits in base p
	Seed      uint64 // of the random blow-ups and tie breaks of exact arithmetic
	Vertex    bool   // in exact arithmetic, return a vertex x
	// Sharp sends exact subspaces to the exact engine first, within a budget, though floats are asked for.
	Sharp bool
	// OnlyScalings forbids blow-ups in a float proof, for callers that need the tight subspaces themselves.
	OnlyScalings bool
	Limits
}

// IsExact reports whether the arithmetic is exact.
func (o Options) IsExact() bool { return o.Exact || o.Field != 0 }

// Check returns an error that names the first bad option.
func (o Options) Check() error {
	switch {
	case !(o.Eps > 0) || math.IsInf(o.Eps, 0):
		return fmt.Errorf("eps is %v; it must be positive and finite", o.Eps)
	case o.Tol != 0 && !(1e-15 <= o.Tol && o.Tol <= 0.1):
		return fmt.Errorf("tol is %v; it must lie between 1e-15 and 0.1", o.Tol)
	case !(0 <= o.Precision && o.Precision <= 0.01):
		return fmt.Errorf("precision is %v; it must lie between 0 and 0.01", o.Precision)
	case o.Method < Auto || o.Method > Subgradient:
		return fmt.Errorf("method %d is unknown", o.Method)
	case o.Field != 0 && o.Method == Refine:
		return errors.New("method refine needs real numbers; over a finite field use auto or subgradient")
	case !(o.Seconds >= 0):
		return fmt.Errorf("time_limit is %v; it must not be negative", o.Seconds)
	case o.Iterations < 0 || o.Threads < 0:
		return errors.New("max_iter and threads must not be negative")
	}
	return o.checkField()
}

func (o Options) noise() input.Noise {
	noise := input.Noise{Tol: o.Tol, Precision: max(o.Precision, 0x1p-52), Stated: o.Tol != 0}
	if !noise.Stated {
		// The noise of a well-posed family grows by up to the square root of 1/precision on its way.
		noise.Tol = math.Pow(10, math.Round(0.575*math.Log10(noise.Precision)))
	}
	return noise
}

// Random returns the generator that Seed names.
func (o Options) Random() *rand.Rand { return rand.New(rand.NewPCG(o.Seed, 0x68697473)) }
