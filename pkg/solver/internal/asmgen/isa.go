package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa hides the differences between AVX2 and AVX-512, and between lanes of 32 and 64 bits.
type isa struct {
	name             string
	lanes, laneBytes int
}

type (
	vec         = reg.VecVirtual
	instruction = func(...Op)
)

func setsFor(laneBytes int) []isa {
	return []isa{
		{name: "AVX2", lanes: 32 / laneBytes, laneBytes: laneBytes},
		{name: "AVX512", lanes: 64 / laneBytes, laneBytes: laneBytes},
	}
}

func (s isa) avx512() bool { return s.lanes*s.laneBytes == 64 }

func (s isa) narrow() bool { return s.laneBytes == 4 }

// byWidth picks an instruction's form for these lanes.
func (s isa) byWidth(narrow, wide instruction) instruction {
	if s.narrow() {
		return narrow
	}
	return wide
}

func (s isa) vec() vec {
	if s.avx512() {
		return ZMM()
	}
	return YMM()
}

var constants = map[string]Mem{}

// constant returns the address of a widest vector of read-only data.
func (s isa) constant(name string, lane func(int) int64) Mem {
	if !s.narrow() {
		name += "Wide"
	}
	if address, ok := constants[name]; ok {
		return address
	}
	constants[name] = GLOBL(name, RODATA|NOPTR)
	for i := range 64 / s.laneBytes {
		if s.narrow() {
			DATA(i*s.laneBytes, U32(lane(i)))
		} else {
			DATA(i*s.laneBytes, U64(lane(i)))
		}
	}
	return constants[name]
}

func (s isa) laneNumbers() vec {
	return s.load(s.constant("laneNumbers", func(i int) int64 { return int64(i) }))
}

func (s isa) allInMemory(value int64) Mem {
	name := fmt.Sprintf("all%x", uint64(value))
	if s.narrow() {
		name = fmt.Sprintf("all%x", uint32(value))
	}
	return s.constant(name, func(int) int64 { return value })
}

func (s isa) all(value int64) vec { return s.load(s.allInMemory(value)) }

func (s isa) zero() vec { return s.all(0) }

func (s isa) move(from, to Op) {
	if s.avx512() {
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

// spread copies a 64-bit register, or a word of memory, to every lane. A narrow lane takes the low half.
func (s isa) spread(from Op) vec {
	v := s.vec()
	if register, ok := from.(reg.GPVirtual); ok {
		switch {
		case !s.avx512():
			VMOVQ(register, v.AsX())
			from = v.AsX()
		case s.narrow():
			from = register.As32()
		}
	}
	s.byWidth(VPBROADCASTD, VPBROADCASTQ)(from, v)
	return v
}

// loadLane reads one lane's value into a 64-bit register.
func (s isa) loadLane(from Mem) reg.GPVirtual {
	r := GP64()
	if s.narrow() {
		MOVLQSX(from, r)
	} else {
		MOVQ(from, r)
	}
	return r
}

// binary emits a three-operand instruction; b may be in memory.
func (s isa) binary(emit instruction, a vec, b Op) vec {
	v := s.vec()
	emit(b, a, v)
	return v
}

func (s isa) addInstruction() instruction { return s.byWidth(VPADDD, VPADDQ) }

func (s isa) add(a vec, b Op) vec { return s.binary(s.addInstruction(), a, b) }
func (s isa) sub(a vec, b Op) vec { return s.binary(s.byWidth(VPSUBD, VPSUBQ), a, b) }
func (s isa) min(a vec, b Op) vec { return s.binary(s.byWidth(VPMINSD, VPMINSQ), a, b) }

func (s isa) mul(a vec, b Op) vec {
	if s.narrow() || s.avx512() {
		return s.binary(s.byWidth(VPMULLD, VPMULLQ), a, b)
	}
	// AVX2 multiplies only halves.
	const half = U8(32)
	other := s.load(b)
	aHighByLow := s.binary(VPMULUDQ, s.binary(VPSRLQ, a, half), other)
	lowByBHigh := s.binary(VPMULUDQ, s.binary(VPSRLQ, other, half), a)
	return s.add(s.binary(VPSLLQ, s.add(aHighByLow, lowByBHigh), half), s.binary(VPMULUDQ, a, other))
}

func (s isa) max(a vec, b Op) vec {
	if s.narrow() || s.avx512() {
		return s.binary(s.byWidth(VPMAXSD, VPMAXSQ), a, b)
	}
	return s.choose(s.greater(a, b), a, s.load(b))
}

// greater returns the mask of the lanes where a > b.
func (s isa) greater(a vec, b Op) reg.Register {
	compare := s.byWidth(VPCMPGTD, VPCMPGTQ)
	if !s.avx512() {
		return s.binary(compare, a, b)
	}
	mask := K()
	compare(b, a, mask)
	return mask
}

// choose takes yes where mask is set, and no elsewhere; yes may be in memory.
func (s isa) choose(mask reg.Register, yes Op, no vec) vec {
	v := s.vec()
	if s.avx512() {
		VMOVDQA32(no, v)
		s.byWidth(VMOVDQU32, VMOVDQU64)(yes, mask, v)
	} else {
		VPBLENDVB(mask, yes, no, v)
	}
	return v
}

// bits returns a bit for each lane in which both masks are set.
func (s isa) bits(a, b reg.Register) reg.GPVirtual {
	bits := GP32()
	switch {
	case s.avx512():
		KANDW(a, b, b)
		KMOVW(b, bits)
	case s.narrow():
		VPAND(a, b, b)
		VMOVMSKPS(b, bits)
	default:
		VPAND(a, b, b)
		VMOVMSKPD(b, bits)
	}
	return bits
}

// reduce combines all lanes into a register of a lane's width.
func (s isa) reduce(combine instruction, v vec) reg.GPVirtual {
	quarter, other := XMM(), XMM()
	half := v
	if s.avx512() {
		half = YMM()
		VEXTRACTI64X4(U8(1), v, half)
		combine(v.AsY(), half, half)
		VEXTRACTI32X4(U8(1), half, quarter)
	} else {
		VEXTRACTI128(U8(1), half, quarter)
	}
	combine(half.AsX(), quarter, quarter)
	const swapHalves, swapNeighbours = U8(0b01_00_11_10), U8(0b10_11_00_01)
	VPSHUFD(swapHalves, quarter, other)
	combine(other, quarter, quarter)
	if !s.narrow() {
		result := GP64()
		VMOVQ(quarter, result)
		return result
	}
	VPSHUFD(swapNeighbours, quarter, other)
	combine(other, quarter, quarter)
	result := GP32()
	VMOVD(quarter, result)
	return result
}

// total adds all lanes up, in a 64-bit register.
func (s isa) total(v vec) reg.GPVirtual {
	sum := s.reduce(s.addInstruction(), v)
	if !s.narrow() {
		return sum
	}
	extended := GP64()
	MOVLQSX(sum, extended)
	return extended
}

// gather loads table[index] for each lane.
func (s isa) gather(table reg.Register, indexes vec) vec {
	v := s.zero()
	address := Mem{Base: table, Index: indexes, Scale: uint8(s.laneBytes)}
	emit := VPGATHERQQ
	if s.narrow() {
		emit = VPGATHERDD
	}
	if s.avx512() {
		mask := K()
		KXNORW(reg.K0, reg.K0, mask)
		emit(address, mask, v)
	} else {
		emit(s.all(-1), address, v)
		// The three registers must differ; using the indexes again keeps the allocator from sharing theirs.
		VPOR(indexes, indexes, indexes)
	}
	return v
}

// runningSum turns each lane into the sum of it and those before it.
func (s isa) runningSum(v, zero vec) vec {
	for distance := 1; distance < s.lanes; distance *= 2 {
		shifted := s.vec()
		switch bytes := distance * s.laneBytes; {
		case s.avx512():
			s.byWidth(VALIGND, VALIGNQ)(U8(s.lanes-distance), zero, v, shifted)
		case bytes < 16:
			VPSLLDQ(U8(bytes), v, shifted)
		default:
			// AVX2 shifts within halves, so the lower half's last lane is added to the whole upper half.
			lastOfHalf := U8(0b11_10_11_10)
			if s.narrow() {
				lastOfHalf = 0b11_11_11_11
			}
			VPSHUFD(lastOfHalf, v, shifted)
			VPERM2I128(U8(0x08), shifted, shifted, shifted)
		}
		v = s.add(v, shifted)
	}
	return v
}

// lastLane returns the indexes with which VPERMD copies the last lane to all.
func (s isa) lastLane() vec {
	last := int64(s.lanes - 1)
	if s.narrow() {
		return s.all(last)
	}
	return s.all((2*last+1)<<32 | 2*last)
}

// invariant is a value that a loop does not change. AVX-512 has the registers
// to compute it once, here; AVX2 computes it at each use.
func (s isa) invariant(compute func() vec) func() vec {
	if !s.avx512() {
		return compute
	}
	v := compute()
	return func() vec { return v }
}
