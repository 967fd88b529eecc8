package main

import (
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

var passLayout lagrange.Pass

// wordBytes is the size of a label, and of a word of a pass's program.
const wordBytes = 4

// walk emits code that steps through a lagrange.Pass's program. Its twins,
// relaxPlain and throughPlain, say what is computed.
type walk struct {
	isa
	pass, program reg.Register
	jobMask       vec
}

func (s isa) openWalk(name, signature string) walk {
	TEXT(name+s.name, NOSPLIT, signature)
	w := walk{isa: s, pass: Load(Param("pass"), GP64()), jobMask: s.all(lagrange.JobMask)}
	w.program = w.slice(unsafe.Offsetof(passLayout.Program))
	return w
}

func (w walk) slice(offset uintptr) reg.GPVirtual {
	return load64(Mem{Base: w.pass, Disp: int(offset)})
}

// parts returns the byte offsets of the vectors that make up a block of times.
func (w walk) parts() (offsets []int) {
	for lane := 0; lane < lagrange.Lanes; lane += w.lanes {
		offsets = append(offsets, lane*wordBytes)
	}
	return offsets
}

type node struct {
	at, job reg.Register
	jobs    vec
	// eachArc runs body with each arc's word in every lane, and its neighbour's two labels.
	eachArc func(body func(arc vec, best, second Mem))
}

func (w walk) eachNode(body func(node)) {
	end := load64(Mem{Base: w.pass, Disp: int(unsafe.Offsetof(passLayout.Program)) + 8})
	LEAQ(Mem{Base: w.program, Index: end, Scale: wordBytes}, end)
	nodes, done := newLabel("nodes"), newLabel("done")
	word := Mem{Base: w.program}
	Label(nodes)
	CMPQ(w.program, end)
	JAE(LabelRef(done))
	n := node{at: load32(word), job: load32(word.Offset(2 * wordBytes)), jobs: w.spread(word.Offset(2 * wordBytes))}
	time, count := load32(word.Offset(wordBytes)), load32(word.Offset(3*wordBytes))
	ADDQ(U8(lagrange.HeaderWords*wordBytes), w.program)
	n.eachArc = func(body func(arc vec, best, second Mem)) {
		best, second := w.slice(unsafe.Offsetof(passLayout.Best)), w.slice(unsafe.Offsetof(passLayout.Second))
		LEAQ(Mem{Base: best, Index: time, Scale: wordBytes}, best)
		LEAQ(Mem{Base: second, Index: time, Scale: wordBytes}, second)
		arcs := newLabel("arcs")
		Label(arcs)
		from := load32(word)
		SHRQ(U8(lagrange.JobBits), from)
		bestLabels := Mem{Base: best, Index: from, Scale: wordBytes}
		secondLabels := Mem{Base: second, Index: from, Scale: wordBytes}
		body(w.spread(word), bestLabels, secondLabels)
		ADDQ(U8(wordBytes), w.program)
		DECQ(count)
		JNZ(LabelRef(arcs))
	}
	body(n)
	JMP(LabelRef(nodes))
	Label(done)
}

// avoiding takes second in the lanes where best's neighbour is the job in the low bits of jobs.
func (w walk) avoiding(jobs, best vec, second Op) vec {
	difference := w.vec()
	if w.avx512() {
		same := K()
		VPXORD(jobs, best, difference)
		VPTESTNMD(w.jobMask, difference, same)
		return w.choose(same, second, best)
	}
	VPXOR(jobs, best, difference)
	VPAND(w.jobMask, difference, difference)
	return w.choose(w.binary(VPCMPEQD, difference, w.zero()), second, best)
}

// relabel replaces label's neighbour by the job in the low bits of arc.
func (w walk) relabel(label, arc vec) {
	if w.avx512() {
		VPTERNLOGD(U8(0xd8), w.jobMask, arc, label)
		return
	}
	difference := w.vec()
	VPXOR(label, arc, difference)
	VPAND(w.jobMask, difference, difference)
	VPXOR(difference, label, label)
}

func (w walk) relax() {
	unreached, lowest := w.all(lagrange.Unreached), w.all(lagrange.Unreached)
	w.eachNode(func(n node) {
		var bests, seconds []vec
		for range w.parts() {
			bests = append(bests, w.load(unreached))
			seconds = append(seconds, w.load(unreached))
		}
		n.eachArc(func(arc vec, best, second Mem) {
			for i, part := range w.parts() {
				label := w.avoiding(n.jobs, w.load(best.Offset(part)), second.Offset(part))
				w.relabel(label, arc)
				VPMINSD(w.max(bests[i], label), seconds[i], seconds[i])
				VPMINSD(label, bests[i], bests[i])
			}
		})
		price := w.spread(Mem{Base: w.slice(unsafe.Offsetof(passLayout.Prices)), Index: n.job, Scale: wordBytes})
		for i, part := range w.parts() {
			at := func(table uintptr) Mem {
				return Mem{Base: w.slice(table), Index: n.at, Scale: wordBytes, Disp: part}
			}
			leastCosts := Mem{Base: w.pass, Disp: int(unsafe.Offsetof(passLayout.LeastCosts)) + part}
			cost := w.sub(w.max(w.load(at(unsafe.Offsetof(passLayout.Costs))), leastCosts), price)
			best := w.min(w.add(bests[i], cost), unreached)
			w.move(best, at(unsafe.Offsetof(passLayout.Best)))
			w.move(w.min(w.add(seconds[i], cost), unreached), at(unsafe.Offsetof(passLayout.Second)))
			VPMINSD(best, lowest, lowest)
		}
	})
	Store(w.reduce(VPMINSD, lowest), ReturnIndex(0))
}

func (w walk) through() {
	out := w.slice(unsafe.Offsetof(passLayout.Through))
	value := func(label vec) vec { return w.binary(VPSRAD, label, U8(lagrange.JobBits)) }
	w.eachNode(func(n node) {
		var bests, seconds []vec
		for _, part := range w.parts() {
			at := func(table uintptr) vec {
				return w.load(Mem{Base: w.slice(table), Index: n.at, Scale: wordBytes, Disp: part})
			}
			bests = append(bests, at(unsafe.Offsetof(passLayout.OppositeBest)))
			seconds = append(seconds, at(unsafe.Offsetof(passLayout.OppositeSecond)))
		}
		n.eachArc(func(arc vec, best, second Mem) {
			var cheapest vec
			for i, part := range w.parts() {
				before := w.avoiding(n.jobs, w.load(best.Offset(part)), second.Offset(part))
				whole := w.add(value(before), value(w.avoiding(arc, bests[i], seconds[i])))
				if i > 0 {
					whole = w.min(whole, cheapest)
				}
				cheapest = whole
			}
			MOVL(w.reduce(VPMINSD, cheapest), Mem{Base: out})
			ADDQ(U8(wordBytes), out)
		})
	})
}

func lagrangeKernels(s isa) {
	s.openWalk("relax", "func(pass *byte) int32").relax()
	finish()
	s.openWalk("through", "func(pass *byte)").through()
	finish()
}
