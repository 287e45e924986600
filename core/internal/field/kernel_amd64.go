//go:build !noasm

package field

import "golang.org/x/sys/cpu"

// vectorized reports whether the assembly kernels serve p. GODEBUG=cpu.avx2=off turns them off.
func (p Prime) vectorized() bool { return p < FastLimit && cpu.X86.HasAVX2 }

// axpyFast is axpyGo, given ratio = ⌊a·2³²/p⌋.
//
//go:noescape
func axpyFast(p, a, ratio uint64, x, y []uint64)

// dotFast returns the sum of the products modulo 2⁶⁴, and the sum of their upper halves.
//
//go:noescape
func dotFast(x, y []uint64) (wrapped, upper uint64)

// combineFast is combineGo.
//
//go:noescape
func combineFast(z *reducer, y []uint64, terms []term, panel Rows, left int)
