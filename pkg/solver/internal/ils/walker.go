package ils

import (
	"math"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// walker searches one window after another, on one thread. Between steps, its line is saved.
type walker struct {
	style  *style
	level  simd.Level
	run    *solver.Run
	source *random.Source

	line timeline.Line
	size int
	// jobs are the instance's numbers for the line's. If they are the whole sequence, improvements are offered.
	jobs    []int
	isWhole bool
	// cost is that of the saved order. best is the cheapest order of this window, in the instance's numbers.
	cost, bestCost int64
	best           []int

	neighbours neighbours
	descent
	// Steps begin before position active, since nothing after that is late.
	active int
	// leastPressure keeps the end of the sequence, where few late jobs follow, from freezing.
	leastPressure float64
	// usualRise is the mean, over the last rises kicks that failed, of their cost per unit of pressure.
	usualRise, rises float64

	work, wormWork, refreshedAt work
}

func (w *walker) open(run *solver.Run, window timeline.Window, isWhole bool) {
	w.close()
	w.use(run)
	w.line = timeline.Open(window, w.level)
	w.size = len(window.Jobs)
	w.jobs = window.Jobs
	w.isWhole = isWhole
	w.best = make([]int, w.size)
	w.bestCost = math.MaxInt64
	w.resetDescent(w.size)
	w.work += work(20 * w.size)
	if w.style.hasSetups {
		w.neighbours.reset(w)
		w.work += work(2 * w.size * w.size)
	}
	w.keep()
	w.refresh()
}

func (w *walker) use(run *solver.Run) {
	w.run = run
	w.source = run.Rand()
}

func (w *walker) close() {
	if w.line != nil {
		w.line.Release()
		w.line = nil
	}
}

// refresh brings up to date what depends on where the jobs are.
func (w *walker) refresh() {
	w.refreshedAt = w.work
	w.neighbours.forget()
	w.leastPressure = float64(w.line.TardyWeightFrom(0))/10 + 1
	w.active = w.size
	for w.style.hasSetups && w.active > 2 && w.line.TardyWeightFrom(w.active-2) == 0 {
		w.active--
	}
}

// pressureAt is about what a unit of setup costs at a position. Temperatures are
// in proportion to it, so that all parts of the sequence freeze together.
func (w *walker) pressureAt(position int) float64 {
	if !w.style.hasSetups {
		return 1
	}
	return float64(w.line.TardyWeightFrom(position)) + w.leastPressure
}

// walk makes some steps, and reports whether the run goes on.
func (w *walker) walk(run *solver.Run, heat float64, steps int) bool {
	const enoughRises = 10
	w.use(run)
	for range steps {
		if !run.Next() {
			return false
		}
		if w.work-w.refreshedAt > refreshEvery*work(w.size) {
			w.refresh()
		}
		position := w.source.IntN(w.active)
		pressure := w.pressureAt(position)
		temperature := heat * w.usualRise * pressure
		if w.rises >= enoughRises && float64(w.wormWork) < w.style.wormShare*float64(w.work) {
			before := w.work
			w.runWorm(position, temperature, pressure)
			w.wormWork += w.work - before
		} else {
			w.kickAndDescend(position, temperature, pressure)
		}
	}
	return true
}

func (w *walker) kickAndDescend(position int, temperature, pressure float64) {
	w.kick(position)
	w.kicked = append(w.kicked[:0], w.awake...)
	w.descend()
	if rise := w.rise(); w.style.looksTwice && rise != 0 && rise < w.usualRise*pressure/2 {
		w.descendAround(w.kicked)
	}

	rise := w.rise()
	if rise > 0 {
		const memory = 1000
		w.rises = min(w.rises+1, memory)
		w.usualRise += (rise/pressure - w.usualRise) / w.rises
	}
	w.acceptOrUndo(temperature)
}

// rise is how much more the line costs than when it was saved.
func (w *walker) rise() float64 { return float64(w.line.Cost() - w.cost) }

// acceptOrUndo keeps a step's outcome, or undoes it, by Metropolis's rule.
func (w *walker) acceptOrUndo(temperature float64) {
	if w.rise() > temperature*exponentials[w.source.IntN(len(exponentials))] {
		w.line.Restore()
		return
	}
	w.keep()
}

func (w *walker) keep() {
	w.line.Save()
	w.cost = w.line.Cost()
	if w.cost >= w.bestCost {
		return
	}
	w.bestCost = w.cost
	w.line.View().Translate(w.best, w.jobs)
	w.work += work(w.size)
	if w.isWhole {
		w.run.Offer(w.best, w.cost)
	}
}

// exponentials are the quantiles of the exponential distribution, so that a draw takes no logarithm.
var exponentials = func() (quantiles [1024]float64) {
	for i := range quantiles {
		quantiles[i] = -portable.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()
