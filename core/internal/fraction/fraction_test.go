package fraction

import (
	"math"
	"reflect"
	"testing"

	"hitsub/core/internal/dense"
)

func TestShortRowsAreFoundAndLongOnesLeftOut(t *testing.T) {
	a := dense.New(2, 4)
	copy(a.Row(0), []float64{7 * math.E, 0, -3 * math.E, 2 * math.E})
	copy(a.Row(1), []float64{7, 1, -3 + 1/math.Pi, 2})
	dense.Axpy(-1/math.E+1e-15, a.Row(0), a.Row(1))
	if got, want := ShortRows(a), [][]float64{{7, 0, -3, 2}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
