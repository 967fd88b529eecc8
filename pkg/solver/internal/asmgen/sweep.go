package main

import (
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

var sweepLayout timeline.Sweep

// sweeper emits Line.Best. Its twin, Timeline.Best, explains the bound.
type sweeper struct {
	line
	sweep reg.Register
	// evenWords masks the 16-bit lookups that serve in place of gathers; it is nil without them.
	evenWords reg.Register
	// totals are the sums over all positions.
	totals [4]func() vec
}

func sweepKernel(set isa, name string, tabled bool) {
	s := sweeper{line: set.openLine(name, "func(frame *byte, sweeps []byte)"), sweep: Load(Param("sweeps").Base(), GP64())}
	left := AllocLocal(8)
	MOVQ(Load(Param("sweeps").Len(), GP64()), left)
	if tabled {
		s.evenWords = K()
		KMOVD(load32(U32(0x55555555)).As32(), s.evenWords)
	}
	for i, array := range sumArrays {
		s.totals[i] = s.invariant(func() vec { return s.spread(element(s.frame, array, load32(s.jobCount()))) })
	}
	next, done := newLabel("next"), newLabel("done")
	SUBQ(U8(unsafe.Sizeof(sweepLayout)), s.sweep)
	Label(next)
	ADDQ(U8(unsafe.Sizeof(sweepLayout)), s.sweep)
	DECQ(left)
	JS(LabelRef(done))
	for _, free := range []timeline.Cut{timeline.CutC, timeline.CutA, timeline.CutB} {
		other := newLabel("other")
		CMPL(s.member(unsafe.Offsetof(sweepLayout.Free)), U8(free))
		JNE(LabelRef(other))
		s.run(free)
		JMP(LabelRef(next))
		Label(other)
	}
	Label(done)
	finish()
}

func (s sweeper) member(offset uintptr) Mem { return Mem{Base: s.sweep, Disp: int(offset)} }

// lookUp returns code that gives each lane's entry in one job's row or column of setups.
func (s sweeper) lookUp(matrix, shortMatrix uintptr, job Mem) func(jobs Mem) vec {
	if s.evenWords == nil {
		row := s.row(matrix, job)
		return func(jobs Mem) vec { return s.gather(row, s.load(jobs)) }
	}
	offset := load32(job)
	SHLQ(U8(7), offset) // rows are 128 bytes
	row := Mem{Base: s.frame, Index: offset, Scale: 1, Disp: int(shortMatrix)}
	low, high := s.load(row), s.load(row.Offset(64))
	return func(jobs Mem) vec {
		v := s.load(jobs)
		VPERMI2W_Z(high, low, s.evenWords, v)
		return v
	}
}

// run emits the loop of one sweep whose free cut is known.
func (s sweeper) run(free timeline.Cut) {
	var cuts [3]reg.GPVirtual
	fixed := []uintptr{unsafe.Offsetof(sweepLayout.Low), unsafe.Offsetof(sweepLayout.High)}
	for cut := range timeline.Cut(len(cuts)) {
		if cut == free {
			cuts[cut] = load32(s.member(unsafe.Offsetof(sweepLayout.From)))
			continue
		}
		cuts[cut], fixed = load32(s.member(fixed[0])), fixed[1:]
		MOVL(cuts[cut].As32(), s.cut(cut))
	}
	bound := s.bound(free, cuts)
	to := s.member(unsafe.Offsetof(sweepLayout.To))
	loop, survivor, advance := newLabel("bound"), newLabel("survivor"), newLabel("advance")
	bestChange := s.field(unsafe.Offsetof(frameLayout.BestChange))
	bounds := AllocLocal(s.lanes * laneBytes)

	Label(loop)
	least := bound()
	lanesLeft := load32(to)
	SUBL(cuts[free].As32(), lanesLeft.As32())
	survivors := s.bits(s.greater(s.spread(lanesLeft.As32()), s.laneNumbers()), s.greater(s.spread(bestChange), least))
	TESTL(survivors, survivors)
	JZ(LabelRef(advance))
	s.move(least, bounds)

	Label(survivor)
	lane := GP64()
	TZCNTL(survivors, lane.As32())
	JC(LabelRef(advance))
	BLSRL(survivors, survivors)
	CMPL(load32(bounds.Idx(lane, laneBytes)).As32(), bestChange)
	JGE(LabelRef(survivor))
	ADDQ(cuts[free], lane)
	MOVL(lane.As32(), s.cut(free))
	change := s.price()
	CMPL(change, bestChange)
	JGE(LabelRef(survivor))
	MOVL(change, bestChange)
	for cut := range timeline.Cut(len(cuts)) {
		MOVL(load32(s.cut(cut)).As32(), s.field(unsafe.Offsetof(frameLayout.BestCuts)).Offset(int(cut)*laneBytes))
	}
	JMP(LabelRef(survivor))

	Label(advance)
	ADDQ(U8(s.lanes), cuts[free])
	CMPL(cuts[free].As32(), to)
	JL(LabelRef(loop))
}

// bound emits what the fixed cuts settle, and returns code for the least change of each lane's exchange.
func (s sweeper) bound(free timeline.Cut, cuts [3]reg.GPVirtual) func() vec {
	const a, b, c, last = timeline.CutA, timeline.CutB, timeline.CutC, timeline.Cut(3)
	sumAt := func(cut timeline.Cut, i int) func() vec {
		switch cut {
		case last:
			return s.totals[i]
		case free:
			return func() vec { return s.load(element(s.frame, sumArrays[i], cuts[cut])) }
		}
		return s.invariant(func() vec { return s.spread(element(s.frame, sumArrays[i], cuts[cut])) })
	}
	var sums [4][4]func() vec
	for cut := range last + 1 {
		for i := range sumArrays {
			sums[cut][i] = sumAt(cut, i)
		}
	}
	zero := s.invariant(s.zero)
	leastCost := func(from, to timeline.Cut, delay vec) vec {
		between := func(i int) vec { return s.sub(sums[to][i](), sums[from][i]()) }
		return s.max(s.max(s.add(s.mul(between(1), delay), between(0)), s.add(s.mul(between(3), delay), between(2))), zero())
	}
	ab, ca, bc := s.delayAfter(a, b, free, cuts), s.delayAfter(c, a, free, cuts), s.delayAfter(b, c, free, cuts)
	return func() vec {
		second := ab()
		first := s.add(second, ca())
		least := s.add(leastCost(a, b, first), leastCost(b, c, second))
		least = s.add(least, leastCost(c, last, s.add(first, bc())))
		return s.sub(least, s.sub(sums[last][0](), sums[a][0]()))
	}
}

func (s sweeper) delayAfter(fromCut, toCut, free timeline.Cut, cuts [3]reg.GPVirtual) func() vec {
	from, to := cuts[fromCut], cuts[toCut]
	switch free {
	case fromCut:
		setups := s.lookUp(unsafe.Offsetof(frameLayout.Columns), unsafe.Offsetof(frameLayout.ShortColumns), s.jobAfter(to))
		return func() vec {
			return s.sub(s.add(setups(s.jobBefore(from)), s.endBefore(from)), s.spread(s.startAfter(to)))
		}
	case toCut:
		setups := s.lookUp(unsafe.Offsetof(frameLayout.Rows), unsafe.Offsetof(frameLayout.ShortRows), s.jobBefore(from))
		return func() vec { return s.add(s.sub(setups(s.jobAfter(to)), s.startAfter(to)), s.spread(s.endBefore(from))) }
	}
	delay := load32(Mem{Base: s.row(unsafe.Offsetof(frameLayout.Rows), s.jobBefore(from)), Index: load32(s.jobAfter(to)), Scale: laneBytes})
	ADDL(s.endBefore(from), delay.As32())
	SUBL(s.startAfter(to), delay.As32())
	v := s.spread(delay.As32())
	return func() vec { return v }
}
