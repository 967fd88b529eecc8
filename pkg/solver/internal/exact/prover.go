package exact

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/wtgrid/wtgrid/internal/bytesize"
	"github.com/wtgrid/wtgrid/internal/simd"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

func tune(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var debug = tune("DEBUG", 0) > 0

// prover raises the run's lower bound until it meets the best sequence. Every
// choice it makes depends on work counted, never on time.
type prover struct {
	run           *solver.Run
	in            *problem.Instance
	weights, due  []int64
	all, weighted jobset.Set
	memory        int64
	// pricer is nil if the instance does not fit the relaxation.
	pricer *lagrange.Pricer
	// search, if set, gets kicksPerIteration for each iteration of the prover.
	search            *ils.Search
	kicksPerIteration int
	steps             int
	started           time.Time
}

// stepsPerIteration makes an iteration of a tree search take about as long as a pass of the relaxation.
const stepsPerIteration = 1024

func newProver(run *solver.Run, search *ils.Search, kicksPerIteration int) *prover {
	in := run.Instance()
	p := &prover{
		run: run, in: in, weights: in.Weights(), due: in.Due(), memory: run.Size(memoryParam.Name),
		search: search, kicksPerIteration: kicksPerIteration, started: time.Now(),
	}
	for job, weight := range in.Weights() {
		if p.all = p.all.With(job); weight > 0 {
			p.weighted = p.weighted.With(job)
		}
	}
	return p
}

func (p *prover) setupsAfter(job int) []int64 {
	if job == p.in.Size() {
		job = problem.Start
	}
	return p.in.SetupsAfter(job)
}

// step counts a state or node, and reports whether the run goes on.
func (p *prover) step() bool {
	if p.steps++; p.steps%stepsPerIteration != 0 {
		return true
	}
	return p.run.Spend(stepsPerIteration) && p.run.Next() && (p.search == nil || p.search.Improve(p.kicksPerIteration))
}

func (p *prover) goesOn() bool { return !p.run.Stopped() && p.run.Next() }

// prove returns why it gave up, or "" if the proof is complete or the run has ended.
func (p *prover) prove(level simd.Level) (obstacle string) {
	if p.in.Size() > lagrange.MaxJobs {
		return fmt.Sprintf("proofs are tried for at most %d jobs", lagrange.MaxJobs)
	}
	// The garbage collector needs room too.
	usable := p.memory / 4 * 3
	outOfMemory := "the search needs more than memory=" + bytesize.Format(p.memory)
	relaxation, err := lagrange.New(p.in, p.run.BestSequence(), usable/2, level)
	if err != nil {
		p.run.Note("no proof within the budget: " + err.Error())
		if newForward(p).settle(region{memory: usable}) || !p.goesOn() {
			return ""
		}
		return err.Error() + "; without it, " + outOfMemory
	}
	usable -= relaxation.Bytes()
	p.pricer = lagrange.NewPricer(p.run, relaxation)
	if p.pricer.Tighten(); !p.goesOn() {
		return ""
	}
	if !p.pricer.Rounded() && fewAreLate(p.in, p.run.BestSequence()) {
		p.searchBackward(usable)
	} else if !newForward(p).settle(region{memory: usable}) && p.goesOn() {
		return outOfMemory
	}
	return ""
}

// fewAreLate tells the instances that suit the backward search.
func fewAreLate(in *problem.Instance, sequence []int) bool {
	var late, total int64
	for _, step := range in.Schedule(sequence) {
		if total += in.Weights()[step.Job]; step.Tardiness > 0 {
			late += in.Weights()[step.Job]
		}
	}
	return late <= total/int64(tune("FEW", 8))
}

// searchBackward raises its goal from the lower bound in steps that each take
// a few times the work of the last. So the bound rises as it goes, and a poor
// best sequence costs little.
func (p *prover) searchBackward(memory int64) {
	search, goal := newBackward(p, memory), p.pricer.Bound()
	for step, work := max(1, (p.run.Best()-goal)/16), 0; p.goesOn(); work = search.visited {
		goal = min(goal+step, p.run.Best())
		if p.run.Best()-goal <= step/2 {
			goal = p.run.Best()
		}
		if !search.search(goal) {
			return
		}
		if debug {
			fmt.Println("  back", goal, p.run.Best(), search.visited, time.Since(p.started))
		}
		if search.visited < 3*work {
			step += step/2 + 1
		} else if search.visited > 8*work && work > 1000 {
			step -= step / 3
		}
	}
}
