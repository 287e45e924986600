//go:build (!amd64 && !arm64) || noasm

package dense

// stripCols is the number of columns that one call of strip can take.
const stripCols = tileCols

func strip(t *tiles)                                  { stripGo(t) }
func dot(x, y []float64) float64                      { return dotGo(x, y) }
func axpy(alpha float64, x, y []float64)              { axpyGo(alpha, x, y) }
func scaleTo(y []float64, alpha float64, x []float64) { scaleToGo(y, alpha, x) }
func rotate(x, y []float64, cos, sin float64)         { rotateGo(x, y, cos, sin) }

func transpose(out, in []float64, outStride, inStride, squares int) {
	transposeGo(out, in, outStride, inStride, squares)
}
