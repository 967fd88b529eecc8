//go:build !amd64 || purego

package timeline

import "github.com/wtgrid/wtgrid/internal/base/simd"

func narrowKernels(simd.Level, int) (k kernels[int32], ok bool) { return k, false }

func wideKernels(simd.Level) kernels[int64] { return plainKernels }
