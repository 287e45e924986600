//go:build !noasm

package dense

func init() { FastSingles = hasAVX2 }

//go:noescape
func stripSingle(t *singleTiles)

//go:noescape
func dotSingle(x, y []float32) float32

//go:noescape
func scaleSingle(y []float32, alpha float32, x []float32)

//go:noescape
func narrow(out []float32, alpha float64, in []float64)

//go:noescape
func widen(out []float64, alpha float64, in []float32)

// Only the assembly calls the wide kernels.
var _ = []any{stripSingleWide, dotSingleWide, scaleSingleWide, narrowWide, widenWide}

func stripSingleWide(t *singleTiles)
func dotSingleWide(x, y []float32) float32
func scaleSingleWide(y []float32, alpha float32, x []float32)
func narrowWide(out []float32, alpha float64, in []float64)
func widenWide(out []float64, alpha float64, in []float32)
