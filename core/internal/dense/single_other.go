//go:build !amd64 || noasm

package dense

// FastSingles is false here, so these only let the callers compile.

func stripSingle(t *singleTiles)                          { plainStrip((*strips[float32])(t)) }
func dotSingle(x, y []float32) float32                    { return plainDot(x, y) }
func scaleSingle(y []float32, alpha float32, x []float32) { plainScale(y, float64(alpha), x) }
func narrow(out []float32, alpha float64, in []float64)   { plainScale(out, alpha, in) }
func widen(out []float64, alpha float64, in []float32)    { plainScale(out, alpha, in) }
