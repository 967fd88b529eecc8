package main

import (
	"reflect"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

var sweepLayout = reflect.TypeFor[timeline.Sweep]()

// lazy emits the code for a value each time that it is called, unless that was done before the loop.
type lazy = func() vec

// sweeper emits the loop of one kind of sweep, with a move in each lane.
type sweeper struct {
	line
	sweep reg.Register
	// left counts the sweeps after this one.
	left Mem
	// totals are the sums over all positions.
	totals map[string]lazy
	kind   timeline.Kind
	// step is that of the first lane, and advancing holds that lane's cuts that advance.
	step      reg.GPVirtual
	advancing map[int]reg.GPVirtual
}

// segment lies between two of a move's cuts, by their numbers. The cut after a move's last is the end.
type segment struct{ from, to int }

func (s *sweeper) cutCount() int {
	if s.kind.IsSwap() {
		return 4
	}
	return 3
}

// newOrder returns a move's segments as it lays them out, the rest last.
func (s *sweeper) newOrder() (order []segment) {
	last := s.cutCount() - 1
	for cut := last; cut > 0; cut-- {
		order = append(order, segment{from: cut - 1, to: cut})
	}
	return append(order, segment{from: last, to: last + 1})
}

func sweepKernel(l line) {
	s := sweeper{line: l, sweep: Load(Param("sweeps").Base(), GP64()), totals: map[string]lazy{}}
	s.left = spill(Load(Param("sweeps").Len(), GP64()))
	for _, array := range sumArrays {
		s.totals[array] = s.invariant(func() vec { return s.spread(s.sumAt(array, load64(s.field("Length")))) })
	}

	next, done := newLabel("next"), newLabel("done")
	SUBQ(U8(sweepLayout.Size()), s.sweep)
	Label(next)
	ADDQ(U8(sweepLayout.Size()), s.sweep)
	DECQ(s.left)
	JS(LabelRef(done))
	for _, kind := range []timeline.Kind{
		timeline.ExchangeByC, timeline.ExchangeByA, timeline.ExchangeByB, timeline.SwapByAB, timeline.SwapByCD,
	} {
		other := newLabel("other")
		CMPL(s.member("Kind"), U8(kind))
		JNE(LabelRef(other))
		s.kind = kind
		s.loop()
		JMP(LabelRef(next))
		Label(other)
	}
	Label(done)
}

func (s *sweeper) member(name string) Mem {
	return Mem{Base: s.sweep, Disp: offsetIn(sweepLayout, name)}
}

// cutAt returns a cut of the move at a step.
func (s *sweeper) cutAt(cut int, step reg.Register) reg.GPVirtual {
	position := load32(s.member("Cuts").Offset(4 * cut))
	if s.kind.Advancing(cut) {
		ADDQ(step, position)
	}
	return position
}

func (s *sweeper) loop() {
	s.step = zero64()
	bound := s.bound()
	loop, advance := newLabel("bound"), newLabel("advance")

	Label(loop)
	s.advancing = map[int]reg.GPVirtual{}
	for cut := range s.cutCount() {
		if s.kind.Advancing(cut) {
			s.advancing[cut] = s.cutAt(cut, s.step)
		}
	}
	least := bound()
	lanesLeft := load32(s.member("Steps"))
	SUBQ(s.step, lanesLeft)
	inSweep := s.greater(s.spread(lanesLeft), s.laneNumbers())
	survivors := s.bits(inSweep, s.greater(s.spread(s.field("BestChange")), least))
	TESTL(survivors, survivors)
	JZ(LabelRef(advance))
	s.priceSurvivors(least, survivors, advance)

	Label(advance)
	ADDQ(U8(s.lanes), s.step)
	CMPL(s.step.As32(), s.member("Steps"))
	JL(LabelRef(loop))
}

// priceSurvivors goes through the lanes whose bits are set, and then jumps to done.
func (s *sweeper) priceSurvivors(least vec, survivors reg.GPVirtual, done string) {
	bounds := AllocLocal(s.lanes * s.laneBytes)
	s.move(least, bounds)
	bestChange := s.field("BestChange")

	next := newLabel("survivor")
	Label(next)
	step := GP64()
	TZCNTL(survivors, step.As32())
	JC(LabelRef(done))
	BLSRL(survivors, survivors)
	CMPQ(s.loadLane(bounds.Idx(step, uint8(s.laneBytes))), bestChange)
	JGE(LabelRef(next))

	ADDQ(s.step, step)
	for cut := range s.cutCount() {
		MOVQ(s.cutAt(cut, step), s.cut(cut))
	}
	change := s.price(s.exactDelays())
	CMPQ(change, bestChange)
	JGE(LabelRef(next))
	MOVQ(change, bestChange)
	MOVQ(step, s.field("BestStep"))
	MOVQ(load64(s.left), s.field("BestLeft"))
	JMP(LabelRef(next))
}

// exactDelays returns the delays of the segments of the move in the frame's cuts, in their old order.
func (s *sweeper) exactDelays() []vec {
	delays := make([]vec, s.cutCount())
	delay := zero64()
	previous := 0
	for _, next := range s.newOrder() {
		ADDQ(s.delayAfter(load64(s.cut(previous)), load64(s.cut(next.from))), delay)
		delays[next.from] = s.spread(delay)
		previous = next.to
	}
	return delays
}

// delayAfter returns how much later the job after cut to starts if it follows the job before cut from.
func (l line) delayAfter(from, to reg.Register) reg.GPVirtual {
	index := l.loadLane(l.jobBefore(from))
	IMULQ(l.field("Stride"), index)
	ADDQ(l.loadLane(l.jobAfter(to)), index)
	delay := l.loadLane(Mem{Base: load64(l.field("Rows")), Index: index, Scale: uint8(l.laneBytes)})
	ADDQ(l.loadLane(l.endBefore(from)), delay)
	SUBQ(l.loadLane(l.startAfter(to)), delay)
	return delay
}

// bound emits what the fixed cuts settle, and returns code for the least change of each lane's move.
func (s *sweeper) bound() lazy {
	var sums []map[string]lazy
	for cut := range s.cutCount() {
		sums = append(sums, s.sumsAt(cut))
	}
	sums = append(sums, s.totals)
	zero := s.invariant(s.zero)
	within := map[segment]map[string]lazy{}
	for _, of := range s.newOrder() {
		within[of] = s.sumsWithin(of, sums[of.from], sums[of.to])
	}
	leastCost := func(of segment, delay vec) vec {
		sums := within[of]
		atPresent := s.add(s.mul(sums["TardyWeight"](), delay), sums["Cost"]())
		allLate := s.add(s.mul(sums["Weight"](), delay), sums["Lateness"]())
		return s.max(s.max(atPresent, allLate), zero())
	}

	var joins []lazy
	previous := 0
	for _, next := range s.newOrder() {
		joins = append(joins, s.lanesDelayAfter(previous, next.from))
		previous = next.to
	}
	return func() vec {
		least := s.sub(sums[0]["Cost"](), s.totals["Cost"]())
		var delay vec
		for i, next := range s.newOrder() {
			if i == 0 {
				delay = joins[i]()
			} else {
				delay = s.add(delay, joins[i]())
			}
			least = s.add(least, leastCost(next, delay))
		}
		return least
	}
}

// sumsWithin takes the sums before a segment from those before its end.
func (s *sweeper) sumsWithin(of segment, from, to map[string]lazy) map[string]lazy {
	toAdvances := of.to < s.cutCount() && s.kind.Advancing(of.to)
	sums := map[string]lazy{}
	for _, array := range sumArrays {
		sums[array] = func() vec { return s.sub(to[array](), from[array]()) }
		if !s.kind.Advancing(of.from) && !toAdvances && !s.kind.IsSwap() { // a swap has no registers to spare
			sums[array] = s.invariant(sums[array])
		}
	}
	return sums
}

func (s *sweeper) sumsAt(cut int) map[string]lazy {
	sums := map[string]lazy{}
	for _, array := range sumArrays {
		sums[array] = s.valuesAt(cut, func(position reg.Register) Mem { return s.sumAt(array, position) })
	}
	return sums
}

// valuesAt returns each lane's value at one of its move's cuts.
func (s *sweeper) valuesAt(cut int, address func(position reg.Register) Mem) lazy {
	if s.kind.Advancing(cut) {
		return func() vec { return s.load(address(s.advancing[cut])) }
	}
	return s.invariant(func() vec { return s.spread(address(s.cutAt(cut, s.step))) })
}

// lanesDelayAfter is delayAfter for each lane. At most one of the cuts advances.
func (s *sweeper) lanesDelayAfter(from, to int) lazy {
	var setups lazy
	switch {
	case s.kind.Advancing(from):
		setups = s.lookUp("Columns", s.jobAfter(s.cutAt(to, s.step)), s.valuesAt(from, s.jobBefore))
	case s.kind.Advancing(to):
		setups = s.lookUp("Rows", s.jobBefore(s.cutAt(from, s.step)), s.valuesAt(to, s.jobAfter))
	default:
		delay := s.spread(s.delayAfter(s.cutAt(from, s.step), s.cutAt(to, s.step)))
		return func() vec { return delay }
	}
	ends, starts := s.valuesAt(from, s.endBefore), s.valuesAt(to, s.startAfter)
	return func() vec { return s.add(setups(), s.sub(ends(), starts())) }
}
