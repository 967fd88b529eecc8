//go:build !purego

package lagrange

import "github.com/wtgrid/wtgrid/internal/base/simd"

func relaxAVX2(pass *Pass) int32
func relaxAVX512(pass *Pass) int32
func throughAVX2(pass *Pass)
func throughAVX512(pass *Pass)

func init() {
	kernelsAt[simd.AVX2] = kernels{relaxAVX2, throughAVX2}
	kernelsAt[simd.AVX512] = kernels{relaxAVX512, throughAVX512}
}
