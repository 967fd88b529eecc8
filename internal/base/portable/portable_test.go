package portable

import (
	"math"
	"testing"
)

func TestTheyAgreeWithTheStandardLibrary(t *testing.T) {
	for x := -700.0; x < 700; x += 0.0371 {
		want := math.Exp(x)
		if got := Exp(x); math.Abs(got-want) > 1e-15*want {
			t.Fatalf("Exp(%v) is %v, not %v", x, got, want)
		}
		if got := Log(math.Exp(x)); math.Abs(got-x) > 1e-15*max(1, math.Abs(x)) {
			t.Fatalf("Log(e^%v) is %v", x, got)
		}
	}
	if Exp(0) != 1 || Log(1) != 0 || Exp(math.Inf(-1)) != 0 || !math.IsInf(Exp(1e9), 1) || !math.IsInf(Log(0), -1) {
		t.Error("a special value is wrong")
	}
}
