package lagrange

import "github.com/wtgrid/wtgrid/internal/base/simd"

//go:generate go run -tags purego ../asmgen -kernels lagrange -out kernel_amd64.s

// A label is the cost of a path to or from a node (job, completion time),
// shifted left, with the node's neighbour on that path in the low bits. So a
// plain minimum of labels also remembers where it came from.
const (
	// Lanes is the number of consecutive times that a kernel handles at once.
	Lanes = 16
	// JobBits is the width of a job's number in a label or an arc.
	JobBits = 7
	// JobMask selects those bits; as a number it means no job.
	JobMask = 1<<JobBits - 1
	// Unreached caps labels. Lowering a label keeps it a lower bound, so the cap is safe.
	Unreached = 1<<29 | JobMask
	// dead is the cost of a node that no better sequence visits.
	dead = 1 << 30
	// lowestLabel is as low as a label may go with no risk of wrapping round.
	lowestLabel = -1 << 29
	// HeaderWords is the length of a node's header in a program: its index in the
	// tables, its time, its job and its number of arcs. Each arc follows as one
	// word: the neighbour's index less the node's time, shifted, and its job.
	HeaderWords = 4
)

// Pass is a kernel's arguments. asmgen takes the offsets from it.
type Pass struct {
	Program []uint32
	// Best and Second are each node's two cheapest labels, by different neighbours.
	Best, Second []int32
	Costs        []int32
	// Prices holds each job's multiplier, shifted like a label.
	Prices []int32
	// LeastCosts is dead in the lanes that a narrow block must not use.
	LeastCosts [Lanes]int32
	// OppositeBest and OppositeSecond are the other direction's labels, and
	// Through gets the cheapest whole path through each arc.
	OppositeBest, OppositeSecond, Through []int32
}

// avoiding returns the cheaper label whose neighbour is not job.
func avoiding(job, best, second int32) int32 {
	if best&JobMask == job {
		return second
	}
	return best
}

// relaxPlain computes the labels of the program's nodes in order, and returns the lowest.
func relaxPlain(p *Pass) int32 {
	lowest := int32(Unreached)
	for program := p.Program; len(program) > 0; {
		at, time, job, end := program[0], program[1], int32(program[2]), HeaderWords+program[3]
		var best, second [Lanes]int32
		for lane := range Lanes {
			best[lane], second[lane] = Unreached, Unreached
		}
		for _, arc := range program[HeaderWords:end] {
			from, neighbour := time+arc>>JobBits, int32(arc&JobMask)
			firsts, seconds := (*[Lanes]int32)(p.Best[from:]), (*[Lanes]int32)(p.Second[from:])
			for lane := range Lanes {
				label := avoiding(job, firsts[lane], seconds[lane])&^JobMask | neighbour
				best[lane], second[lane] = min(best[lane], label), min(second[lane], max(best[lane], label))
			}
		}
		for lane := range uint32(Lanes) {
			cost := max(p.Costs[at+lane], p.LeastCosts[lane]) - p.Prices[job]
			p.Best[at+lane], p.Second[at+lane] = min(best[lane]+cost, Unreached), min(second[lane]+cost, Unreached)
			lowest = min(lowest, p.Best[at+lane])
		}
		program = program[end:]
	}
	return lowest
}

// throughPlain fills Through, in the order of the program's arcs.
func throughPlain(p *Pass) {
	through := p.Through[:0]
	for program := p.Program; len(program) > 0; {
		at, time, job, end := program[0], program[1], int32(program[2]), HeaderWords+program[3]
		onwardFirsts, onwardSeconds := (*[Lanes]int32)(p.OppositeBest[at:]), (*[Lanes]int32)(p.OppositeSecond[at:])
		for _, arc := range program[HeaderWords:end] {
			from, neighbour := time+arc>>JobBits, int32(arc&JobMask)
			firsts, seconds := (*[Lanes]int32)(p.Best[from:]), (*[Lanes]int32)(p.Second[from:])
			cheapest := int32(dead)
			for lane := range Lanes {
				cheapest = min(cheapest, avoiding(job, firsts[lane], seconds[lane])>>JobBits+
					avoiding(neighbour, onwardFirsts[lane], onwardSeconds[lane])>>JobBits)
			}
			through = append(through, cheapest)
		}
		program = program[end:]
	}
}

type kernels struct {
	relax   func(*Pass) int32
	through func(*Pass)
}

// kernelsAt gains the vector levels on the architectures that have them.
var kernelsAt = map[simd.Level]kernels{simd.Scalar: {relaxPlain, throughPlain}}
