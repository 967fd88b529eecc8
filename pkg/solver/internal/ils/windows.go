package ils

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// A step takes time in proportion to its window, and a window's setups should fit the cache. But the
// larger it is, the more cheap setups a job has within it.
const (
	widestWindow    = 400
	narrowestWindow = 150
)

// countWindows gives every thread one, if the instance is large enough for that.
func countWindows(jobs, threads int) int {
	return max((jobs-1)/widestWindow+1, min(threads, jobs/narrowestWindow))
}

// Visits' lengths are in work per job. Short ones spend it on opening windows, and long ones hold the cuts still.
const visitsPerRound, shortestVisit, longestVisit = 30, 12_000, 200_000

// visit is one pass over the windows of a sequence.
type visit struct {
	schedule []problem.Step
	// Window i lies from cuts[i] up to cuts[i+1].
	cuts []int
	// threads has each window's, or nobody.
	threads []int
	heat    float64
	// length is the work per job.
	length work
	fresh  bool
	// Each window's outcome goes to its own part of these: where it ended, and the best that it saw.
	current, best []int
	// busy counts the threads that have not yet done their shares. If fillsIn, the others work on meanwhile.
	busy    atomic.Int32
	fillsIn bool
}

// visitWindows searches each window for a while, as if the others stayed as they are.
// It returns how many steps that took, and whether the run goes on.
func (c *chain) visitWindows(run *solver.Run, heat float64) (steps int, goesOn bool) {
	in := run.Instance()
	v := &visit{
		schedule: in.Schedule(c.current),
		heat:     heat,
		length:   work(min(max(c.schedule.length/visitsPerRound, shortestVisit), longestVisit)),
		fresh:    c.fresh,
		current:  c.current,
		best:     slices.Clone(c.current),
	}
	v.cuts = c.drawCuts(run, v.schedule)
	v.threads = c.dealWindows(run)
	c.fresh = false
	v.busy.Store(int32(len(c.walkers)))
	// Under a budget that counts, the threads' speeds must not matter.
	v.fillsIn = len(c.walkers) > 1 && !v.fresh && run.Budget().Iterations == 0 && run.Budget().Evaluations == 0

	made := make([]int, len(c.walkers))
	going := make([]bool, len(c.walkers))
	visitShare := func(thread int, part *solver.Run) {
		if thread < len(c.walkers) {
			made[thread], going[thread] = c.visitShare(part, v, thread)
		}
	}
	if run.Threads() == 1 {
		visitShare(0, run)
	} else {
		run.Fork(visitShare)
	}

	run.Offer(v.best, in.Evaluate(v.best))
	for _, count := range made {
		steps += count
	}
	// A thread that has had its share of the iterations may leave some to the next visit.
	return steps, (slices.Contains(going, true) || steps > 0) && !run.Stopped()
}

// drawCuts shifts the windows by a random amount, so that no cut stays. The first and the last make one together.
// They leave out the jobs that come long after the last late one.
func (c *chain) drawCuts(run *solver.Run, schedule []problem.Step) []int {
	end := len(schedule)
	for end > 0 && schedule[end-1].Cost == 0 {
		end--
	}
	end = min(len(schedule), max(end+narrowestWindow/2, c.windows*minimalWindow))
	offset := run.Rand().IntN(end/c.windows + 1)
	cuts := []int{0}
	for i := range c.windows {
		cuts = append(cuts, offset+i*end/c.windows)
	}
	return append(cuts, end)
}

const nobody = -1

// dealWindows gives every thread as many. Those left over wait for another visit,
// which costs less than making them all narrower would.
func (c *chain) dealWindows(run *solver.Run) (threads []int) {
	dealt := c.windows - c.windows%len(c.walkers)
	threads = run.Rand().Perm(c.windows)
	for window, turn := range threads {
		threads[window] = turn % len(c.walkers)
		if turn >= dealt && !c.fresh {
			threads[window] = nobody
		}
	}
	return threads
}

// minimalWindow is the fewest jobs worth opening a window for.
const minimalWindow = 4

// share returns a thread's windows, each as its first position and the one after its last.
func (c *chain) share(v *visit, thread int) (windows [][2]int) {
	for i := range len(v.cuts) - 1 {
		from, to := v.cuts[i], v.cuts[i+1]
		// One job stays put between two windows. Otherwise nobody would choose the setup that joins them.
		if c.style.hasSetups && to < len(v.schedule) {
			to--
		}
		if v.threads[i%c.windows] == thread && to-from >= minimalWindow {
			windows = append(windows, [2]int{from, to})
		}
	}
	return windows
}

func (c *chain) visitShare(run *solver.Run, v *visit, thread int) (steps int, goesOn bool) {
	done := sync.OnceFunc(func() { v.busy.Add(-1) })
	defer done()
	w, windows := c.walkers[thread], c.share(v, thread)
	for i, window := range windows {
		if run.Stopped() {
			return steps, false
		}
		from, to := window[0], window[1]
		end := w.work + v.length*work(to-from)
		w.open(run, timeline.Part(run.Instance(), v.schedule, from, to), false)
		if v.fresh {
			w.descendEverywhere()
			end = 0 // the other windows need their descents more
		}
		goesOn = true
		walkWhile := func(isDue func() bool) {
			for goesOn && isDue() {
				goesOn = w.walk(run, v.heat, 1)
				if goesOn {
					steps++
				}
			}
		}
		walkWhile(func() bool { return w.work < end })
		if v.fillsIn && i == len(windows)-1 {
			done()
			walkWhile(func() bool { return v.busy.Load() > 0 })
		}
		w.line.View().Translate(v.current[from:to], w.jobs)
		copy(v.best[from:to], w.best)
		if !goesOn {
			return steps, false
		}
	}
	return steps, true
}
