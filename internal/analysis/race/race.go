// Package race tunes by iterated racing, with races that overlap. It does no input or output.
//
// In each round new settings join, and those that may still be the best get more runs. A run is
// scored by its rank among all on the same stage, which is an instance with a seed.
//
//	R1  A round is planned from the outcomes of the rounds that lie some way back, and of no later
//	    ones. So workers never wait for a round to end, and neither their number nor their speed
//	    has any bearing on what is run.
//	R2  There are never more runs than the budget, and none is made twice.
//	R3  A setting that has failed gets no more runs, and cannot win.
package race

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wtgrid/wtgrid/internal/experiment/space"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const (
	// Rounds is how many a race has, whatever its budget.
	Rounds = 40
	// lag is how many rounds are under way at once (R1). With it a sixth of the budget is, which
	// keeps workers busy whenever the budget is large enough for its last runs not to matter.
	lag = 7
)

// Config describes a race.
type Config struct {
	Space *space.Space
	// Runs is the budget.
	Runs int
	Seed uint64
	// MostStages is how many different ones there are, or 0 if there is no end to them.
	MostStages int
	// First are settings to start from.
	First []space.Setting
}

// Run is a task: a place in Race.Candidates, and a stage from 0 to Race.Stages less one.
type Run struct{ Candidate, Stage int }

// Outcome is what came of a run.
type Outcome struct {
	Objective int64
	Failed    bool
}

// Candidate is a setting that has joined the race.
type Candidate struct {
	Setting space.Setting
	// Joined is the run with which it did, and Runs counts all that it was given.
	Joined, Runs int
	// Dropped is how many runs had been given out when it fell clearly behind, or 0 if it has not.
	Dropped int
	Failed  bool

	point    space.Point
	hasStage map[int]bool
	// seen counts the runs whose outcomes are known.
	seen int
	estimate
}

// Race is a tuning under way.
type Race struct {
	Candidates []*Candidate
	// Runs are all that have been asked for so far, in the order in which they are needed.
	Runs   []Run
	Stages int
	// Leaders has the best candidate after each round whose outcomes are known.
	Leaders []Lead

	config Config
	source *random.Source
	model  *model
	known  map[string]bool
	// ends has the number of runs after each round.
	ends      []int
	nextStage int
	// seen is how many outcomes are known, and noise the variance of a run's score.
	seen  int
	noise float64
	// allScores describes those of all runs.
	allScores distuv.Normal
	// anyDiffered says that two runs on one stage have.
	anyDiffered bool
}

// Lead says which candidate was the best after some runs.
type Lead struct{ Runs, Candidate int }

// ErrAllFail ends a race in which nothing works, which is hardly the settings' fault.
var ErrAllFail = errors.New("every run fails")

// New returns a race whose first rounds are planned.
func New(config Config) *Race {
	r := &Race{config: config, source: random.New(config.Seed), model: newModel(config.Space), known: map[string]bool{}}
	r.Stages = r.chooseStages()
	for _, setting := range config.First {
		if !r.known[setting.Key()] {
			r.give(r.join(setting), min(r.Stages/4, config.Runs/4/len(config.First))+1, config.Runs)
		}
	}
	for range lag {
		r.planRound()
	}
	return r
}

// chooseStages leaves about 40 runs for each, or fewer if the budget is small, or there are only a few settings.
func (r *Race) chooseStages() int {
	const sampled, runsPerStage, fewest, enough = 200, 40, 5, 12
	different := map[string]bool{}
	for _, setting := range r.config.Space.Sample(r.source, sampled) {
		different[setting.Key()] = true
	}
	runs := r.config.Runs
	stages := max(runs/min(runsPerStage, max(len(different)/2, 2)), min(runs/(runsPerStage/2), enough), fewest)
	if r.config.MostStages > 0 {
		return min(stages, r.config.MostStages)
	}
	return stages
}

// IsPlanned reports whether Runs is complete.
func (r *Race) IsPlanned() bool { return len(r.ends) == Rounds }

// Needed returns how many of Runs must have ended before the next call of Advance (R1).
func (r *Race) Needed() int {
	if r.IsPlanned() {
		return len(r.Runs)
	}
	return r.ends[len(r.ends)-lag]
}

// Advance takes the outcomes of the first Needed runs, and plans a round. If the race is
// planned already, it settles the winner instead, and returns true.
func (r *Race) Advance(outcomes []Outcome) (ended bool, err error) {
	ended = r.IsPlanned()
	if r.isHopeless(outcomes) {
		return false, ErrAllFail
	}
	r.observe(outcomes)
	if !ended {
		r.planRound()
	} else if r.Leader() == nil {
		return false, ErrAllFail
	}
	return ended, nil
}

// isHopeless reports whether many runs in a row have failed, the last of them included.
func (r *Race) isHopeless(outcomes []Outcome) bool {
	const fewest = 50
	many := max(fewest, r.config.Runs/10)
	return len(outcomes) >= many && !slices.ContainsFunc(outcomes[len(outcomes)-many:], succeeded)
}

func succeeded(o Outcome) bool { return !o.Failed }

// Leader returns the best candidate as far as is known, or nil if none has a result.
func (r *Race) Leader() (leader *Candidate) {
	best := math.Inf(1)
	for _, c := range r.Candidates {
		// A lead must rest on evidence, so doubt counts against a candidate.
		cautious := c.mean + c.sd
		if c.seen > 0 && !c.Failed && cautious < best {
			leader, best = c, cautious
		}
	}
	return leader
}

func (r *Race) join(setting space.Setting) int {
	r.known[setting.Key()] = true
	r.Candidates = append(r.Candidates, &Candidate{
		Setting:  setting,
		Joined:   len(r.Runs),
		point:    r.config.Space.Locate(setting),
		hasStage: map[int]bool{},
	})
	return len(r.Candidates) - 1
}

// give adds up to count runs of a candidate, while there are fewer than end in all. Stages
// take turns, so that each sees the same mix of candidates, and ranks on them mean the same.
func (r *Race) give(place, count, end int) {
	c := r.Candidates[place]
	for range min(count, r.Stages-c.Runs, end-len(r.Runs)) {
		stage := r.nextStage
		for c.hasStage[stage] {
			stage = (stage + 1) % r.Stages
		}
		r.nextStage = (r.nextStage + 1) % r.Stages
		c.hasStage[stage] = true
		c.Runs++
		r.Runs = append(r.Runs, Run{Candidate: place, Stage: stage})
	}
}
