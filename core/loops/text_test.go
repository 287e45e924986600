package loops

import (
	"strings"
	"testing"

	"hitsub/core"
)

// Any text gives an error that can be printed, or a nest with a bound of at least 1.
func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"C[i,j] += A[i,k] * B[k,j]",
		"Out[k,h] += Img[r+2*(h-1)][c] * f(F[k,r,c], s) # comment\nt = -x[-i]; y[0] = 1e-3",
		"A[i*j]", "A[", "A[i]]", "f(i)", "1e+", "\xff[\xfe]", "A[i]\r\n=", "α[β] ?", strings.Repeat("(", 500),
		"ik,kj->ij", "...ab, b", "Z(i,j) = X(i,k) * g(Y(k,j)); if (a[i] > 0) p[j].x++; else s = (double)q[k] // end",
		"#define I(a,b) (a*n+b)\n#if X\nvoid f(int n) { for (int i = n-1, s = 0; i >= 0; i -= B) for (j = i; j < min(i+B, n) && j+1 <= m/2; j++) " +
			"{ double t[4] = {0}, *r = &A[I(i,j)]; if (j == 0 || i > 3) continue; t[0] += r[1] > 0 ? *(x + j) : s; } }\n#endif",
		"def f(n):\n  'doc'\n  for i in range(1, n, 2):\n    t = np.zeros(n)\n    for j in reversed(range(max(0, i-3), i)):\n      if i != j: break\n" +
			"      elif 0 < j < 4: t[j] = sum(A[i, k] * x[k] for k in range(j) if k > 1)\n  return t",
	} {
		f.Add(text, "")
		f.Add(text, "i j k")
	}
	f.Fuzz(func(t *testing.T, text, names string) {
		nest, err := SolveText(text, strings.Fields(names), core.Options{Eps: 1, Limits: core.Limits{Seconds: 1}})
		if err != nil {
			if err.Error() == "" {
				t.Fatal("an error has no text")
			}
			return
		}
		if nest.Status == core.Stalled || nest.Status == core.Optimal && nest.exponent() < 1 {
			t.Fatalf("%q: %+v", text, nest.Bound)
		}
	})
}
