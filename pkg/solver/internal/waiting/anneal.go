package waiting

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// annealer anneals one window of a sequence after another, and keeps each outcome that is no worse.
// Waits cut a sequence into parts that hardly depend on one another, and so each part keeps its own luck.
type annealer struct {
	walker
	in *problem.Instance
	// sequence is the best, but for the window, whose best jobs are in kept.
	sequence, kept []int
	best           score
	// leastCost is the lowest that may be kept.
	leastCost int64
	// season draws a round's climate at its beginning, and at its end.
	season func() (hot, cold climate)
	round  round
	moves  int64
	// usualWeight, usualProcessing and anySetup, the mean of all setups, give heat its scale.
	usualWeight, usualProcessing, anySetup float64
}

// score is better with a lower cost, and at equal cost with less setup.
type score struct{ cost, setups int64 }

func scoreOf(in *problem.Instance, sequence []int) (s score) {
	for _, step := range in.Schedule(sequence) {
		s.cost += step.Cost
		s.setups += step.Setup
	}
	return s
}

func (s score) isNoWorseThan(other score) bool {
	return s.cost < other.cost || s.cost == other.cost && s.setups <= other.setups
}

// round is one window's annealing.
type round struct {
	from      int
	hot, cold climate
	// It has made some of its steps.
	made, steps int
}

// A move takes about moveWork nanoseconds.
const moveWork = 100

// newAnnealer starts from a sequence of at least two jobs.
func newAnnealer(in *problem.Instance, source *random.Source, sequence []int) *annealer {
	a := &annealer{walker: walker{source: source, line: NewLine(in)}, in: in}
	n := float64(in.Size())
	for job, weight := range in.Weights() {
		a.usualWeight += float64(weight) / n
		a.usualProcessing += float64(in.Processing()[job]) / n
		other := (job + 1 + source.IntN(in.Size()-1)) % in.Size()
		a.anySetup += float64(in.SetupsAfter(job)[other]) / n
	}
	a.shortSetup = int64(a.anySetup / 6)
	a.season = a.againstTardiness
	a.moveTo(sequence)
	return a
}

// between draws a number of which each order of magnitude is as likely as the next.
func (a *annealer) between(low, high float64) float64 {
	return low * portable.Pow(high/low, a.source.Float64())
}

// againstTardiness draws its heat anew each time, since no one suits all instances.
// A price on setups leads the way where nothing is late.
func (a *annealer) againstTardiness() (hot, cold climate) {
	setup := float64(a.best.setups) / float64(len(a.sequence))
	at := func(heat float64) climate {
		return climate{
			temperature: heat * a.usualWeight * (a.usualProcessing + setup),
			slope:       0.3 * heat * setup,
			setupPrice:  1.5 * heat * a.usualWeight,
		}
	}
	return at(a.between(0.15, 1.5)), at(0.03)
}

// moveTo goes on from another sequence.
func (a *annealer) moveTo(sequence []int) {
	a.sequence, a.kept, a.round = slices.Clone(sequence), a.kept[:0], round{}
	a.best = scoreOf(a.in, sequence)
}

// bestSequence may be changed by the next step.
func (a *annealer) bestSequence() []int {
	copy(a.sequence[a.round.from:], a.kept)
	return a.sequence
}

// work returns about the nanoseconds that it has taken, counted the same way on every machine.
func (a *annealer) work() int64 { return moveWork*a.moves + 3*a.line.work }

// step tries some moves.
func (a *annealer) step() {
	r := &a.round
	if r.made == r.steps {
		a.beginRound()
	}
	r.made++
	share := float64(r.made) / float64(r.steps)
	fallen := func(hot, cold float64) float64 {
		if hot == 0 {
			return 0
		}
		return hot * portable.Pow(cold/hot, share)
	}
	a.moves += MovesPerStep
	a.walk(MovesPerStep, climate{
		temperature: fallen(r.hot.temperature, r.cold.temperature),
		slope:       fallen(r.hot.slope, r.cold.slope),
		setupPrice:  fallen(r.hot.setupPrice, r.cold.setupPrice),
	}, a.keepIfBest)
}

func (a *annealer) keepIfBest() {
	now := score{cost: a.line.Cost(), setups: a.setups}
	if now.isNoWorseThan(a.best) && now.cost >= a.leastCost {
		a.best = now
		a.kept = a.line.AppendJobs(a.kept[:0], 1, a.line.Len()+1)
	}
}

// beginRound draws a window. Rounds get longer as the annealing goes on.
func (a *annealer) beginRound() {
	const narrowest, widest, firstMovesPerJob, growth = 20, 400, 100, 1.0 / 8
	n := len(a.sequence)
	size := min(n, int(a.between(narrowest, min(widest, 2*float64(n)))))
	// The ends would otherwise be in few windows.
	from := min(max(0, a.source.IntN(n+size/2)-size*3/4), n-size)
	movesPerJob := firstMovesPerJob + float64(growth*float64(a.moves)/float64(n))

	a.line.Open(a.bestSequence(), from, from+size)
	a.kept, a.setups = a.kept[:0], a.best.setups
	a.round = round{from: from, steps: 1 + int(movesPerJob*float64(size))/MovesPerStep}
	a.round.hot, a.round.cold = a.season()
}
