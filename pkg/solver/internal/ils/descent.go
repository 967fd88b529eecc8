package ils

import "github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"

// descent is the state of making improving moves until none is left. It looks
// only at the cuts that have changed since it last found nothing there.
type descent struct {
	// awake queues the jobs whose cut, just before them, is to be looked at.
	awake   []int
	isAwake []bool
	// kicked are those that the last kick woke.
	kicked []int
	moves  moveList
}

func (d *descent) resetDescent(size int) {
	d.awake = d.awake[:0]
	d.isAwake = make([]bool, size+1)
}

func (d *descent) wake(job int) {
	if !d.isAwake[job] {
		d.isAwake[job] = true
		d.awake = append(d.awake, job)
	}
}

func (w *walker) swap(s timeline.Swap) {
	view := w.line.View()
	w.wake(view.After(s.A))
	w.wake(view.After(s.B))
	w.wake(view.After(s.C))
	w.wake(view.After(s.D))
	w.line.Swap(s)
	w.countChange()
}

func (w *walker) exchange(e timeline.Exchange) { w.swap(timeline.Swap{A: e.A, B: e.B, C: e.B, D: e.C}) }

func (w *walker) countChange() { w.work += work(60 + w.size) }

func (w *walker) descendEverywhere() {
	for job := range w.size + 1 {
		w.wake(job)
	}
	w.descend()
	w.keep()
}

// descendAround also looks at the cuts near those of some jobs.
func (w *walker) descendAround(jobs []int) {
	const radius = 3
	view := w.line.View()
	for _, job := range jobs {
		centre := view.Positions[job]
		for cut := max(0, centre-radius); cut < min(w.size, centre+radius); cut++ {
			w.wake(view.After(cut))
		}
	}
	w.descend()
}

func (w *walker) descend() {
	const looksPerClockReading = 64
	for next := 0; next < len(w.awake); next++ {
		job := w.awake[next]
		w.isAwake[job] = false
		w.lookAt(w.line.View().Positions[job])
		goesOn := w.run.Spend(w.moves.steps)
		if !goesOn || (next+1)%looksPerClockReading == 0 && w.run.Stopped() {
			clear(w.isAwake)
			break
		}
	}
	w.awake = w.awake[:0]
}

// lookAt makes the best move that uses a cut, if one improves.
func (w *walker) lookAt(cut int) {
	w.listMoves(cut)
	w.work += work(w.moves.steps/2) + work(15*w.moves.count)
	if best, change := w.line.Best(w.moves.sweeps()); change < 0 {
		w.swap(best)
	} else if w.style.reverses {
		w.reverseAt(cut)
	}
}

// reverseAt makes the first improving reversal that gives one of the jobs at a cut a neighbour.
func (w *walker) reverseAt(cut int) {
	view := w.line.View()
	for _, other := range w.bestNeighbours(view.Before(cut), timeline.Successors) {
		if w.tryReversal(cut, view.Positions[other.job]+1) {
			return
		}
	}
	for _, other := range w.bestNeighbours(view.After(cut), timeline.Predecessors) {
		if w.tryReversal(cut, view.Positions[other.job]) {
			return
		}
	}
}

func (w *walker) bestNeighbours(job int, side timeline.Side) []neighbour {
	return w.neighbours.of(job, side)[:min(w.style.joins, w.neighbours.count)]
}

func (w *walker) tryReversal(cut, other int) bool {
	const longest = 40 // a reversal is priced job by job
	from, to := min(cut, other), max(cut, other)
	if to-from < 2 || to-from > longest {
		return false
	}
	view := w.line.View()
	before, first := view.Before(from), view.After(from)
	last, after := view.Before(to), view.After(to)
	oldSetups := view.Setups[from] + view.Setups[to]
	if w.line.Setup(before, last)+w.line.Setup(first, after) > oldSetups+oldSetups/4 {
		return false
	}
	w.work += work(2 * (to - from))
	if !w.line.TryReversal(from, to, -1) {
		return false
	}
	w.wake(last)
	w.wake(first)
	w.wake(after)
	w.countChange()
	return true
}
