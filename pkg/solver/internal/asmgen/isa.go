package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa hides the differences between AVX2 and AVX-512 for 32-bit lanes.
type isa struct {
	name  string
	lanes int
}

type vec = reg.VecVirtual

const laneBytes = 4

func (s isa) wide() bool { return s.lanes == 16 }

func (s isa) vec() vec {
	if s.wide() {
		return ZMM()
	}
	return YMM()
}

var labelCount int

func newLabel(name string) string {
	labelCount++
	return fmt.Sprintf("%s%d", name, labelCount)
}

var constants = map[string]Mem{}

// constant returns the address of sixteen lanes of read-only data.
func constant(name string, lane func(int) int32) Mem {
	if _, ok := constants[name]; !ok {
		constants[name] = GLOBL(name, RODATA|NOPTR)
		for i := range 16 {
			DATA(i*laneBytes, U32(lane(i)))
		}
	}
	return constants[name]
}

func (s isa) laneNumbers() vec {
	return s.load(constant("laneNumbers", func(i int) int32 { return int32(i) }))
}

func (s isa) all(value int32) vec {
	return s.load(constant(fmt.Sprintf("all%x", uint32(value)), func(int) int32 { return value }))
}

func (s isa) move(from, to Op) {
	if s.wide() {
		VMOVDQU32(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (s isa) load(from Op) vec {
	v := s.vec()
	s.move(from, v)
	return v
}

// spread copies a 32-bit register or memory word to every lane.
func (s isa) spread(from Op) vec {
	v := s.vec()
	if !IsMem(from) && !s.wide() {
		VMOVD(from, v.AsX())
		from = v.AsX()
	}
	VPBROADCASTD(from, v)
	return v
}

func (s isa) zero() vec { return s.all(0) }

// binary emits a three-operand instruction; b may be in memory.
func (s isa) binary(instruction func(...Op), a vec, b Op) vec {
	v := s.vec()
	instruction(b, a, v)
	return v
}

func (s isa) add(a vec, b Op) vec { return s.binary(VPADDD, a, b) }
func (s isa) sub(a vec, b Op) vec { return s.binary(VPSUBD, a, b) }
func (s isa) mul(a vec, b Op) vec { return s.binary(VPMULLD, a, b) }
func (s isa) max(a vec, b Op) vec { return s.binary(VPMAXSD, a, b) }
func (s isa) min(a vec, b Op) vec { return s.binary(VPMINSD, a, b) }

// greater returns the mask of the lanes where a > b.
func (s isa) greater(a vec, b Op) reg.Register {
	if !s.wide() {
		return s.binary(VPCMPGTD, a, b)
	}
	mask := K()
	VPCMPGTD(b, a, mask)
	return mask
}

// choose takes yes where mask is set, and no elsewhere; yes may be in memory.
func (s isa) choose(mask reg.Register, yes Op, no vec) vec {
	v := s.vec()
	if s.wide() {
		VMOVDQA32(no, v)
		VMOVDQU32(yes, mask, v)
	} else {
		VPBLENDVB(mask, yes, no, v)
	}
	return v
}

// bits returns a bit for each lane in which both masks are set.
func (s isa) bits(a, b reg.Register) reg.GPVirtual {
	bits := GP32()
	if s.wide() {
		KANDW(a, b, b)
		KMOVW(b, bits)
	} else {
		VPAND(a, b, b)
		VMOVMSKPS(b, bits)
	}
	return bits
}

// reduce combines all lanes into a register.
func (s isa) reduce(instruction func(...Op), v vec) reg.GPVirtual {
	half := YMM()
	if s.wide() {
		VEXTRACTI64X4(U8(1), v, half)
		instruction(v.AsY(), half, half)
	} else {
		half = v
	}
	quarter, other := XMM(), XMM()
	if s.wide() {
		VEXTRACTI32X4(U8(1), half, quarter)
	} else {
		VEXTRACTI128(U8(1), half, quarter)
	}
	instruction(half.AsX(), quarter, quarter)
	for _, shuffle := range []U8{0b01_00_11_10, 0b10_11_00_01} {
		VPSHUFD(shuffle, quarter, other)
		instruction(other, quarter, quarter)
	}
	result := GP32()
	VMOVD(quarter, result)
	return result
}

// gather loads table[index] for each lane.
func (s isa) gather(table reg.Register, indexes vec) vec {
	v, address := s.zero(), Mem{Base: table, Index: indexes, Scale: laneBytes}
	if s.wide() {
		mask := K()
		KXNORW(reg.K0, reg.K0, mask)
		VPGATHERDD(address, mask, v)
	} else {
		VPGATHERDD(s.all(-1), address, v)
		// The three registers must differ; using the indexes again keeps the allocator from sharing theirs.
		VPOR(indexes, indexes, indexes)
	}
	return v
}

// runningSum turns each lane into the sum of it and those before it.
func (s isa) runningSum(v, zero vec) vec {
	for distance := 1; distance < s.lanes; distance *= 2 {
		shifted := s.vec()
		switch {
		case s.wide():
			VALIGND(U8(s.lanes-distance), zero, v, shifted)
		case distance < 4:
			VPSLLDQ(U8(distance*laneBytes), v, shifted)
		default:
			VPSHUFD(U8(0xff), v, shifted)
			VPERM2I128(U8(0x08), shifted, shifted, shifted)
		}
		v = s.add(v, shifted)
	}
	return v
}

// invariant is a value that a loop does not change. AVX-512 has the registers
// to compute it once, here; AVX2 computes it at each use.
func (s isa) invariant(compute func() vec) func() vec {
	if !s.wide() {
		return compute
	}
	v := compute()
	return func() vec { return v }
}

func load32(from Op) reg.GPVirtual {
	r := GP64()
	MOVL(from, r.As32())
	return r
}

func load64(from Op) reg.GPVirtual {
	r := GP64()
	MOVQ(from, r)
	return r
}

func finish() {
	VZEROUPPER()
	RET()
}
