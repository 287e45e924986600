//go:build !amd64 || noasm

package field

func (p Prime) vectorized() bool { return false }

const noKernels = "field: this processor has no vector kernels"

func axpyFast(_, _, _ uint64, _, _ []uint64)            { panic(noKernels) }
func dotFast(_, _ []uint64) (_, _ uint64)               { panic(noKernels) }
func combineFast(*reducer, []uint64, []term, Rows, int) { panic(noKernels) }
