//go:build !purego

package timeline

import "github.com/wtgrid/wtgrid/internal/base/simd"

// narrowKernels reports false for a level that has none.
func narrowKernels(level simd.Level, length int) (k kernels[int32], ok bool) {
	switch level {
	case simd.AVX2:
		return kernels[int32]{price: price32AVX2, apply: apply32AVX2, sum: sum32AVX2, sweep: sweep32AVX2}, true
	case simd.AVX512:
		k = kernels[int32]{price: price32AVX512, apply: apply32AVX512, sum: sum32AVX512, sweep: sweep32AVX512}
		k.hasShortLookups = true
		if length <= RegisterPositions {
			k.apply = applyInRegisters32AVX512
		}
		return k, true
	}
	return k, false
}

func wideKernels(level simd.Level) kernels[int64] {
	switch level {
	case simd.AVX2:
		return kernels[int64]{price: price64AVX2, apply: apply64AVX2, sum: sum64AVX2, sweep: sweep64AVX2}
	case simd.AVX512:
		k := kernels[int64]{price: price64AVX512, apply: apply64AVX512, sum: sum64AVX512, sweep: sweep64AVX512}
		k.hasShortLookups = true
		return k
	}
	return plainKernels
}

func applyInRegisters32AVX512(frame *Frame[int32])

func price32AVX2(frame *Frame[int32]) int64
func apply32AVX2(frame *Frame[int32])
func sum32AVX2(frame *Frame[int32])
func sweep32AVX2(frame *Frame[int32], sweeps []Sweep)

func price32AVX512(frame *Frame[int32]) int64
func apply32AVX512(frame *Frame[int32])
func sum32AVX512(frame *Frame[int32])
func sweep32AVX512(frame *Frame[int32], sweeps []Sweep)

func price64AVX2(frame *Frame[int64]) int64
func apply64AVX2(frame *Frame[int64])
func sum64AVX2(frame *Frame[int64])
func sweep64AVX2(frame *Frame[int64], sweeps []Sweep)

func price64AVX512(frame *Frame[int64]) int64
func apply64AVX512(frame *Frame[int64])
func sum64AVX512(frame *Frame[int64])
func sweep64AVX512(frame *Frame[int64], sweeps []Sweep)
