//go:build !noasm

package dense

func init() { FastSingles = hasAVX512 }

//go:noescape
func stripSingleWide(t *singleTiles)

//go:noescape
func dotSingleWide(x, y []float32) float32

//go:noescape
func scaleSingleWide(y []float32, alpha float32, x []float32)

//go:noescape
func narrowWide(out []float32, alpha float64, in []float64)

//go:noescape
func widenWide(out []float64, alpha float64, in []float32)
