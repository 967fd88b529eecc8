//go:build !amd64 || purego

package timeline

import (
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Fastest returns the plain Line, since this build has no kernels.
func Fastest(in *problem.Instance, sequence []int, _ simd.Level) Line { return New(in, sequence) }
