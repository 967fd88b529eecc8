package schedule

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// rig is a scheduler with shorthands for tests. Its workers have the solvers a and b.
type rig struct {
	*Scheduler
	t *testing.T
}

func newRig(t *testing.T) rig { return rig{Scheduler: New(Config{}), t: t} }

func (r rig) add(name string, seeds uint64, solvers ...string) {
	hash := matrix.HashOf(nil)
	e := &pb.Experiment{Name: name, SeedCount: seeds, Instances: []*pb.Instance{{Name: "only", Hash: hash[:]}}}
	for _, solver := range solvers {
		e.Algorithms = append(e.Algorithms, &pb.Algorithm{Name: solver, Solver: solver, Revision: 1})
	}
	r.Add(NewSweep(Must(matrix.New(e))(r.t)), false)
}

func hello(name string, slots int32) *pb.Hello {
	return &pb.Hello{
		Id:              name,
		Machine:         &pb.Machine{Name: name},
		Slots:           slots,
		SolverRevisions: map[string]int32{"a": 1, "b": 1},
	}
}

func (r rig) join(name string, slots int32, held ...matrix.Key) *Worker {
	return Must(r.Join(hello(name, slots), held))(r.t)
}

// takeKeys empties a worker's orders, and returns the tasks among them.
func (r rig) takeKeys(w *Worker) (keys []matrix.Key) {
	for _, a := range r.TakeOrders(w).Assignments {
		keys = append(keys, a.Key)
	}
	return keys
}

func (r rig) report(w *Worker, key matrix.Key, kind Kind, wall time.Duration) []Verdict {
	verdicts, _ := r.Report(w, []Outcome{{Key: key, Kind: kind, Wall: wall, Cause: errors.New("broken")}})
	return verdicts
}

type counts struct{ pending, running, done, failed int64 }

func (r rig) progress() *pb.Progress { return r.Status("x").Experiments[0] }

func (r rig) expect(want counts) {
	r.t.Helper()
	p := r.progress()
	Equal(r.t, "tasks", counts{pending: p.Pending, running: p.Running, done: p.Done, failed: p.Failed}, want)
}

func TestS6AnOlderWorkerGetsOnlyTheInstancesWithoutReleaseDates(t *testing.T) {
	r := newRig(t)
	e := &pb.Experiment{Name: "x", SeedCount: 2, Algorithms: []*pb.Algorithm{{Name: "a", Solver: "a", Revision: 1}}}
	for _, name := range []string{"released", "plain"} {
		hash := matrix.HashOf([]byte(name))
		e.Instances = append(e.Instances, &pb.Instance{Name: name, Hash: hash[:], HasReleases: name == "released"})
	}
	r.Add(NewSweep(Must(matrix.New(e))(t)), false)
	instancesOf := func(w *Worker) (instances []int) {
		for _, a := range r.TakeOrders(w).Assignments {
			instances = append(instances, a.Task.Instance)
		}
		return instances
	}

	Equal(t, "the older worker's", fmt.Sprint(instancesOf(r.join("old", 4))), "[1 1]")
	Contains(t, fmt.Sprint(r.Status("x").Warnings), "worker old gets no tasks with release dates", "are waiting for")
	newer := hello("new", 4)
	newer.KnowsReleases = true
	Equal(t, "the newer worker's", fmt.Sprint(instancesOf(Must(r.Join(newer, nil))(t))), "[0 0]")
}

func TestS1S2TheFirstResultWinsOnceCommitted(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	slow := r.join("slow", 1)
	key := r.takeKeys(slow)[0]
	r.Leave(slow, false)
	quick := r.join("quick", 1)
	Equal(t, "the same task goes out again", r.takeKeys(quick)[0], key)

	slow = r.join("slow", 1, key)
	first := r.report(slow, key, Solved, time.Second)
	Equal(t, "verdicts for the first", len(first), 1)
	Equal(t, "verdicts for the second", len(r.report(quick, key, Solved, time.Second)), 0)
	Equal(t, "acknowledged before the commit", len(r.TakeOrders(slow).Acknowledged), 0)
	r.expect(counts{running: 1})

	r.Committed(first)
	Equal(t, "the first acknowledged after it", len(r.TakeOrders(slow).Acknowledged), 1)
	Equal(t, "the second acknowledged after it", len(r.TakeOrders(quick).Acknowledged), 1)
	r.expect(counts{done: 1})
}

func TestS3LeavingIsNoFailure(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	for i := range 20 {
		w := r.join(fmt.Sprint(i), 1)
		Equal(t, "tasks", len(r.takeKeys(w)), 1)
		Equal(t, "verdicts", len(r.Leave(w, false)), 0)
	}
	r.expect(counts{pending: 1})
}

func TestS4RetriesGoToOtherWorkers(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	workers := []*Worker{r.join("1", 1), r.join("2", 1), r.join("3", 1)}
	for _, w := range workers {
		r.Committed(r.report(w, r.takeKeys(w)[0], Errored, 0))
	}
	r.expect(counts{failed: 1})
	Equal(t, "cause", r.progress().Failures[0].Failure.Cause, "broken")
}

func TestS5OnlyTheKillerIsSetAside(t *testing.T) {
	r := newRig(t)
	r.add("x", 40, "a")
	killer := r.sweeps[0].Key(matrix.Task{Seed: 3})
	for i := 0; len(r.active) > 0 && i < 10; i++ {
		w := r.join(fmt.Sprint(i), 8)
		queue := r.takeKeys(w)
		for len(queue) > 0 && queue[0] != killer {
			r.Committed(r.report(w, queue[0], Solved, time.Second))
			queue = append(queue[1:], r.takeKeys(w)...)
		}
		r.Committed(r.Leave(w, true))
	}
	r.expect(counts{done: 39, failed: 1})
	Equal(t, "the failed seed", r.progress().Failures[0].Seed, 3)
}

func TestS6AnotherRevisionGetsNoneOfThoseTasks(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a", "b")
	old := hello("old", 8)
	old.SolverRevisions["b"] = 2
	w := Must(r.Join(old, nil))(t)

	Equal(t, "tasks", len(r.takeKeys(w)), 2)
	want := "tasks of x are waiting for a worker with solver b at revision 1\n" +
		"worker old gets no b tasks: it has revision 2 of that solver, and they need 1"
	Equal(t, "warnings", strings.Join(r.Status("").Warnings, "\n"), want)
}

func TestS7ExperimentsShareTimeNotTasks(t *testing.T) {
	r := newRig(t)
	r.add("long", 10_000, "a")
	w := r.join("w", 1)
	walls := map[string]time.Duration{"long": 10 * time.Second, "short": time.Second}

	spent := map[string]time.Duration{}
	for step := range 2000 {
		if step == 500 {
			r.add("short", 10_000, "b")
			clear(spent)
		}
		a := r.TakeOrders(w).Assignments[0]
		wall := walls[a.Matrix.Name]
		spent[a.Matrix.Name] += wall
		r.Committed(r.report(w, a.Key, Solved, wall))
	}
	if (spent["long"] - spent["short"]).Abs() > 20*time.Second {
		t.Errorf("unequal shares: %v", spent)
	}
}

func TestS8WorkersGetAheadOnlyWithShortTasks(t *testing.T) {
	cases := []struct {
		seeds uint64
		wall  time.Duration
		ahead int
	}{
		{seeds: 1000, wall: time.Minute, ahead: 1},
		{seeds: 1000, wall: 100 * time.Millisecond, ahead: 2},
		{seeds: 1000, wall: time.Millisecond, ahead: 20},
		{seeds: 3, wall: time.Millisecond, ahead: 1},
	}
	for _, c := range cases {
		r := newRig(t)
		r.add("x", c.seeds, "a")
		w := r.join("w", 1)
		r.report(w, r.takeKeys(w)[0], Solved, c.wall)
		Equal(t, fmt.Sprint("tasks held of ", c), len(r.takeKeys(w)), c.ahead)
	}
}

func TestReconcileFindsTasksThatAWorkerDoesNotHold(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a")
	w := r.join("w", 2)
	keys := r.takeKeys(w)
	r.Reconcile(w, nil, 0)
	r.expect(counts{running: 2}) // both may still be on their way
	r.Reconcile(w, keys[:1], 2)
	r.expect(counts{pending: 1, running: 1})
}

func TestExperimentsShareEqualTasks(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a", "a")
	r.add("y", 3, "a")
	w := r.join("w", 8)
	keys := r.takeKeys(w)
	Equal(t, "different tasks", len(keys), 3)
	r.Cancel("y")
	Equal(t, "recalled", len(r.TakeOrders(w).Cancelled), 1)
	for _, key := range keys {
		r.Committed(r.report(w, key, Solved, time.Second))
	}
	r.expect(counts{done: 4})
}

func TestTheTimeLeftFollowsTheRunsSoFar(t *testing.T) {
	r := newRig(t)
	r.add("x", 5, "a", "b")
	w := r.join("w", 2)
	Equal(t, "an estimate before any run", r.progress().SecondsLeft != nil, false)

	// Nine tasks are left for two slots, and those of b are taken to be like those of a.
	r.Committed(r.report(w, r.takeKeys(w)[0], Solved, 10*time.Second))
	Equal(t, "seconds left", fmt.Sprintf("%.2f", r.progress().GetSecondsLeft()), "45.00")
}

// A result that arrives while the task's failure is being committed still counts.
func TestALateResultOvertakesAFailure(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	w := r.join("w", 1)
	var failure []Verdict
	for range maxAttempts {
		failure = r.report(w, r.takeKeys(w)[0], Errored, 0)
	}
	result := r.report(r.join("late", 1), failure[0].Key, Solved, time.Second)

	r.Committed(failure)
	r.expect(counts{running: 1})
	r.Committed(result)
	r.expect(counts{done: 1})
}
