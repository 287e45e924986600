//go:build !noasm

package dense

// Every arm64 processor has NEON, so these kernels never fall back on their Go twins.

// stripCols is the number of columns that one call of strip can take.
const stripCols = tileCols

//go:noescape
func strip(t *tiles)

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func axpy(alpha float64, x, y []float64)

//go:noescape
func scaleTo(y []float64, alpha float64, x []float64)

//go:noescape
func rotate(x, y []float64, cos, sin float64)

//go:noescape
func transpose(out, in []float64, outStride, inStride, squares int)
