//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

// hasAVX2 is read by each kernel, which jumps to its Go twin if it is false.
// GODEBUG=cpu.avx2=off clears it.
//
//lint:ignore U1000 only the assembly reads it
var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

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
