package main

import (
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

var (
	labelsLayout lagrange.Sweep
	nodeLayout   lagrange.Node
	arcLayout    lagrange.Arc
)

const (
	// wordBytes is the size of a value, and of a target.
	wordBytes  = 4
	lanesBytes = int(unsafe.Sizeof(arcLayout.Lanes))
	blockBytes = lagrange.BlockTicks * wordBytes
	// lengthAt is where a slice has its length.
	lengthAt = 8
)

// walk emits code that steps through the nodes of a lagrange.Sweep. Its twins,
// pullPlain and pushPlain, say what is computed.
type walk struct {
	isa
	sweep, node reg.GPVirtual
	// changes gathers the bits in which labels have changed.
	unreached, lowest, changes vec
}

func (s isa) openWalk(name string) walk {
	TEXT(name+s.name, NOSPLIT, "func(sweep *byte) bool")
	w := walk{isa: s, sweep: GP64(), unreached: s.all(int64(lagrange.Unreached)), changes: s.zero()}
	Load(Param("sweep"), w.sweep)
	w.lowest = s.spread(w.field(unsafe.Offsetof(labelsLayout.Lowest)))
	w.node = load64(w.field(unsafe.Offsetof(labelsLayout.Nodes)))
	return w
}

func (w walk) close() {
	MOVL(w.reduce(VPMINSD, w.lowest), w.field(unsafe.Offsetof(labelsLayout.Lowest)))
	changes := w.reduce(threeOperands(VPOR), w.changes)
	changed := GP8()
	TESTL(changes, changes)
	SETNE(changed)
	Store(changed, ReturnIndex(0))
	finish()
}

func (w walk) field(offset uintptr) Mem { return Mem{Base: w.sweep, Disp: int(offset)} }

func load16(base reg.Register, offset uintptr) reg.GPVirtual {
	r := GP64()
	MOVWQZX(Mem{Base: base, Disp: int(offset)}, r)
	return r
}

// table returns the address of a table of values, at the block's time.
func (w walk) table(offset uintptr) reg.GPVirtual {
	address := load64(w.field(unsafe.Offsetof(labelsLayout.Time)))
	SHLQ(U8(2), address)
	ADDQ(w.field(offset), address)
	return address
}

// row returns one of the node's numbers times one of the sweep's lengths of a row.
func (w walk) row(number, length uintptr) reg.GPVirtual {
	index := load16(w.node, number)
	IMULQ(w.field(length), index)
	return index
}

// arcRow returns the address of the node's row in a table about arcs.
func (w walk) arcRow(table, number uintptr, entryBytes int) reg.GPVirtual {
	address := load64(w.field(table))
	index := w.row(number, unsafe.Offsetof(labelsLayout.Width))
	LEAQ(Mem{Base: address, Index: index, Scale: uint8(entryBytes)}, address)
	return address
}

// parts returns the byte offsets of the vectors that make up a block of times.
func (w walk) parts() (offsets []int) {
	for lane := 0; lane < lagrange.BlockTicks; lane += w.lanes {
		offsets = append(offsets, lane*wordBytes)
	}
	return offsets
}

func values(table, index reg.Register, part int) Mem {
	return Mem{Base: table, Index: index, Scale: wordBytes, Disp: part}
}

// eachNode gives body the label to jump to for the next node.
func (w walk) eachNode(body func(next LabelRef)) {
	nodeBytes := unsafe.Sizeof(nodeLayout)
	end := GP64()
	IMUL3Q(U32(nodeBytes), w.field(unsafe.Offsetof(labelsLayout.Nodes)+lengthAt), end)
	ADDQ(w.node, end)
	last := spill(end)
	nodes, next, done := newLabel("nodes"), newLabel("next"), newLabel("done")
	Label(nodes)
	CMPQ(w.node, last)
	JAE(LabelRef(done))
	body(LabelRef(next))
	Label(next)
	ADDQ(U8(nodeBytes), w.node)
	JMP(LabelRef(nodes))
	Label(done)
}

// eachArc runs body with each arc's job, the index of its target, and the address of its lanes.
func (w walk) eachArc(body func(job, target reg.Register, lanes Mem)) {
	arcBytes := uint8(unsafe.Sizeof(arcLayout))
	targets := w.arcRow(unsafe.Offsetof(labelsLayout.Targets), unsafe.Offsetof(nodeLayout.Place), wordBytes)
	arc := load64(w.field(unsafe.Offsetof(labelsLayout.Arcs)))
	first := load32(Mem{Base: w.node, Disp: int(unsafe.Offsetof(nodeLayout.First))})
	LEAQ(Mem{Base: arc, Index: first, Scale: arcBytes}, arc)
	count := load16(w.node, unsafe.Offsetof(nodeLayout.Count))
	arcs, done := newLabel("arcs"), newLabel("done")
	TESTQ(count, count)
	JZ(LabelRef(done))
	Label(arcs)
	job := load16(arc, unsafe.Offsetof(arcLayout.Job))
	lanes := Mem{Base: arc, Disp: int(unsafe.Offsetof(arcLayout.Lanes))}
	body(job, load32(values(targets, job, 0)), lanes)
	ADDQ(U8(arcBytes), arc)
	DECQ(count)
	JNZ(LabelRef(arcs))
	Label(done)
}

func threeOperands(emit func(a, b, c Op)) instruction {
	return func(ops ...Op) { emit(ops[0], ops[1], ops[2]) }
}

// masks returns, for each part, the mask of some lanes.
func (w walk) masks(lanes Mem) (masks []reg.Register) {
	if w.avx512() {
		mask := K()
		KMOVW(lanes, mask)
		return []reg.Register{mask}
	}
	all := w.vec()
	VPBROADCASTW(lanes, all)
	laneBits := w.constant("laneBits", func(lane int) int64 { return 1 << lane })
	for _, part := range w.parts() {
		bits := laneBits.Offset(part)
		masks = append(masks, w.binary(VPCMPEQD, w.binary(threeOperands(VPAND), all, bits), bits))
	}
	return masks
}

// both narrows a mask to the lanes that another has too.
func (w walk) both(mask, other reg.Register) reg.Register {
	if w.avx512() {
		KANDW(other, mask, mask)
	} else {
		VPAND(other, mask, mask)
	}
	return mask
}

// lower makes least the minimum of itself and other, in the lanes of a mask.
func (w walk) lower(least vec, other Op, mask reg.Register) {
	if w.avx512() {
		VPMINSD(other, least, mask, least)
	} else {
		VPBLENDVB(mask, w.min(least, other), least, least)
	}
}

// laneBits joins the masks of the parts.
func (w walk) laneBits(masks []reg.Register) reg.GPVirtual {
	bits := GP32()
	if w.avx512() {
		KMOVW(masks[0], bits)
		return bits
	}
	upper := GP32()
	VMOVMSKPS(masks[0], bits)
	VMOVMSKPS(masks[1], upper)
	SHLL(U8(w.lanes), upper)
	ORL(upper, bits)
	return bits
}

// replace stores labels over old ones, and notes any change.
func (w walk) replace(labels vec, old Op, at Mem) {
	if w.avx512() {
		const orWithDifference = U8(0xf6)
		VPTERNLOGD(orWithDifference, old, labels, w.changes)
	} else {
		VPOR(w.binary(threeOperands(VPXOR), labels, old), w.changes, w.changes)
	}
	w.move(labels, at)
}

// withOwn adds the node's cost, less its price, to a label of each part.
func (w walk) withOwn(labels []vec) (sums []vec) {
	costs := w.table(unsafe.Offsetof(labelsLayout.Costs))
	row := w.row(unsafe.Offsetof(nodeLayout.Job), unsafe.Offsetof(labelsLayout.Stride))
	prices := load64(w.field(unsafe.Offsetof(labelsLayout.Prices)))
	price := w.spread(values(prices, load16(w.node, unsafe.Offsetof(nodeLayout.Job)), 0))
	for i, part := range w.parts() {
		sum := w.add(w.sub(labels[i], price), values(costs, row, part))
		sums = append(sums, w.min(sum, w.unreached))
	}
	return sums
}

func (w walk) pull() {
	onward := w.table(unsafe.Offsetof(labelsLayout.Onward))
	w.eachNode(func(LabelRef) {
		var bests []vec
		for range w.parts() {
			bests = append(bests, w.load(w.unreached))
		}
		w.eachArc(func(_, target reg.Register, lanes Mem) {
			for i, mask := range w.masks(lanes) {
				w.lower(bests[i], values(onward, target, w.parts()[i]), mask)
			}
		})
		sums := w.withOwn(bests)
		row := w.row(unsafe.Offsetof(nodeLayout.Place), unsafe.Offsetof(labelsLayout.Stride))
		// The rows are too many for the CPU to see that each is read in order.
		PREFETCHT1(values(onward, row, -blockBytes))
		for i, part := range w.parts() {
			labels := w.choose(w.greater(w.unreached, bests[i]), sums[i], w.unreached)
			w.replace(labels, values(onward, row, part), values(onward, row, part))
			VPMINSD(labels, w.lowest, w.lowest)
		}
	})
	w.close()
}

func (w walk) push() {
	onward := w.table(unsafe.Offsetof(labelsLayout.Onward))
	before := w.table(unsafe.Offsetof(labelsLayout.Before))
	through := load64(w.field(unsafe.Offsetof(labelsLayout.Through)))
	above := w.add(w.spread(w.field(unsafe.Offsetof(labelsLayout.Limit))), w.allInMemory(1))
	w.eachNode(func(next LabelRef) {
		row := w.row(unsafe.Offsetof(nodeLayout.Place), unsafe.Offsetof(labelsLayout.Stride))
		PREFETCHT1(values(before, row, blockBytes))
		PREFETCHT1(values(onward, row, blockBytes))
		var befores []vec
		var open []reg.Register
		least := w.load(w.unreached)
		for i, part := range w.parts() {
			befores = append(befores, w.load(values(before, row, part)))
			whole := w.add(befores[i], values(onward, row, part))
			reached := w.greater(w.unreached, w.max(befores[i], values(onward, row, part)))
			open = append(open, w.both(w.greater(above, whole), reached))
			w.lower(least, whole, open[i])
		}
		MOVL(U32(lagrange.Unreached), Mem{Base: through})
		ADDQ(U8(wordBytes), through)
		bits := w.laneBits(open)
		TESTL(bits, bits)
		JZ(next)
		MOVL(w.reduce(VPMINSD, least), Mem{Base: through, Disp: -wordBytes})

		// What follows must be below a lane's ceiling, and nothing is below that of a closed lane.
		leavings := w.withOwn(befores)
		var ceilings []vec
		for i, leaving := range leavings {
			w.lower(w.lowest, leaving, open[i])
			ceilings = append(ceilings, w.choose(open[i], w.min(w.sub(above, leaving), w.unreached), w.all(-1<<31)))
		}
		kept := w.arcRow(unsafe.Offsetof(labelsLayout.Kept), unsafe.Offsetof(nodeLayout.Job), lanesBytes)
		w.eachArc(func(job, target reg.Register, lanes Mem) {
			used := w.masks(lanes)
			for i, part := range w.parts() {
				w.both(used[i], w.greater(ceilings[i], values(onward, target, part)))
			}
			bits := w.laneBits(used)
			unused := newLabel("unused")
			TESTL(bits, bits)
			JZ(LabelRef(unused))
			ORW(bits.As16(), Mem{Base: kept, Index: job, Scale: uint8(lanesBytes)})
			for i, part := range w.parts() {
				old := w.load(values(before, target, part))
				labels := w.load(old)
				w.lower(labels, leavings[i], used[i])
				w.replace(labels, old, values(before, target, part))
			}
			Label(unused)
		})
	})
	w.close()
}

func lagrangeKernels(s isa) {
	s.openWalk("pull").pull()
	s.openWalk("push").push()
}
