package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hitsub/core/internal/run"
)

// padded returns a random matrix inside a larger one, whose margin a kernel must leave alone.
func padded(rng *rand.Rand, rows, cols int) Mat {
	a := New(rows+1, cols+3)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	return Mat{rows, cols, a.Stride, a.Data}
}

func distance(a, b Mat) float64 { return floats.Distance(a.Clone().Data, b.Clone().Data, math.Inf(1)) }

func TestKernelsMatchTheirGoTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	same := func(name string, got, want []float64) {
		t.Helper()
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Fatalf("%s: got %v, want %v", name, got, want)
		}
	}
	for rows := 1; rows <= 14; rows++ {
		for cols := 1; cols <= tileCols; cols++ {
			for _, beta := range []float64{0, 1, -0.5} {
				a, b, c := padded(rng, rows, 5), padded(rng, 5, cols), padded(rng, rows, cols)
				fast := tiles{a.Data, b.Data, c.Data, a.Stride, 1, b.Stride, c.Stride, rows, cols, 5, 1.5, beta}
				plain := fast
				plain.c = slices.Clone(c.Data)
				strip(&fast)
				stripGo(&plain)
				same("strip", fast.c, plain.c)
			}
		}
	}
	for squares := 1; squares <= 3; squares++ {
		in, out := padded(rng, 4*squares, 4), padded(rng, 4, 4*squares)
		plain := slices.Clone(out.Data)
		transpose(out.Data, in.Data, out.Stride, in.Stride, squares)
		transposeGo(plain, in.Data, out.Stride, in.Stride, squares)
		same("transpose", out.Data, plain)
	}
	for n := range 40 {
		x, y := padded(rng, 1, n).Data, padded(rng, 1, n).Data
		u, v := slices.Clone(x), slices.Clone(y)
		same("dot", []float64{Dot(x[:n], y)}, []float64{dotGo(u[:n], v)})
		Axpy(0.3, x[:n], y)
		axpyGo(0.3, u[:n], v)
		same("axpy", y, v)
		Rotate(x[:n], y, 0.6, 0.8)
		rotateGo(u[:n], v, 0.6, 0.8)
		same("rotate", append(x, y...), append(u, v...))
		ScaleTo(y, 0.7, x[:n])
		scaleToGo(v, 0.7, u[:n])
		same("scale", y, v)
	}
}

func TestProductsMatchGonumOnAnyNumberOfThreads(t *testing.T) {
	rng, threads := rand.New(rand.NewPCG(2, 2)), run.New(run.Limits{})
	defer threads.End()
	for _, shape := range [][3]int{{1, 1, 1}, {7, 9, 13}, {97, 257, 50}, {95, 255, 17}, {200, 600, 64}, {2, 1, manyCols}, {199, 515, manyCols + 3}} {
		a, b := padded(rng, shape[0], shape[1]), padded(rng, shape[1], shape[2])
		var want mat.Dense
		want.Mul(mat.NewDense(a.Rows, a.Cols, a.Clone().Data), mat.NewDense(b.Rows, b.Cols, b.Clone().Data))
		serial, parallel := Product(nil, a, b), New(a.Rows, b.Cols)
		MulT(threads, parallel, 1, a.T(), b, 0)
		if !floats.EqualApprox(serial.Data, want.RawMatrix().Data, 1e-11) || !slices.Equal(serial.Data, parallel.Data) {
			t.Errorf("shape %v: wrong product", shape)
		}
	}
}

func TestGramsAndTransposesOnAnyNumberOfThreads(t *testing.T) {
	rng, threads := rand.New(rand.NewPCG(7, 7)), run.New(run.Limits{})
	defer threads.End()
	for _, shape := range [][2]int{{1, 1}, {3, 8}, {9, 25}, {70, 47}, {300, 49}, {257, 203}} {
		a, transposed := padded(rng, shape[0], shape[1]), padded(rng, shape[1], shape[0])
		want := mat.NewDense(a.Rows, a.Cols, a.Clone().Data)
		margin := transposed.Data[transposed.Cols]
		transposed.CopyT(threads, a)
		if !mat.Equal(mat.NewDense(a.Cols, a.Rows, transposed.Clone().Data), want.T()) || transposed.Data[transposed.Cols] != margin {
			t.Errorf("shape %v: wrong transpose", shape)
		}
		if !slices.Equal(Gram(threads, a).Data, Product(nil, transposed, a).Data) {
			t.Errorf("shape %v: wrong Gram matrix", shape)
		}
	}
}

func TestMulRunsReportsEachRunOnceItIsReady(t *testing.T) {
	rng, threads := rand.New(rand.NewPCG(8, 8)), run.New(run.Limits{})
	defer threads.End()
	start := []int{0, 0, 1, 5, 200, 201, 290, 299, 400}
	a, b, c := padded(rng, 400, 90), Lower(padded(rng, 90, 90)), New(400, 90)
	MulRuns(threads, c, a, b, start, 0, func(k int) { c.Band(start[k], start[k+1]).Scale(2) })
	want := Product(nil, a, b)
	if want.Scale(2); distance(c, want) != 0 {
		t.Error("a run was skipped, repeated or reported early")
	}
}

func TestCholeskySolvesAndInverts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{1, 5, panel - 1, panel, panel + 1, 2*panel + 3, 11 * panel} {
		a, want := Gram(nil, padded(rng, 2*n, n)), padded(rng, 1, n)
		x, l := Product(nil, want, a), a.Clone()
		if !Cholesky(nil, l, 0) {
			t.Fatalf("n=%d: not definite", n)
		}
		Solve(l, x.Data)
		if distance(x, want) > 1e-10 || distance(Product(nil, Inverse(nil, l), Upper(l)), Identity(n)) > 1e-12 {
			t.Errorf("n=%d: wrong solution or inverse", n)
		}
	}
	if Cholesky(nil, Gram(nil, padded(rng, 2, 3)), 1e-12) {
		t.Error("a singular matrix passed as definite")
	}
}

func TestJacobiFindsAPlantedSpectrum(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	const n = 70
	a := Complete(nil, padded(rng, 5, n))
	for i := range n {
		Scale(math.Pow(1.25, float64(i)), a.Row(i))
	}
	a = Product(nil, Complete(nil, padded(rng, n, n)), a)
	for name, values := range map[string][]float64{"Jacobi": Jacobi(nil, a.Clone(), n, 1e-14), "SingularRows": SingularRows(nil, a, 1e-14)} {
		for i, got := range values {
			if want := math.Pow(1.25, float64(i)); math.Abs(got/want-1) > 1e-8 {
				t.Errorf("%s, singular value %d: got %g, want %g", name, i, got, want)
			}
		}
	}
}

func TestEigenvectorsOfAPlantedSpectrum(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 13))
	for _, n := range []int{1, 2, 3, 20, 75} {
		root := Complete(nil, padded(rng, n, n))
		for i := range n {
			Scale(float64((i+2)/3), root.Row(i)) // one eigenvalue is zero, and the others repeat
		}
		a, top := Gram(nil, root), math.Pow(float64((n+1)/3), 2)
		if got := LargestEigenvalue(a.Clone()); !(math.Abs(got-top) <= 1e-13*top) {
			t.Errorf("n = %d: the largest eigenvalue is %v, not %v", n, got, top)
		}
		vectors := Eigenvectors(nil, a.Clone())
		turned := Product(nil, Product(nil, vectors, a), vectors.T())
		for i := range n {
			turned.Row(i)[i] = 0
		}
		if !(turned.Norm() <= 1e-13*top) || distance(Gram(nil, vectors), Identity(n)) > 1e-13 {
			t.Errorf("n = %d: %g is left off the diagonal, or the vectors are skew", n, turned.Norm())
		}
	}
	if got := LargestEigenvalue(Mat{2, 2, 2, []float64{1, math.NaN(), math.NaN(), 1}}); !math.IsInf(got, 1) {
		t.Errorf("a matrix with NaN has the bound %v", got)
	}
}

func TestOrthonormalizeKeepsThePrefixesOfNearlyDependentRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 14))
	for _, n := range []int{5, 2 * orthoPanel, 2*orthoPanel + 1, 5*orthoPanel + 3} {
		axes, mixing, volume := Complete(nil, padded(rng, n, n+2)).Band(0, n), Identity(n), 0.0
		for i := 1; i < n; i++ {
			mixing.Row(i)[0] = rng.NormFloat64()
			mixing.Row(i)[i] = math.Pow(10, -float64(i%7))
			volume += math.Log(mixing.At(i, i))
		}
		a := Product(nil, mixing, axes)
		if got := Orthonormalize(a, a.Cols); math.Abs(got-volume) > 1e-8 || distance(a, axes) > 1e-8 || distance(Gram(nil, a.T()), Identity(n)) > 1e-14 {
			t.Errorf("n = %d: the log of the volume is %v, not %v, or the rows are off by %g", n, got, volume, distance(a, axes))
		}
	}
}

// Each row is a tenth of all the earlier ones away from being orthogonal to them, which compounds to a condition of 1e9.
func TestCompleteIsOrthogonalForAChainOfRows(t *testing.T) {
	const n = 200
	rng, axes, chain := rand.New(rand.NewPCG(1, 1)), New(n, n), Identity(n)
	for i := range n {
		for j := range n {
			if axes.Row(i)[j] = rng.NormFloat64(); j < i {
				chain.Row(i)[j] = -0.1
			}
		}
	}
	OrthonormalizeRows(axes)
	skew := Gram(nil, Complete(nil, Product(nil, chain, axes)))
	if skew.AddDiagonal(-1); !(skew.Norm() < 1e-12) {
		t.Errorf("the basis is skew by %v", skew.Norm())
	}
}

func TestRevealFindsAPlantedRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for want := range 6 {
		a := Product(nil, padded(rng, 7, want), padded(rng, want, 9))
		if got, _ := Reveal(a, 0, 9, 1e-10, 9); got != want {
			t.Errorf("got rank %d, want %d", got, want)
		}
	}
}

// BenchmarkProduct times the solver's two shapes: 9n vectors by a square matrix, and their Gram matrix.
func BenchmarkProduct(b *testing.B) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, n := range []int{50, 100, 200} {
		tall, square, out := padded(rng, 9*n, n).Clone(), padded(rng, n, n).Clone(), New(9*n, n)
		for name, product := range map[string]func(){
			"apply": func() { Mul(nil, out, 1, tall, square, 0) },
			"gram":  func() { MulT(nil, square, 1, tall, out, 0) },
		} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				for b.Loop() {
					product()
				}
				b.ReportMetric(18*math.Pow(float64(n), 3)*float64(b.N)/1e9/b.Elapsed().Seconds(), "GFlop/s")
			})
		}
	}
}
