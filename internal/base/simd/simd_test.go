package simd_test

import (
	"fmt"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestTheVariableOnlyLowersTheLevel(t *testing.T) {
	for value, want := range map[string]simd.Level{
		"":       simd.Supported(),
		"scalar": simd.Scalar,
		"AVX2":   min(simd.AVX2, simd.Supported()),
		"avx512": simd.Supported(),
	} {
		t.Setenv("WTGRID_SIMD", value)
		Equal(t, "WTGRID_SIMD="+value, Must(simd.Choose())(t), want)
	}
}

func TestAnUnknownLevelIsRefused(t *testing.T) {
	t.Setenv("WTGRID_SIMD", "avx3")
	_, err := simd.Choose()
	Fails(t, err, `unknown WTGRID_SIMD "avx3"; did you mean "avx2"?`)
}

func TestLevelsPrintAsTheVariableNamesThem(t *testing.T) {
	Equal(t, "names", fmt.Sprint(simd.Scalar, simd.AVX2, simd.AVX512), "scalar avx2 avx512")
}
