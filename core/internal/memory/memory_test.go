package memory

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func TestTheSystemTellsHowMuchIsFree(t *testing.T) {
	if free := systemFree(); !(free > small) || math.IsInf(free, 1) {
		t.Errorf("%v bytes are free", free)
	}
}

func TestCheck(t *testing.T) {
	for _, bytes := range []float64{0, small - 1, small} {
		if err := Check(bytes); err != nil {
			t.Errorf("%v bytes: %v", bytes, err)
		}
	}
	for _, bytes := range []float64{1e18, math.Inf(1)} {
		var refusal *Error
		if err := Check(bytes); !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, "GB is available") {
			t.Errorf("%v bytes: %v", bytes, err)
		}
	}
}

func TestRecoverCatchesOnlyRefusals(t *testing.T) {
	under := func(work func()) (err error) {
		defer Recover(&err)
		work()
		return nil
	}
	if under(func() { Require(1e18) }) == nil || under(func() { Require(1) }) != nil {
		t.Error("Require does not follow Check")
	}
	defer func() {
		if cause := recover(); cause != "other" {
			t.Errorf("the panic is %v", cause)
		}
	}()
	_ = under(func() { panic("other") })
}
