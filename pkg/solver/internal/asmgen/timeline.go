package main

import (
	"fmt"
	"reflect"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// line emits code that works on a timeline.Frame. The twins in timeline's plain.go say what is computed.
type line struct {
	isa
	frame, order reg.Register
}

func timelineKernels(s isa) {
	const onFrame = "func(frame *byte)"
	Store(s.openLine("price", onFrame+" int64").pricePrepared(), ReturnIndex(0))
	finish()
	s.openLine("apply", onFrame).apply()
	finish()
	s.openLine("sum", onFrame).sum()
	finish()
	sweepKernel(s.openLine("sweep", "func(frame *byte, sweeps []byte)"))
	finish()
	if s.avx512() && s.narrow() {
		s.openLine("applyInRegisters", onFrame).applyInRegisters()
		finish()
	}
}

func (s isa) openLine(name, signature string) line {
	TEXT(fmt.Sprint(name, 8*s.laneBytes, s.name), 0, signature)
	l := line{isa: s, frame: Load(Param("frame"), GP64())}
	l.order = load64(l.field("Current"))
	return l
}

func offsetIn(layout reflect.Type, name string) int {
	field, ok := layout.FieldByName(name)
	if !ok {
		panic(layout.Name() + " has no field " + name)
	}
	return int(field.Offset)
}

func (l line) field(name string) Mem {
	layout := reflect.TypeFor[timeline.Frame[int64]]()
	if l.narrow() {
		layout = reflect.TypeFor[timeline.Frame[int32]]()
	}
	return Mem{Base: l.frame, Disp: offsetIn(layout, name)}
}

func (l line) cut(i int) Mem   { return l.field("Cuts").Offset(8 * i) }
func (l line) delay(i int) Mem { return l.field("Delays").Offset(8 * i) }

// sumAt returns the address of one of the frame's sums at a cut.
func (l line) sumAt(array string, cut reg.Register) Mem {
	return l.field(array).Offset(timeline.Lead*l.laneBytes).Idx(cut, uint8(l.laneBytes))
}

// element returns the address of a position in one of an order's arrays.
func (l line) element(order reg.Register, array string, position reg.Register) Mem {
	layout := reflect.TypeFor[timeline.Order[int64]]()
	if l.narrow() {
		layout = reflect.TypeFor[timeline.Order[int32]]()
	}
	first := Mem{Base: order, Disp: offsetIn(layout, array) + timeline.Lead*l.laneBytes}
	return first.Idx(position, uint8(l.laneBytes))
}

func (l line) jobAfter(cut reg.Register) Mem   { return l.element(l.order, "Job", cut) }
func (l line) jobBefore(cut reg.Register) Mem  { return l.jobAfter(cut).Offset(-l.laneBytes) }
func (l line) startAfter(cut reg.Register) Mem { return l.element(l.order, "Start", cut) }
func (l line) endBefore(cut reg.Register) Mem {
	return l.element(l.order, "End", cut).Offset(-l.laneBytes)
}

// eachVector runs body for each vector of positions from position up to end, with their numbers.
func (l line) eachVector(position reg.GPVirtual, end Op, body func(numbers vec)) {
	numbers := l.add(l.laneNumbers(), l.spread(position))
	loop := newLabel("positions")
	Label(loop)
	body(numbers)
	l.addInstruction()(l.allInMemory(int64(l.lanes)), numbers, numbers)
	ADDQ(U8(l.lanes), position)
	CMPQ(position, end)
	JL(LabelRef(loop))
}

// price returns the rise in cost if the positions from each of the frame's cuts up to the next are delayed.
func (l line) price(delays []vec) reg.GPVirtual {
	var cuts []vec
	for i := range delays {
		cuts = append(cuts, l.spread(l.cut(i)))
	}
	zero, sum := l.zero(), l.zero()
	position := load64(l.cut(0))
	ANDQ(I8(-timeline.RegisterPositions), position) // as timeline's blockOf

	// Without setups, nothing after the last cut is delayed.
	last := len(delays) - 1
	end := load64(l.cut(last))
	ORQ(U8(timeline.RegisterPositions-1), end)
	CMPQ(l.field("Stride"), U8(0))
	CMOVQNE(l.field("Length"), end)
	CMPQ(end, l.field("Length"))
	CMOVQGT(l.field("Length"), end)

	l.eachVector(position, end, func(numbers vec) {
		delay := delays[last]
		for i := last; i > 0; i-- {
			delay = l.choose(l.greater(cuts[i], numbers), delays[i-1], delay)
		}
		delay = l.choose(l.greater(cuts[0], numbers), zero, delay)
		late := l.load(l.element(l.order, "Lateness", position))
		rise := l.sub(l.max(l.add(late, delay), zero), l.max(late, zero))
		l.addInstruction()(l.mul(rise, l.element(l.order, "Weight", position)), sum, sum)
	})
	return l.total(sum)
}

func (l line) preparedDelays() (first, second, rest vec) {
	return l.spread(l.delay(1)), l.spread(l.delay(0)), l.spread(l.delay(2))
}

func (l line) pricePrepared() reg.GPVirtual {
	first, second, rest := l.preparedDelays()
	return l.price([]vec{first, second, rest})
}

var orderArrays = []struct {
	name   string
	isTime bool
}{
	{name: "Job"},
	{name: "Weight"},
	{name: "Start", isTime: true},
	{name: "End", isTime: true},
	{name: "Lateness", isTime: true},
}

func (l line) apply() {
	first, second, rest := l.preparedDelays()
	a, b, c := load64(l.cut(0)), load64(l.cut(1)), load64(l.cut(2))
	// The second segment comes from B−A further on, the first from C−B further back.
	ahead, behind, middle := load64(b), load64(b), load64(c)
	SUBQ(a, ahead)
	SUBQ(c, behind)
	SUBQ(ahead, middle)
	aCut, middleCut, cCut := l.spread(a), l.spread(middle), l.spread(c)
	LEAQ(Mem{Base: l.order, Index: ahead, Scale: uint8(l.laneBytes)}, ahead)
	LEAQ(Mem{Base: l.order, Index: behind, Scale: uint8(l.laneBytes)}, behind)

	spare := load64(l.field("Spare"))
	position := load64(l.field("First"))
	l.eachVector(position, l.field("Length"), func(numbers vec) {
		untouched := l.greater(aCut, numbers)
		inSecond := l.greater(middleCut, numbers)
		inFirst := l.greater(cCut, numbers)
		delay := l.choose(untouched, l.zero(), l.choose(inSecond, second, l.choose(inFirst, first, rest)))
		for _, array := range orderArrays {
			own := l.load(l.element(l.order, array.name, position))
			v := l.choose(inFirst, l.element(behind, array.name, position), own)
			v = l.choose(inSecond, l.element(ahead, array.name, position), v)
			v = l.choose(untouched, own, v)
			if array.isTime {
				v = l.add(v, delay)
			}
			l.move(v, l.element(spare, array.name, position))
		}
	})
}

// applyInRegisters is apply for arrays that fit four registers. It permutes them there,
// since an unaligned load of what was just stored stalls for longer than all the rest takes.
func (l line) applyInRegisters() {
	const vectors = timeline.RegisterPositions / 16
	first, second, rest := l.preparedDelays()
	a, b, c := l.spread(l.cut(0)), l.spread(l.cut(1)), l.spread(l.cut(2))
	ahead, behind := l.sub(b, a), l.sub(b, c)
	middle := l.sub(c, ahead)
	zero := l.zero()

	var sources, delays [vectors]vec
	var inUpperHalf [vectors]reg.Register
	for i := range vectors {
		numbers := l.add(l.laneNumbers(), l.all(int64(i*l.lanes)))
		untouched := l.greater(a, numbers)
		inSecond := l.greater(middle, numbers)
		inFirst := l.greater(c, numbers)
		delays[i] = l.choose(untouched, zero, l.choose(inSecond, second, l.choose(inFirst, first, rest)))
		distance := l.choose(untouched, zero, l.choose(inSecond, ahead, l.choose(inFirst, behind, zero)))
		sources[i] = l.add(numbers, distance)
		inUpperHalf[i] = l.greater(sources[i], l.all(int64(2*l.lanes-1)))
	}

	spare := load64(l.field("Spare"))
	origin := zero64()
	for _, array := range orderArrays {
		var old [vectors]vec
		for i := range vectors {
			old[i] = l.load(l.element(l.order, array.name, origin).Offset(i * l.lanes * l.laneBytes))
		}
		for i := range vectors {
			lower, upper := l.load(sources[i]), l.load(sources[i])
			VPERMI2D(old[1], old[0], lower)
			VPERMI2D(old[3], old[2], upper)
			v := l.choose(inUpperHalf[i], upper, lower)
			if array.isTime {
				v = l.add(v, delays[i])
			}
			l.move(v, l.element(spare, array.name, origin).Offset(i*l.lanes*l.laneBytes))
		}
	}
}

var sumArrays = []string{"Cost", "TardyWeight", "Lateness", "Weight"}

func (l line) sum() {
	zero := l.zero()
	lastLane := l.lastLane()
	position := load64(l.field("First"))
	carries := map[string]vec{}
	for _, array := range sumArrays {
		carries[array] = l.spread(l.sumAt(array, position))
	}
	accumulate := func(array string, terms vec) {
		sums := l.add(l.runningSum(terms, zero), carries[array])
		l.move(sums, l.sumAt(array, position).Offset(l.laneBytes))
		VPERMD(sums, lastLane, carries[array])
	}
	l.eachVector(position, l.field("Length"), func(vec) {
		late := l.load(l.element(l.order, "Lateness", position))
		weight := l.load(l.element(l.order, "Weight", position))
		weighted := l.mul(late, weight)
		accumulate("Cost", l.max(weighted, zero))
		accumulate("TardyWeight", l.choose(l.greater(late, zero), weight, zero))
		accumulate("Lateness", weighted)
		accumulate("Weight", weight)
	})
}
