package schedule

import (
	"fmt"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// playedWorker fails at once, and needs some steps of 0.1 s to succeed.
type playedWorker struct {
	*Worker
	fails    func(Assignment) bool
	held     []Assignment
	progress int
	failures int
}

func never(Assignment) bool  { return false }
func always(Assignment) bool { return true }

func (r rig) joinPlayed(count int, fails func(Assignment) bool) (played []*playedWorker) {
	for range count {
		played = append(played, &playedWorker{Worker: r.join(fmt.Sprint("w", len(r.histories)), 1), fails: fails})
	}
	return played
}

// play lets workers act in a random order, for some steps or until the sweep ends.
func (r rig) play(source *random.Source, workers []*playedWorker, steps int) {
	const stepsToSolve = 10
	for step := 0; step < steps && len(r.active) > 0; step++ {
		r.Tick(r.now + 100*time.Millisecond)
		for _, i := range source.Perm(len(workers)) {
			w := workers[i]
			w.held = append(w.held, r.TakeOrders(w.Worker).Assignments...)
			if len(w.held) == 0 {
				continue
			}
			w.progress++
			kind := Solved
			if w.fails(w.held[0]) {
				kind = Errored
				w.failures++
			} else if w.progress < stepsToSolve {
				continue
			}
			r.Committed(r.report(w.Worker, w.held[0].Key, kind, time.Second))
			w.held = w.held[1:]
			w.progress = 0
		}
	}
}

func TestS10BadMachinesCostNoTask(t *testing.T) {
	for seed := range uint64(24) {
		source := random.New(seed)
		tasks := []int64{1, 2, 10, 100}[seed%4]
		r := newRig(t)
		r.add("x", uint64(tasks), "a")
		workers := r.joinPlayed(1+source.IntN(20), always)
		r.play(source, append(workers, r.joinPlayed(1, never)...), 10_000)
		r.expect(counts{done: tasks})
	}
}

func TestS10MachinesThatGoBadTogetherCostNoTask(t *testing.T) {
	source := random.New(1)
	r := newRig(t)
	r.add("x", 300, "a")
	workers := r.joinPlayed(9, never)
	r.play(source, workers, 55)
	for _, w := range workers[1:] {
		w.fails = always
	}
	r.play(source, workers, 10_000)
	r.expect(counts{done: 300})
}

func TestS10AWorkerIsSetAsideOnlyForThatAlgorithmAndUntilItIsMended(t *testing.T) {
	source := random.New(1)
	r := newRig(t)
	r.add("x", 1000, "a")
	workers := append(r.joinPlayed(1, always), r.joinPlayed(1, never)...)
	bad := workers[0]
	r.play(source, workers, 100)
	warnings := fmt.Sprint(r.Status("x").Warnings)
	Contains(t, warnings, "w0 is set aside for a, since it fails tasks that others solve: broken")
	Equal(t, "useless", r.IsUseless("w0"), true)

	r.play(source, workers, 700)
	before := bad.failures
	r.play(source, workers, 1200)
	Equal(t, "tries in two minutes", bad.failures-before, 2)

	r.add("y", 1, "b")
	Equal(t, "useless beside other work", r.IsUseless("w0"), false)
	bad.fails = never
	r.play(source, workers, 700)
	Equal(t, "warnings once it is mended", len(r.Status("x").Warnings), 0)
}

func TestS10AWorkerThatIsSetAsideFailsNoTaskAndMayTryAnyAgain(t *testing.T) {
	source := random.New(1)
	r := newRig(t)
	r.add("x", 20, "a")
	workers := append(r.joinPlayed(1, always), r.joinPlayed(1, never)...)
	r.play(source, workers, 60)
	r.Leave(workers[1].Worker, false)
	r.play(source, workers[:1], 6000)
	Equal(t, "failed", r.progress().Failed, 0)
	Equal(t, "an estimate without a worker that works", r.progress().SecondsLeft != nil, false)

	workers[0].fails = never
	r.play(source, workers[:1], 6000)
	r.expect(counts{done: 20})
}

func TestS4FailingTasksWaitForQueuedWorkersButNotForEver(t *testing.T) {
	r := newRig(t)
	r.SetWorkersQueued(true)
	r.add("x", 5, "a")
	workers := r.joinPlayed(1, always)
	r.play(random.New(1), workers, 5000)
	r.expect(counts{pending: 5})
	r.play(random.New(1), workers, 2000)
	r.expect(counts{failed: 5})
}

func TestS4BadTasksCostNoMachine(t *testing.T) {
	source := random.New(1)
	r := newRig(t)
	r.add("x", 200, "a")
	workers := r.joinPlayed(8, func(a Assignment) bool { return a.Task.Seed > 40 && a.Task.Seed <= 60 })
	r.play(source, workers, 10_000)
	r.expect(counts{done: 180, failed: 20})
	for _, w := range workers {
		Equal(t, "strikes", w.history.record(r.sweeps[0].lanes[0].need).strikes, 0)
	}
}

func TestS4ABrokenAlgorithmIsNotTriedOnEveryWorker(t *testing.T) {
	r := newRig(t)
	r.add("x", 1000, "a")
	workers := r.joinPlayed(50, always)
	r.play(random.New(1), workers, 20)
	Contains(t, fmt.Sprint(r.Status("x").Warnings), "a is failing on every worker: broken")

	r.play(random.New(1), workers, 10_000)
	r.expect(counts{failed: 1000})
	attempts := 0
	for _, w := range workers {
		attempts += w.failures
	}
	if most := maxAttempts*1000 + maxStrikes*50; attempts > most {
		t.Errorf("%d attempts, more than %d", attempts, most)
	}
}

func TestS4AGoodWorkerMayJoinALittleLate(t *testing.T) {
	source := random.New(1)
	r := rig{Scheduler: New(Config{Patience: 10 * time.Second}), t: t}
	r.add("x", 20, "a")
	workers := r.joinPlayed(3, always)
	r.play(source, workers, 90)
	r.play(source, append(workers, r.joinPlayed(1, never)...), 10_000)
	r.expect(counts{done: 20})
}

func TestS5AMachineThatKeepsDyingCostsNoTask(t *testing.T) {
	r := newRig(t)
	r.add("x", 30, "a")
	steady := r.joinPlayed(1, never)
	for i := 0; len(r.active) > 0 && i < 1000; i++ {
		r.Committed(r.Leave(r.join(fmt.Sprint("restart-", i), 2), true))
		r.play(random.New(1), steady, 1)
	}
	r.expect(counts{done: 30})
}

func (r rig) joinFor(name string, left time.Duration) *Worker {
	limited := hello(name, 1)
	limited.NanosLeft = new(int64(left))
	return Must(r.Join(limited, nil))(r.t)
}

func TestS11NoTaskGoesToAJobThatWillEndFirst(t *testing.T) {
	r := newRig(t)
	hash := matrix.HashOf(nil)
	e := &pb.Experiment{Name: "x", SeedCount: 5, Instances: []*pb.Instance{{Name: "only", Hash: hash[:]}}}
	for _, budget := range []time.Duration{2 * time.Hour, 25 * time.Minute} {
		a := &pb.Algorithm{Name: budget.String(), Solver: "a", Revision: 1, Budget: &pb.Budget{CpuNanos: int64(budget)}}
		e.Algorithms = append(e.Algorithms, a)
	}
	r.Add(NewSweep(Must(matrix.New(e))(t)), false)
	Equal(t, "tasks for jobs of an hour", r.Unfinished(false, time.Hour), 5)

	w := r.joinFor("job", time.Hour)
	Contains(t, fmt.Sprint(r.Status("x").Warnings), "job gets no 2h0m0s tasks", "longer than its time limit")
	for range 2 {
		a := r.TakeOrders(w).Assignments[0]
		Equal(t, "algorithm", a.Task.Algorithm, 1)
		r.Tick(r.now + 25*time.Minute)
		r.Committed(r.report(w, a.Key, Solved, 25*time.Minute))
	}
	r.Tick(r.now)
	orders := r.TakeOrders(w)
	Equal(t, "tasks for its last ten minutes", len(orders.Assignments), 0)
	Equal(t, "dismissed", orders.Finished, true)

	brief := r.joinFor("brief", time.Minute)
	r.Tick(r.now + 10*time.Second)
	Equal(t, "one that nothing ever fitted is dismissed", r.TakeOrders(brief).Finished, true)
}

func TestS11ATaskThatOutlastsAWholeJobIsSetAside(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a")
	first := r.joinFor("first", time.Hour)
	r.Tick(20 * time.Minute)
	r.Committed(r.report(first, r.takeKeys(first)[0], Solved, 20*time.Minute))
	r.Tick(time.Hour)
	r.Committed(r.Leave(first, false))
	r.expect(counts{done: 1, pending: 1}) // it had only part of a job

	second := r.joinFor("second", time.Hour)
	r.Tick(2 * time.Hour)
	r.Committed(r.Leave(second, true))
	r.expect(counts{done: 1, failed: 1})
	Contains(t, r.progress().Failures[0].Failure.Cause, "longer than the 1h0m0s that its worker had")
}

func TestWaitingForAWorkerIsExplained(t *testing.T) {
	r := newRig(t)
	r.Tick(time.Hour)
	r.add("x", 1, "a")
	r.Tick(time.Hour + time.Second)
	Equal(t, "warnings at first", len(r.Status("x").Warnings), 0)
	r.Tick(time.Hour + longestUnattended)
	Contains(t, fmt.Sprint(r.Status("x").Warnings), "no worker is connected")
}

func TestAWarningHasTheLastOfAProgramsErrors(t *testing.T) {
	const cause = "exit status 1\nstandard error ends: Traceback\n  File mine.py\nImportError: numpy\n"
	Equal(t, "a program", brief(cause), "exit status 1: ImportError: numpy")
	Equal(t, "a solver", brief("it panicked\ngoroutine 7"), "it panicked")
}

func TestLongRunsWithoutATimeBudgetAreNamed(t *testing.T) {
	r := newRig(t)
	r.add("x", 3, "a")
	w := r.join("w", 2)
	keys := r.takeKeys(w)
	warnings := func(now time.Duration) string {
		r.Tick(now)
		return fmt.Sprint(r.Status("x").Warnings)
	}
	Equal(t, "early on", warnings(30*time.Second), "[]")
	Contains(t, warnings(50*time.Second), "a has no time budget, and is still running")

	r.Committed(r.report(w, keys[0], Solved, time.Minute))
	Equal(t, "after a result", warnings(60*time.Second), "[]")
}

func TestWorkFailsEverywhereUntilSomeWorkerDoesIt(t *testing.T) {
	r := newRig(t)
	r.add("x", 5, "a")
	bad, good := r.join("bad", 1), r.join("good", 1)
	Equal(t, "at first", r.FailsEverywhere(), false)
	r.report(bad, r.takeKeys(bad)[0], Errored, 0)
	Equal(t, "after a failure", r.FailsEverywhere(), true)
	r.report(good, r.takeKeys(good)[0], Solved, 0)
	Equal(t, "after a result", r.FailsEverywhere(), false)
}
