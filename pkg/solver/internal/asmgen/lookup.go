package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

const chunkBytes = 2 * timeline.ChunkSetups

// lookUp returns code for each lane's entry in one job's row of a matrix of setups. The
// code branches on how the frame holds setups, which never changes, and so is foreseen.
func (l line) lookUp(matrix string, job Mem, others lazy) lazy {
	row := spill(l.rowAddress(matrix, job))
	return func() vec {
		setups := l.zero()
		done := newLabel("found")
		CMPQ(l.field("Stride"), U8(0))
		JE(LabelRef(done))
		indexes := others()
		if l.avx512() {
			gathered := newLabel("gathered")
			CMPQ(l.field("Chunks"), U8(0))
			JE(LabelRef(gathered))
			l.permuteChunks(load64(row), indexes, setups)
			JMP(LabelRef(done))
			Label(gathered)
		}
		l.move(l.gather(load64(row), indexes), setups)
		Label(done)
		return setups
	}
}

// rowAddress is in the matrix's short form, if the frame has that.
func (l line) rowAddress(matrix string, job Mem) reg.GPVirtual {
	row := l.loadLane(job)
	short := load64(row)
	IMULQ(l.field("Stride"), row)
	LEAQ(Mem{Base: load64(l.field(matrix)), Index: row, Scale: uint8(l.laneBytes)}, row)
	if l.avx512() {
		IMULQ(l.field("Chunks"), short)
		IMUL3Q(U32(chunkBytes), short, short)
		ADDQ(l.field("Short"+matrix), short)
		CMPQ(l.field("Chunks"), U8(0))
		CMOVQNE(short, row)
	}
	return row
}

// permuteChunks looks the indexes up in each chunk of a short row, and keeps the chunk that each is in.
func (l line) permuteChunks(chunk reg.GPVirtual, indexes, setups vec) {
	left := load64(l.field("Chunks"))
	within := l.load(indexes)
	loop := newLabel("chunks")
	Label(loop)
	found := l.load(within)
	VPERMI2W(Mem{Base: chunk, Disp: chunkBytes / 2}, l.load(Mem{Base: chunk}), found)
	reached := l.greater(within, l.allInMemory(-1))
	l.byWidth(VPANDD, VPANDQ)(l.allInMemory(0xffff), found, reached, setups)
	l.byWidth(VPSUBD, VPSUBQ)(l.allInMemory(timeline.ChunkSetups), within, within)
	ADDQ(U32(chunkBytes), chunk)
	DECQ(left)
	JNZ(LabelRef(loop))
}
