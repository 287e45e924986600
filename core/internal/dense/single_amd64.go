//go:build !noasm

package dense

func init() {
	if hasAVX512 {
		FastSingles = true
		stripSingle, narrow, widen = stripSingleWide, narrowWide, widenWide
	}
}

//go:noescape
func stripSingleWide(t *singleTiles)

//go:noescape
func narrowWide(out []float32, in []float64)

//go:noescape
func widenWide(out []float64, in []float32)
