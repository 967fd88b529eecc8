//go:build !purego

package lagrange

import "github.com/wtgrid/wtgrid/internal/base/simd"

func pullAVX2(sweep *Sweep) bool
func pullAVX512(sweep *Sweep) bool
func pushAVX2(sweep *Sweep) bool
func pushAVX512(sweep *Sweep) bool

func init() {
	kernelsAt[simd.AVX2] = kernels{pullAVX2, pushAVX2}
	kernelsAt[simd.AVX512] = kernels{pullAVX512, pushAVX512}
}
