package main

import (
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

var (
	frameLayout timeline.Frame
	orderLayout timeline.Order
)

// line emits code that works on a timeline.Frame.
type line struct {
	isa
	frame, order reg.Register
}

func (s isa) openLine(name, signature string) line {
	TEXT(name+s.name, NOSPLIT, signature)
	l := line{isa: s, frame: Load(Param("frame"), GP64())}
	l.order = load64(l.field(unsafe.Offsetof(frameLayout.Current)))
	return l
}

func (l line) field(offset uintptr) Mem { return Mem{Base: l.frame, Disp: int(offset)} }
func (l line) jobCount() Mem            { return l.field(unsafe.Offsetof(frameLayout.Jobs)) }

func (l line) cut(which timeline.Cut) Mem {
	return l.field(unsafe.Offsetof(frameLayout.Cuts)).Offset(int(which) * laneBytes)
}

func element(base reg.Register, array uintptr, position reg.Register) Mem {
	return Mem{Base: base, Index: position, Scale: laneBytes, Disp: int(array) + timeline.Lead*laneBytes}
}

func (l line) jobAfter(cut reg.Register) Mem {
	return element(l.order, unsafe.Offsetof(orderLayout.Job), cut)
}
func (l line) jobBefore(cut reg.Register) Mem { return l.jobAfter(cut).Offset(-laneBytes) }
func (l line) startAfter(cut reg.Register) Mem {
	return element(l.order, unsafe.Offsetof(orderLayout.Start), cut)
}
func (l line) endBefore(cut reg.Register) Mem {
	return element(l.order, unsafe.Offsetof(orderLayout.End), cut).Offset(-laneBytes)
}

// row returns the address of a job's row in a matrix of setups.
func (l line) row(matrix uintptr, job Mem) reg.GPVirtual {
	row := load32(l.jobCount())
	INCL(row.As32())
	IMULL(job, row.As32())
	SHLQ(U8(2), row)
	ADDQ(l.field(matrix), row)
	return row
}

// delays returns how much later the first segment, the second and the rest complete.
func (l line) delays() (first, second, rest vec) {
	delay := GP32()
	XORL(delay, delay)
	addDelay := func(fromCut, toCut timeline.Cut) vec {
		from, to := load32(l.cut(fromCut)), load32(l.cut(toCut))
		ADDL(l.endBefore(from), delay)
		SUBL(l.startAfter(to), delay)
		row := l.row(unsafe.Offsetof(frameLayout.Rows), l.jobBefore(from))
		ADDL(Mem{Base: row, Index: load32(l.jobAfter(to)), Scale: laneBytes}, delay)
		return l.spread(delay)
	}
	second = addDelay(timeline.CutA, timeline.CutB)
	first = addDelay(timeline.CutC, timeline.CutA)
	return first, second, addDelay(timeline.CutB, timeline.CutC)
}

// eachVector runs body for each vector of positions from position on, with their numbers.
func (l line) eachVector(position reg.GPVirtual, body func(numbers vec)) {
	numbers, loop := l.add(l.laneNumbers(), l.spread(position.As32())), newLabel("positions")
	Label(loop)
	body(numbers)
	VPADDD(l.all(int32(l.lanes)), numbers, numbers)
	ADDQ(U8(l.lanes), position)
	CMPL(position.As32(), l.jobCount())
	JL(LabelRef(loop))
}

func firstPosition() reg.GPVirtual {
	position := GP64()
	XORL(position.As32(), position.As32())
	return position
}

// price returns the rise in the objective from the exchange in Cuts.
func (l line) price() reg.GPVirtual {
	first, second, rest := l.delays()
	a, b, c := l.spread(l.cut(timeline.CutA)), l.spread(l.cut(timeline.CutB)), l.spread(l.cut(timeline.CutC))
	zero, sum := l.zero(), l.zero()
	// Up to 64 jobs the loop's length is then constant, and its branch predictable.
	position := load32(l.cut(timeline.CutA))
	ANDQ(I8(-64), position)
	l.eachVector(position, func(numbers vec) {
		delay := l.choose(l.greater(c, numbers), second, rest)
		delay = l.choose(l.greater(b, numbers), first, delay)
		delay = l.choose(l.greater(a, numbers), zero, delay)
		late := l.load(element(l.order, unsafe.Offsetof(orderLayout.Lateness), position))
		rise := l.sub(l.max(l.add(late, delay), zero), l.max(late, zero))
		VPADDD(l.mul(rise, element(l.order, unsafe.Offsetof(orderLayout.Weight), position)), sum, sum)
	})
	return l.reduce(VPADDD, sum)
}

var orderArrays = []struct {
	offset uintptr
	isTime bool
}{
	{unsafe.Offsetof(orderLayout.Job), false}, {unsafe.Offsetof(orderLayout.Weight), false},
	{unsafe.Offsetof(orderLayout.Start), true}, {unsafe.Offsetof(orderLayout.End), true}, {unsafe.Offsetof(orderLayout.Lateness), true},
}

// apply writes Current with the exchange made to Spare.
func (l line) apply() {
	first, second, rest := l.delays()
	a, b, c := load32(l.cut(timeline.CutA)), load32(l.cut(timeline.CutB)), load32(l.cut(timeline.CutC))
	// The second segment comes from B−A further on, the first from C−B further back.
	ahead, behind, middle := load64(b), load64(b), load64(c)
	SUBQ(a, ahead)
	SUBQ(c, behind)
	SUBQ(ahead, middle)
	aCut, middleCut, cCut := l.spread(a.As32()), l.spread(middle.As32()), l.spread(c.As32())
	LEAQ(Mem{Base: l.order, Index: ahead, Scale: laneBytes}, ahead)
	LEAQ(Mem{Base: l.order, Index: behind, Scale: laneBytes}, behind)
	spare, position := load64(l.field(unsafe.Offsetof(frameLayout.Spare))), firstPosition()
	l.eachVector(position, func(numbers vec) {
		inFirst, inSecond, untouched := l.greater(cCut, numbers), l.greater(middleCut, numbers), l.greater(aCut, numbers)
		delay := l.choose(untouched, l.zero(), l.choose(inSecond, second, l.choose(inFirst, first, rest)))
		for _, array := range orderArrays {
			own := l.load(element(l.order, array.offset, position))
			v := l.choose(inFirst, element(behind, array.offset, position), own)
			v = l.choose(untouched, own, l.choose(inSecond, element(ahead, array.offset, position), v))
			if array.isTime {
				v = l.add(v, delay)
			}
			l.move(v, element(spare, array.offset, position))
		}
	})
}

// applyTable is apply for arrays that fit four registers. It permutes them there,
// since an unaligned load of what was just stored stalls for longer than all the rest takes.
func (l line) applyTable() {
	const vectors = (timeline.TableJobs + 1) / 16
	first, second, rest := l.delays()
	a, b, c := l.spread(l.cut(timeline.CutA)), l.spread(l.cut(timeline.CutB)), l.spread(l.cut(timeline.CutC))
	ahead, behind := l.sub(b, a), l.sub(b, c)
	middle, zero := l.sub(c, ahead), l.zero()
	var sources, delays [vectors]vec
	var inUpperHalf [vectors]reg.Register
	for i := range vectors {
		numbers := l.add(l.laneNumbers(), l.all(int32(i*l.lanes)))
		inFirst, inSecond, untouched := l.greater(c, numbers), l.greater(middle, numbers), l.greater(a, numbers)
		delays[i] = l.choose(untouched, zero, l.choose(inSecond, second, l.choose(inFirst, first, rest)))
		sources[i] = l.add(numbers, l.choose(untouched, zero, l.choose(inSecond, ahead, l.choose(inFirst, behind, zero))))
		inUpperHalf[i] = l.greater(sources[i], l.all(int32(2*l.lanes-1)))
	}
	spare, origin := load64(l.field(unsafe.Offsetof(frameLayout.Spare))), firstPosition()
	for _, array := range orderArrays {
		var old [vectors]vec
		for i := range vectors {
			old[i] = l.load(element(l.order, array.offset, origin).Offset(i * l.lanes * laneBytes))
		}
		for i := range vectors {
			lower, upper := l.load(sources[i]), l.load(sources[i])
			VPERMI2D(old[1], old[0], lower)
			VPERMI2D(old[3], old[2], upper)
			v := l.choose(inUpperHalf[i], upper, lower)
			if array.isTime {
				v = l.add(v, delays[i])
			}
			l.move(v, element(spare, array.offset, origin).Offset(i*l.lanes*laneBytes))
		}
	}
}

// sumArrays are the frame's prefix sums: cost, tardy weight, weighted lateness and weight.
var sumArrays = [4]uintptr{
	unsafe.Offsetof(frameLayout.Cost), unsafe.Offsetof(frameLayout.TardyWeight),
	unsafe.Offsetof(frameLayout.Lateness), unsafe.Offsetof(frameLayout.Weight),
}

func (l line) sum() {
	zero, lastLane, position := l.zero(), l.all(int32(l.lanes-1)), firstPosition()
	carries := [4]vec{l.zero(), l.zero(), l.zero(), l.zero()}
	l.eachVector(position, func(vec) {
		late := l.load(element(l.order, unsafe.Offsetof(orderLayout.Lateness), position))
		weight := l.load(element(l.order, unsafe.Offsetof(orderLayout.Weight), position))
		weighted := l.mul(late, weight)
		for i, terms := range [4]vec{l.max(weighted, zero), l.choose(l.greater(late, zero), weight, zero), weighted, weight} {
			sums := l.add(l.runningSum(terms, zero), carries[i])
			l.move(sums, element(l.frame, sumArrays[i], position).Offset(laneBytes))
			VPERMD(sums, lastLane, carries[i])
		}
	})
}

func timelineKernels(s isa) {
	Store(s.openLine("price", "func(frame *byte) int32").price(), ReturnIndex(0))
	finish()
	s.openLine("apply", "func(frame *byte)").apply()
	finish()
	s.openLine("sum", "func(frame *byte)").sum()
	finish()
	sweepKernel(s, "sweep", false)
	if s.wide() {
		sweepKernel(s, "sweepTable", true)
		s.openLine("applyTable", "func(frame *byte)").applyTable()
		finish()
	}
}
