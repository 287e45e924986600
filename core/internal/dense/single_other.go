//go:build !amd64 || noasm

package dense

// FastSingles is false here, so these only let the callers compile.

func stripSingleWide(t *singleTiles)                          { plainStrip((*strips[float32])(t)) }
func dotSingleWide(x, y []float32) float32                    { return plainDot(x, y) }
func scaleSingleWide(y []float32, alpha float32, x []float32) { plainScale(y, float64(alpha), x) }
func narrowWide(out []float32, alpha float64, in []float64)   { plainScale(out, alpha, in) }
func widenWide(out []float64, alpha float64, in []float32)    { plainScale(out, alpha, in) }
