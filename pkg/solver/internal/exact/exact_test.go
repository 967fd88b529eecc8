package exact

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// bySubsets returns the optimum by the plainest dynamic programme: for each set
// and last job, every (time, cost) that no other beats in both.
func bySubsets(in *problem.Instance) int64 {
	type label struct{ time, cost int64 }
	n, best := in.Size(), int64(math.MaxInt64)
	labels := make([][]label, (n+1)<<n)
	labels[0] = []label{{}}
	for index, here := range labels {
		done, last := index/(n+1), index%(n+1)-1
		for _, l := range here {
			if done == 1<<n-1 {
				best = min(best, l.cost)
			}
			for job := range n {
				if done>>job&1 != 0 {
					continue
				}
				time := l.time + in.SetupsAfter(last)[job] + in.Processing()[job]
				next, there := label{time, l.cost + in.Weights()[job]*max(0, time-in.Due()[job])}, &labels[(done|1<<job)*(n+1)+job+1]
				if !slices.ContainsFunc(*there, func(o label) bool { return o.time <= next.time && o.cost <= next.cost }) {
					*there = append(slices.DeleteFunc(*there, func(o label) bool { return o.time >= next.time && o.cost >= next.cost }), next)
				}
			}
		}
	}
	return best
}

// methods force each part of the proof to work alone, from a random sequence.
// On instances this small the relaxation would otherwise do nearly everything.
var methods = map[string]func(p *prover){
	"whole":         func(p *prover) { p.prove(simd.Supported()) },
	"no-relaxation": func(p *prover) { newForward(p, nil).settle(region{memory: p.memory}) },
	"forward": func(p *prover) {
		relax(p)
		newForward(p, nil).settle(region{memory: p.memory})
	},
	"splitting": func(p *prover) {
		if relax(p); p.pricer != nil {
			p.pricer.Tighten()
		}
		f := newForward(p, nil)
		f.firstWidth, f.splitWidth, f.mostSplits = 1, 1, 3
		f.settle(region{memory: p.memory})
	},
	"backward": func(p *prover) {
		if relax(p); p.pricer == nil || p.pricer.Rounded() {
			newForward(p, nil).settle(region{memory: p.memory})
		} else {
			for search := newBackward(p, p.memory); p.goesOn() && search.advance(1000); {
				continue
			}
		}
	},
}

// relax stops at the first prices, which leave the searches much to do.
func relax(p *prover) {
	if relaxation, err := lagrange.New(p.in, p.run.BestSequence(), 8<<20, simd.Supported()); err == nil {
		p.pricer = lagrange.NewPricer(p.run, relaxation, nil)
	}
}

func init() {
	solver.Register(Definitions()[0])
	for name, method := range methods {
		solver.Register(solver.Definition{Name: name, Iteration: "any", Params: []solver.Param{memoryParam}, Solver: solver.Func(func(run *solver.Run) error {
			if dispatch.Submit(run, run.Rand().Perm(run.Instance().Size())) > 0 {
				method(newProver(run, nil))
			}
			return nil
		})})
	}
}

func TestProofsEqualASubsetProgramme(t *testing.T) { checkManyProofs(t, 200) }

func checkManyProofs(t *testing.T, trials int) {
	const shards = 4
	for shard := range shards {
		t.Run(strconv.Itoa(shard), func(t *testing.T) {
			t.Parallel()
			for seed := uint64(shard); seed < uint64(trials); seed += shards {
				checkProofs(t, seed)
			}
		})
	}
}

func checkProofs(t *testing.T, seed uint64) {
	source := random.New(seed)
	in := Awkward(t, source, 1+source.IntN(10))
	if seed%5 == 0 {
		in = Generated(t, 8+source.IntN(5), 0.1+0.8*source.Float64(), source.Float64(), 2*source.Float64(), seed)
	}
	optimum := bySubsets(in)
	for name := range methods {
		job := solver.Job{Instance: in, Solver: name, Seed: seed, Params: map[string]string{"memory": "16MiB"}}
		if result, err := solver.Solve(context.Background(), job); err != nil || result.Objective != optimum || result.Bound != optimum {
			t.Fatalf("seed %d, %s: objective %d and bound %d, but the optimum is %d (%v)", seed, name, result.Objective, result.Bound, optimum, err)
		}
		// Wherever the budget ends a proof, what it claims so far must hold.
		job.Budget.Iterations = 1 + int64(source.IntN(1<<source.IntN(10)))
		if result, err := solver.Solve(context.Background(), job); err != nil || result.Bound > optimum {
			t.Fatalf("seed %d, %s, %v: bound %d, but the optimum is %d (%v)", seed, name, job.Budget, result.Bound, optimum, err)
		}
	}
}

// Past the subset programme's reach, the two searches check each other.
func TestForwardAndBackwardAgree(t *testing.T) {
	for seed := range uint64(12) {
		in := Generated(t, 15, 0.3+0.1*float64(seed%4), 0.25+0.5*float64(seed%2), 0.75, seed)
		var objectives []int64
		for _, name := range []string{"forward", "backward", "splitting"} {
			result := Must(solver.Solve(context.Background(), solver.Job{Instance: in, Solver: name, Seed: seed}))(t)
			Equal(t, name+" has a proof", result.Optimal(), true)
			objectives = append(objectives, result.Objective)
		}
		Equal(t, "different optima", len(slices.Compact(objectives)), 1)
	}
}

func TestExactSaysWhyItHasNoProof(t *testing.T) {
	instant := Generated(t, 50, 0.6, 0.25, 0.75, 1).Data()
	instant.Processing[0], instant.Setups[0] = 0, 0
	long := Generated(t, 50, 0.6, 0.25, 0.75, 1).Data()
	long.Processing[0], long.Weights[0] = 1e12, 1
	for want, in := range map[string]*problem.Instance{
		"at most 126 jobs":            Generated(t, 127, 0.6, 0.25, 0.75, 1),
		"a job can take no time":      Must(problem.New(instant))(t),
		"is too long for its tables":  Must(problem.New(long))(t),
		"needs more than memory=1MiB": Generated(t, 50, 0.6, 0.25, 0.75, 1),
	} {
		result := Must(solver.Solve(context.Background(), solver.Job{Instance: in, Solver: "exact", Params: map[string]string{"memory": "1MiB", "kicks": "1"}}))(t)
		if result.Optimal() || !strings.Contains(result.Note, want) {
			t.Errorf("optimal is %v with the note %q, want no proof and %q", result.Optimal(), result.Note, want)
		}
	}
}
