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
	} {
		f.Add(text, "")
		f.Add(text, "i j k")
	}
	f.Fuzz(func(t *testing.T, text, names string) {
		nest, err := Parse(text, strings.Fields(names))
		if err != nil {
			if err.Error() == "" {
				t.Fatal("an error has no text")
			}
			return
		}
		maps, err := nest.Maps()
		if err != nil {
			t.Fatal(err)
		}
		b, err := Solve(maps, core.Options{Eps: 1, Limits: core.Limits{Seconds: 1}})
		if err != nil || b.Status == core.Stalled || b.Status == core.Optimal && b.Exponent.Floats[0] < 1 {
			t.Fatalf("%q: %v, %+v", text, err, b)
		}
	})
}
