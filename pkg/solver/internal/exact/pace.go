package exact

import (
	"math"
	"time"

	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// workPerIteration makes an iteration of a proof take about a tenth of a millisecond.
const workPerIteration lagrange.Work = 100_000

// sharing says how a budget is shared between a proof and local search.
type sharing struct {
	// Local search works so much for each unit of the proof's work: eager while
	// it still finds better sequences, and idle once it has not for long.
	eager, idle float64
	// allowance is the share of the budget that a proof gets even if it is not promising.
	allowance float64
}

// pace counts a proof's work against the run's budget, and gives local search its turns.
// Those depend on work counted, never on time.
type pace struct {
	run *solver.Run
	sharing
	// search may be nil. searchDue is the work that it will have done when
	// its turn is over, and improvedAt what it had done when the best sequence last changed.
	search                *ils.Search
	searchDue, improvedAt float64
	best                  int64

	// work is all of the proof's, and uncounted what has not yet made an iteration.
	work, uncounted lagrange.Work
	// used is the share of the budget that the proof has taken.
	used, lastProgress float64
	// promises reports whether a proof seems within reach.
	promises         func() bool
	ended, isGivenUp bool
}

// shareWith lets a search work beside the proof from now on.
func (p *pace) shareWith(search *ils.Search) {
	p.search, p.searchDue = search, float64(search.Work())
}

// affordable returns about the work that the allowance stands for.
func (p *pace) affordable() float64 {
	budget := p.run.Budget()
	work := math.Inf(1)
	if budget.Time > 0 {
		work = float64(budget.Time / time.Nanosecond)
	}
	for _, limit := range []int64{budget.Iterations, budget.Evaluations} {
		if limit > 0 {
			work = min(work, float64(limit)*float64(workPerIteration))
		}
	}
	return p.allowance * work
}

// count reports whether the proof goes on after some work.
func (p *pace) count(work lagrange.Work) bool {
	p.work += work
	for p.uncounted += work; p.uncounted >= workPerIteration && !p.ended; p.uncounted -= workPerIteration {
		p.ended = !p.iterate()
	}
	return !p.ended
}

func (p *pace) iterate() bool {
	p.pause()
	if !p.run.Next() || !p.run.Spend(1) {
		return false
	}
	p.isGivenUp = p.used > p.allowance && !p.promises()
	return !p.isGivenUp && (p.search == nil || p.letSearch())
}

// letSearch reports whether the run goes on.
func (p *pace) letSearch() bool {
	done := float64(p.search.Work())
	if p.best != p.run.Best() {
		p.best, p.improvedAt = p.run.Best(), done
	}
	// Its rounds grow up to fourfold, and most of a round passes before it can improve.
	share := p.idle
	if done < 4*p.improvedAt {
		share = p.eager
	}
	// Long turns let each side keep its tables in the cache.
	const shortestTurn, stepsAtOnce = 2e6, 16
	p.searchDue += float64(share * float64(workPerIteration))
	if p.searchDue-done < shortestTurn {
		return true
	}
	for float64(p.search.Work()) < p.searchDue {
		if !p.search.Improve(stepsAtOnce) {
			return false
		}
	}
	p.resume()
	return true
}

// resume says that what the run has done since the last pause was not the proof's.
func (p *pace) resume() {
	p.run.Stopped() // reads the clock
	p.lastProgress = p.run.Progress()
}

// pause charges the proof for what the run has done since the last pause or resume.
func (p *pace) pause() {
	p.run.Stopped() // reads the clock
	p.used += p.run.Progress() - p.lastProgress
	p.lastProgress = p.run.Progress()
}

func (p *pace) goesOn() bool { return !p.ended && !p.run.Stopped() }
