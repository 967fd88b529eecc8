// Package simd chooses the vector instructions that the kernels use. Every
// level gives the same results, bit for bit.
package simd

import (
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Level is a set of instructions; higher is wider.
type Level int

// The levels.
const (
	Scalar Level = iota
	AVX2
	AVX512
)

var names = []string{"scalar", "avx2", "avx512"}

func (l Level) String() string { return names[l] }

// Supported returns the widest level that this CPU has.
func Supported() Level {
	x86 := &cpu.X86
	switch {
	case !x86.HasAVX2 || !x86.HasBMI1:
		return Scalar
	case !x86.HasAVX512F || !x86.HasAVX512BW || !x86.HasAVX512DQ || !x86.HasAVX512VL:
		return AVX2
	}
	return AVX512
}

// Choose returns the widest level that the CPU has and WTGRID_SIMD allows.
func Choose() (Level, error) {
	limit := strings.ToLower(os.Getenv("WTGRID_SIMD"))
	if limit == "" {
		return Supported(), nil
	}

	index := slices.Index(names, limit)
	if index < 0 {
		return Scalar, spelling.Unknown("WTGRID_SIMD", limit, names)
	}
	return min(Level(index), Supported()), nil
}
