package ils

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// worm is a chain of exchanges, after Lin and Kernighan, at a temperature.
//
// An exchange makes three new setups. Two can be chosen short, but where setups are unrelated
// the third is then nearly always long, and no single exchange improves. So the worm counts that
// third one, the gap, as short, and its next exchange must take it out again. It wanders on until
// the gap happens to be short in truth, by when it has replaced many setups at once.
type worm struct {
	*walker
	view *timeline.View
	// gap is the cut at which the setup counts as allowance, though it is truly gapSetup.
	gap                 int
	allowance, gapSetup int64
	// successors suit the job before the gap, and predecessors the one after it.
	successors, predecessors []neighbour
	temperature, pressure    float64
}

// proposal is an exchange with the cuts x, y and z in circular order, where x is the gap.
// Its setups are those after the job before each cut, and the one at index gap is the new gap.
type proposal struct {
	cuts   [3]int
	setups [3]int64
	gap    int
}

// A worm is given up after so many trials in all, or so many without a move.
const mostTrials, mostIdleTrials = 4000, 300

// runWorm opens a gap at a cut, and keeps the outcome only if the gap closes again.
func (w *walker) runWorm(cut int, temperature, pressure float64) {
	const trialsOfAKind = 8
	m := worm{walker: w, temperature: temperature, pressure: pressure}
	m.moveGap(cut)
	m.allowance = m.view.Setups[cut] + int64(temperature/(2*pressure)+w.source.Float64())

	trials, lastMove := 0, 0
	closed := false
	for !closed && trials < mostTrials && trials-lastMove < mostIdleTrials {
		made, moved := m.try(w.source.IntN(3), trialsOfAKind)
		trials += made
		if moved {
			lastMove = trials
			closed = m.close()
		}
	}
	w.work += work(8 * trials)
	w.run.Spend(int64(trials))
	if closed {
		w.acceptOrUndo(temperature)
	} else {
		w.line.Restore()
	}
}

func (m *worm) moveGap(cut int) {
	m.gap = cut
	m.view = m.line.View()
	m.successors = m.neighbours.of(m.view.Before(cut), timeline.Successors)
	m.predecessors = m.neighbours.of(m.view.After(cut), timeline.Predecessors)
}

// try draws exchanges whose new gap is at one index, until one is made.
func (m *worm) try(gap, most int) (trials int, moved bool) {
	view := m.view
	count := uint64(len(m.successors))
	saved := view.Setups[m.gap] - m.allowance
	for trials = 1; trials <= most; trials++ {
		// One random word gives two ranks, each a product so that the better neighbours are likelier, and a limit.
		word := m.source.Uint64()
		first := (word & 0xff) * (word >> 8 & 0xff) * count >> 16
		second := (word >> 16 & 0xff) * (word >> 24 & 0xff) * count >> 16
		limit := m.temperature * exponentials[word>>32%uint64(len(exponentials))]

		var a, b neighbour
		var y, z int
		switch gap {
		case 0:
			a = m.predecessors[first]
			z = view.Positions[a.job] + 1
			b = m.neighbours.of(view.After(z), timeline.Predecessors)[second]
			y = view.Positions[b.job] + 1
		case 1:
			a, b = m.successors[first], m.predecessors[second]
			y, z = view.Positions[a.job], view.Positions[b.job]+1
		default:
			a = m.successors[first]
			y = view.Positions[a.job]
			b = m.neighbours.of(view.Before(y), timeline.Successors)[second]
			z = view.Positions[b.job]
		}

		// Shifting the segments seldom gains much, so the setups alone rule most proposals out.
		longer := a.setup + b.setup - view.Setups[y] - view.Setups[z] - saved
		if float64(longer)*m.pressure > limit+float64(2*m.temperature) || !inCircularOrder(m.gap, y, z) {
			continue
		}
		p := proposal{cuts: [3]int{m.gap, y, z}, gap: gap}
		switch gap {
		case 0:
			p.setups = [3]int64{0, b.setup, a.setup}
		case 1:
			p.setups = [3]int64{a.setup, 0, b.setup}
		default:
			p.setups = [3]int64{a.setup, b.setup, 0}
		}
		if m.make(&p, int64(min(limit, problem.MaxValue))) {
			return trials, true
		}
	}
	return most, false
}

// make makes an exchange if it costs at most limit.
func (m *worm) make(p *proposal, limit int64) bool {
	m.work += 20
	afterGap := m.view.After(p.cuts[(p.gap+1)%3])
	gapSetup := m.line.Setup(m.view.Before(p.cuts[p.gap]), afterGap)
	p.setups[p.gap] = min(gapSetup, m.allowance)

	a := 0
	for i, cut := range p.cuts {
		if cut < p.cuts[a] {
			a = i
		}
	}
	b, c := (a+1)%3, (a+2)%3
	exchange := timeline.Exchange{A: p.cuts[a], B: p.cuts[b], C: p.cuts[c]}
	joins := timeline.Joins{Second: p.setups[a], Rest: p.setups[b], First: p.setups[c]}
	if !m.line.TryExchange(exchange, joins, limit) {
		return false
	}
	m.countChange()
	m.gapSetup = gapSetup
	m.moveGap(m.line.View().Positions[afterGap])
	return true
}

// close ends the worm if its gap is short, or if what it has gained pays for the gap.
func (m *worm) close() bool {
	if m.gapSetup <= m.allowance {
		return true
	}
	const slack = 0.4
	rise := m.rise() + float64((m.gapSetup-m.allowance)*m.line.TardyWeightFrom(m.gap))
	if rise == 0 || rise >= slack*m.temperature { // a rise of 0 is most likely the order that it began with
		return false
	}
	m.line.RestoreSetup(m.gap)
	return true
}
