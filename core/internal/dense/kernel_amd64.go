//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

// hasAVX2 is read by each kernel, which jumps to its Go twin if it is false.
// GODEBUG=cpu.avx2=off clears it.
//
//lint:ignore U1000 only the assembly reads it
var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// hasAVX512 sends the kernels on to their wide forms. GODEBUG=cpu.avx512f=off clears it.
var hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F

// stripCols is the number of columns that one call of strip can take.
var stripCols = tileCols

func init() {
	if hasAVX512 {
		stripCols = 4 * tileCols
	}
}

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

// Only the assembly calls the wide kernels.
var _ = []any{stripWide, dotWide, axpyWide, scaleToWide, rotateWide}

func stripWide(t *tiles)
func dotWide(x, y []float64) float64
func axpyWide(alpha float64, x, y []float64)
func scaleToWide(y []float64, alpha float64, x []float64)
func rotateWide(x, y []float64, cos, sin float64)
