package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var labelCount int

func newLabel(name string) string {
	labelCount++
	return fmt.Sprintf("%s%d", name, labelCount)
}

// load32 reads 32 bits into the low half of a 64-bit register, and clears the high half.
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

func zero64() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// spill puts a register's value on the stack, which frees the register.
func spill(value reg.Register) Mem {
	slot := AllocLocal(8)
	MOVQ(value, slot)
	return slot
}

func finish() {
	VZEROUPPER()
	RET()
}
