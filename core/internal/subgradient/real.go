package subgradient

import (
	"math"
	"slices"

	"hitsub/core/internal/dense"
	"hitsub/core/internal/flag"
	"hitsub/core/internal/prove"
	"hitsub/core/internal/run"
)

// realFlag is a Flag in floating point. It keeps an orthonormal basis, and the aligned vectors apart.
type realFlag struct {
	flag.Flag
	family  flag.Family
	tol     float64
	aligned dense.Mat // in the coordinates of the basis
	jumps   []int
}

func newRealFlag(family flag.Family, basis dense.Mat, tol float64) *realFlag {
	n := basis.Rows
	f := &realFlag{flag.Flag{Basis: basis, Cuts: make([]int, n+1)}, family, tol, dense.New(n, n), make([]int, n)}
	for i := range f.Cuts {
		f.Cuts[i] = i
	}
	return f
}

func (f *realFlag) Align(k int) []int {
	span := f.family.Span(k)
	f.aligned.Rows, f.jumps = span.Rows, f.jumps[:span.Rows]
	for i := range span.Rows {
		for j := range f.Basis.Rows {
			f.aligned.Row(i)[j] = dense.Dot(span.Row(i), f.Basis.Row(j))
		}
	}
	flag.Adapt(f.aligned, f.jumps, f.Cuts, f.tol)
	return f.jumps
}

// Raise rotates neighbouring axes until the vector has no part after its new position.
func (f *realFlag) Raise(i, from, to int) {
	for j := from; j > to; j-- {
		v := f.aligned.Row(i)
		length := math.Hypot(v[j-1], v[j])
		if length == 0 {
			continue
		}
		cos, sin := v[j-1]/length, v[j]/length
		dense.Rotate(f.Basis.Row(j-1), f.Basis.Row(j), cos, sin)
		for later := i; later < f.aligned.Rows; later++ {
			w := f.aligned.Row(later)
			w[j-1], w[j] = cos*w[j-1]+sin*w[j], cos*w[j]-sin*w[j-1]
		}
	}
}

const (
	firstCheckpoint = 8
	// A run is stalled once it has done this many sweeps, and the last seven eighths of them have
	// not cut the gap by a tenth. The paper's rate would have cut it by more than half.
	minSweeps = 2048
)

// Solve runs the method in floating point with the paper's step rule. Whenever the number of sweeps
// has doubled, it proves bounds from the best flag since the last such checkpoint.
func Solve(r *run.Run, p prove.Problem) (prove.Answer, run.Status) {
	n, engine := p.Family.Vectors.Cols, prove.New(r, p)
	current := newRealFlag(p.Family, dense.Identity(n), p.Tol)
	method := New(current, n, p.Weights, p.Caps)
	certify := func(basis dense.Mat, prices []float64) bool {
		f := newRealFlag(p.Family, basis.Clone(), p.Tol)
		copied := New(f, n, p.Weights, p.Caps)
		copy(copied.P, prices)
		copied.Recover(r)
		return engine.Certify(f.Flag)
	}
	return engine.Conclude(run.Guard(func() run.Status {
		least, gap, gapSince := math.Inf(1), math.Inf(1), 0
		var basis dense.Mat
		var prices []float64
		for i, checkpoint := 0, firstCheckpoint; ; i++ {
			r.Next()
			method.Sweep(r, method.PaperStep(i))
			dense.OrthonormalizeRows(current.Basis)
			if f := method.Value(r); f < least {
				least, basis, prices = f, current.Basis.Clone(), slices.Clone(method.P)
			}
			if i+1 < checkpoint && r.Left() > 0 {
				continue
			}
			if certify(basis, prices) {
				return run.Optimal
			}
			if engine.Gap() < 0.9*gap {
				gap, gapSince = engine.Gap(), i+1
			} else if i+1 >= max(minSweeps, 8*gapSince) && r.Left() > 0 {
				return run.Stalled
			}
			least, checkpoint = math.Inf(1), 2*checkpoint
		}
	}))
}
