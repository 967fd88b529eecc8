package exact

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical/canonicaltest"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

const trialMemory = 256 << 20

// methods force each part of the proof to work alone. On instances
// this small, local search and the relaxation would otherwise do everything.
var methods = map[string]func(p *prover){
	"plain": func(p *prover) { p.provePlainly(trialMemory) },
	"forward": func(p *prover) {
		if relaxSilently(p) {
			newRegions(p, usualEffort, trialMemory).searchToTheEnd()
		}
	},
	"regions": func(p *prover) {
		if relaxSilently(p) {
			eagerToSplit := effort{firstWidth: 1, nearShare: 2, refineShare: 1, placesPerJob: 8}
			newRegions(p, eagerToSplit, trialMemory).settleAll(0)
		}
	},
	"forced-splits": forceSplits,
	"backward":      searchBackward,
	"whole": func(p *prover) {
		a := newAttempt(p.run, exactShares, simd.Supported())
		a.boundAtOnce(fluid.Solve(p.run.Instance(), 0, func(int) bool { return true }))
		a.prove()
	},
}

// silent keeps the paths that the relaxation comes across from the run.
type silent struct{ *prover }

func (silent) Offer([]int) {}

// relaxSilently often rounds times, and often stops at the first prices, which leave the searches much to do.
func relaxSilently(p *prover) bool {
	source := p.run.Rand()
	path := p.problem.Path(p.run.BestSequence())
	prices := savings(p.problem, path)
	options := lagrange.Options{Upper: p.Cost(), PriceSum: sum(prices), Memory: trialMemory, Meter: p.spend}
	options.Level, options.Good = simd.Supported(), source.Perm(p.problem.N)
	options.Certify = p.run.Certifying()
	options.Tick = int64(source.IntN(2)*source.IntN(5)) * (p.problem.Horizon/500 + 1)
	relaxation, err := lagrange.New(p.problem, options)
	if err != nil {
		p.provePlainly(trialMemory)
		return false
	}
	p.journal = relaxation.Journal
	p.pricer = lagrange.NewPricer(relaxation, silent{p}, prices, path)
	for range source.IntN(3) {
		p.pricer.Tighten(func() {})
		p.pricer.Refine(100)
	}
	p.pricer.Trim()
	p.claim(p.pricer.Bound())
	return p.goesOn()
}

// forceSplits splits at random, so that sequences that tie fall on different sides.
func forceSplits(p *prover) {
	if !relaxSilently(p) {
		return
	}
	r, source := newRegions(p, usualEffort, trialMemory), p.run.Rand()
	for splits := 0; ; r.enterNext() {
		blocks := int(p.pricer.Horizon())/lagrange.BlockTicks + 1
		split := lagrange.Split{Job: source.IntN(p.problem.N), Block: 1 + source.IntN(blocks)}
		switch {
		case !r.raise(0):
		case splits < 5 && p.problem.Weights[split.Job] > 0:
			splits++
			r.divide(split)
		default:
			r.searchToTheEnd()
		}
		if len(r.open) == 0 || !p.goesOn() {
			return
		}
	}
}

func searchBackward(p *prover) {
	if !p.fitsBackward() {
		p.provePlainly(trialMemory)
		return
	}
	if !relaxSilently(p) {
		return
	}
	if p.journal != nil && p.pricer.Rounded() {
		newRegions(p, usualEffort, trialMemory).searchToTheEnd()
		return
	}
	search := newBackward(p, trialMemory)
	for p.goesOn() && search.advance(3*nodeWork) {
		if p.run.Rand().IntN(20) == 0 && p.pricer.Refine(100) && p.goesOn() && p.pricer.Bound() < p.Cost() {
			search.relabel()
		}
	}
}

var optimumParam = solver.IntParam("optimum", 0, 0, math.MaxInt, "or 0 to start from a random sequence")

// fromJustAbove pretends that a random sequence costs one unit more than the optimum. That prunes all that
// can be pruned, yet leaves the method to find an optimum, so a rule that discards them all gives a false proof.
func fromJustAbove(method func(*prover)) solver.Func {
	return func(run *solver.Run) error {
		in := run.Instance()
		p := newProver(&pace{run: run, sharing: exactShares})
		sequence := p.problem.Sequence(run.Rand().Perm(p.problem.N))
		objective, optimum := in.Evaluate(sequence), int64(run.Int(optimumParam.Name))
		pretended := min(objective, p.problem.Objective(p.problem.CostOf(optimum)+1))
		if optimum == 0 {
			pretended = objective
		}
		run.Offer(sequence, pretended)
		p.claim(0)
		if p.goesOn() {
			method(p)
		}
		if p.journal != nil && run.Optimal() {
			p.justify()
		}
		if run.Best() == pretended && pretended != objective {
			return unfinished{bound: p.problem.Objective(p.proved)}
		}
		return nil
	}
}

// unfinished ends a run whose best sequence is still the pretended one.
type unfinished struct{ bound int64 }

func (unfinished) Error() string { return "no optimum was found" }

func init() {
	for _, definition := range Definitions() {
		solver.Register(definition)
	}
	for name, method := range methods {
		params := []solver.Param{memoryParam, optimumParam}
		solver.Register(solver.Definition{Name: name, Releases: true, Params: params, Solver: fromJustAbove(method)})
	}
	solver.Register(solver.Definition{Name: "canonical", Releases: true, Solver: solver.Func(followCanonical)})
}

func checkMethods(t *testing.T, in *problem.Instance, seed uint64) {
	source, optimum := random.New(seed), Optimum(in)
	params := map[string]string{"memory": "32MiB"}
	if seed%4 != 0 {
		params["optimum"] = strconv.FormatInt(optimum, 10)
	}
	for name := range methods {
		job := solver.Job{Instance: in, Solver: name, Seed: seed, Params: params}
		result, err := solver.Solve(t.Context(), job)
		if err != nil || result.Objective != optimum || result.Bound != optimum {
			t.Fatalf("%s: objective %d, bound %d, optimum %d: %v", name, result.Objective, result.Bound, optimum, err)
		}
		if result.Iterations == 0 {
			continue
		}

		// Wherever the budget ends a proof, what it claims so far must hold.
		job.Budget.Iterations = 1 + int64(source.IntN(int(result.Iterations)))
		result, err = solver.Solve(t.Context(), job)
		var cut unfinished
		if errors.As(err, &cut) {
			result.Bound, err = cut.bound, nil
		}
		if err != nil || result.Bound > optimum {
			t.Fatalf("%s, %v: bound %d, but the optimum is %d (%v)", name, job.Budget, result.Bound, optimum, err)
		}
	}
}

func checkTies(t *testing.T, seed uint64) {
	source := random.New(seed)
	checkMethods(t, SometimesReleased(t, source, Tied(t, source, 3+source.IntN(6))), seed)
}

func checkAwkward(t *testing.T, seed uint64) {
	source := random.New(seed)
	in := Awkward(t, source, 1+source.IntN(10))
	if seed%5 == 0 {
		in = Generated(t, 8+source.IntN(5), 0.1+0.8*source.Float64(), source.Float64(), 2*source.Float64(), seed)
	}
	checkMethods(t, SometimesReleased(t, source, in), seed)
}

func TestEachMethodAloneProvesTheOptimumAmongTies(t *testing.T) { Trials(t, 4000, checkTies) }

func TestEachMethodAloneProvesTheOptimumOfAwkwardInstances(t *testing.T) {
	Trials(t, 250, checkAwkward)
}

// followCanonical runs the forward search's layers, and checks that each has the canonical path's beginning.
func followCanonical(run *solver.Run) error {
	p := newProver(&pace{run: run, sharing: exactShares})
	first := canonicaltest.First(p.problem)
	sequence := p.problem.Sequence(first.Jobs)
	// With no upper bound to speak of, only the rules of dominance discard anything.
	run.Offer(sequence, p.problem.Objective(first.Cost+1000))
	f := newForward(p)
	f.begin()
	f.next.width = 1 << 20
	place := 0
	for _, job := range first.Jobs {
		f.next.reset(f.scale.Limit(), len(f.current))
		for i := range f.current {
			if !f.done.At(i).Contains(f.weighted) {
				f.expand(i)
			}
		}
		f.advance()
		want := link{parent: int32(place), job: int32(job)}
		place = slices.IndexFunc(f.current, func(s state) bool { return s.link == want })
		if place < 0 {
			return fmt.Errorf("the step to job %d of %v is lost", job, first)
		}
	}
	p.Offer(first.Jobs)
	return nil
}

// Ties must go one way, or the two sides of a split could each discard an optimum in favour of one on the other.
func TestRuleD1KeepsEveryBeginningOfTheCanonicalPath(t *testing.T) {
	Trials(t, 12_000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Tied(t, source, 3+source.IntN(5))
		if seed%3 == 0 {
			// Long setups make beginnings trade time for cost.
			in = Generated(t, 6, 0.3+source.Float64()/2, source.Float64(), 3, seed)
		}
		in = SometimesReleased(t, source, in)
		Must(solver.Solve(t.Context(), solver.Job{Instance: in, Solver: "canonical"}))(t)
	})
}

// Past the subset programme's reach, the searches check each other.
func TestTheSearchesAgreeOnLargerInstances(t *testing.T) {
	Trials(t, 12, func(t *testing.T, seed uint64) {
		in := Generated(t, 15, 0.3+0.1*float64(seed%4), 0.25+0.5*float64(seed%2), 0.75, seed)
		if seed%3 == 0 {
			in = Tied(t, random.New(seed), 15)
		}
		in = SometimesReleased(t, random.New(seed), in)
		optimum := Must(solver.Solve(t.Context(), solver.Job{Instance: in, Solver: "exact"}))(t).Objective
		params := map[string]string{"optimum": strconv.FormatInt(optimum, 10)}
		for _, name := range []string{"forward", "backward", "regions"} {
			job := solver.Job{Instance: in, Solver: name, Seed: seed, Params: params}
			result := Must(solver.Solve(t.Context(), job))(t)
			Equal(t, name+"'s bound", result.Bound, optimum)
		}
	})
}
