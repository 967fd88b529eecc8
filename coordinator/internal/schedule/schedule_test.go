package schedule

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

type rig struct {
	*Scheduler
	t *testing.T
}

func newRig(t *testing.T) rig { return rig{New(), t} }

func (r rig) add(name string, seeds uint64, solvers ...string) {
	hash := matrix.HashOf(nil)
	e := &pb.Experiment{Name: name, SeedCount: seeds, Instances: []*pb.Instance{{Name: "only", Hash: hash[:]}}}
	for _, solver := range solvers {
		e.Algorithms = append(e.Algorithms, &pb.Algorithm{Name: solver, Solver: solver, Revision: 1})
	}
	r.Add(NewSweep(Must(matrix.New(e))(r.t)), false)
}

func hello(name string, slots int32) *pb.Hello {
	return &pb.Hello{Id: name, Machine: &pb.Machine{Name: name}, Slots: slots, SolverRevisions: map[string]int32{"a": 1, "b": 1}}
}

func (r rig) join(name string, slots int32, held ...matrix.Key) *Worker {
	return Must(r.Join(hello(name, slots), held))(r.t)
}

func (r rig) take(w *Worker) (keys []matrix.Key) {
	for _, a := range r.TakeOrders(w).Assignments {
		keys = append(keys, a.Key)
	}
	return keys
}

func (r rig) report(w *Worker, key matrix.Key, kind Kind, wall time.Duration) []Verdict {
	verdicts, _ := r.Report(w, []Outcome{{Key: key, Kind: kind, Wall: wall, Cause: errors.New("broken")}})
	return verdicts
}

func (r rig) expect(counts string) {
	r.t.Helper()
	p := r.Status("x").Experiments[0]
	Equal(r.t, "pending, running, done, failed", fmt.Sprint(p.Pending, p.Running, p.Done, p.Failed), counts)
}

func TestS1S2TheFirstResultWinsOnceCommitted(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	slow := r.join("slow", 1)
	key := r.take(slow)[0]
	r.Leave(slow, false)
	quick := r.join("quick", 1)
	Equal(t, "the same task goes out again", r.take(quick)[0], key)

	slow = r.join("slow", 1, key)
	first := r.report(slow, key, Solved, time.Second)
	Equal(t, "verdicts for the first", len(first), 1)
	Equal(t, "verdicts for the second", len(r.report(quick, key, Solved, time.Second)), 0)
	Equal(t, "acknowledged before the commit", len(r.TakeOrders(slow).Acknowledged), 0)
	r.expect("0 1 0 0")
	r.Committed(first)
	Equal(t, "acknowledged after it", len(r.TakeOrders(slow).Acknowledged)+len(r.TakeOrders(quick).Acknowledged), 2)
	r.expect("0 0 1 0")
}

func TestS3LeavingIsNoFailure(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	for i := range 20 {
		w := r.join(fmt.Sprint(i), 1)
		Equal(t, "tasks", len(r.take(w)), 1)
		Equal(t, "verdicts", len(r.Leave(w, false)), 0)
	}
	r.expect("1 0 0 0")
}

func TestS4RetriesGoToOtherWorkers(t *testing.T) {
	r := newRig(t)
	r.add("x", 1, "a")
	workers := []*Worker{r.join("1", 1), r.join("2", 1), r.join("3", 1)}
	for _, w := range workers {
		r.Committed(r.report(w, r.take(w)[0], Errored, 0))
	}
	r.expect("0 0 0 1")
	Equal(t, "cause", r.Status("x").Experiments[0].Failures[0].Failure.Cause, "broken")
}

func TestS5OnlyTheKillerIsSetAside(t *testing.T) {
	r := newRig(t)
	r.add("x", 40, "a")
	killer := r.sweeps[0].Key(matrix.Task{Seed: 3})
	for i := 0; len(r.active) > 0 && i < 10; i++ {
		w := r.join(fmt.Sprint(i), 8)
		for queue := r.take(w); len(queue) > 0 && queue[0] != killer; queue = append(queue[1:], r.take(w)...) {
			r.Committed(r.report(w, queue[0], Solved, time.Second))
		}
		r.Committed(r.Leave(w, true))
	}
	r.expect("0 0 39 1")
	Equal(t, "the failed seed", r.Status("x").Experiments[0].Failures[0].Seed, 3)
}

func TestS6AnotherRevisionGetsNoneOfThoseTasks(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a", "b")
	old := hello("old", 8)
	old.SolverRevisions["b"] = 2
	Equal(t, "tasks", len(r.take(Must(r.Join(old, nil))(t))), 2)
	Equal(t, "warnings", strings.Join(r.Status("").Warnings, "\n"), "tasks of x are waiting for a worker with solver b at revision 1\n"+
		"worker old gets no b tasks: it has revision 2 of that solver, and they need 1")
}

func TestS7ExperimentsShareTimeNotTasks(t *testing.T) {
	r := newRig(t)
	r.add("long", 10_000, "a")
	w, spent := r.join("w", 1), map[string]time.Duration{}
	for step := range 2000 {
		if step == 500 {
			r.add("short", 10_000, "b")
			clear(spent)
		}
		a := r.TakeOrders(w).Assignments[0]
		wall := map[string]time.Duration{"long": 10 * time.Second, "short": time.Second}[a.Matrix.Name]
		spent[a.Matrix.Name] += wall
		r.Committed(r.report(w, a.Key, Solved, wall))
	}
	if (spent["long"] - spent["short"]).Abs() > 20*time.Second {
		t.Errorf("unequal shares: %v", spent)
	}
}

func TestS8WorkersGetAheadOnlyWithShortTasks(t *testing.T) {
	for _, c := range []struct {
		seeds uint64
		wall  time.Duration
		ahead int
	}{{1000, time.Minute, 1}, {1000, 100 * time.Millisecond, 2}, {1000, time.Millisecond, 20}, {3, time.Millisecond, 1}} {
		r := newRig(t)
		r.add("x", c.seeds, "a")
		w := r.join("w", 1)
		r.report(w, r.take(w)[0], Solved, c.wall)
		Equal(t, fmt.Sprint("tasks held of ", c), len(r.take(w)), c.ahead)
	}
}

func TestReconcileFindsTasksThatAWorkerDoesNotHold(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a")
	w := r.join("w", 2)
	keys := r.take(w)
	r.Reconcile(w, nil, 0)
	r.expect("0 2 0 0") // both may still be on their way
	r.Reconcile(w, keys[:1], 2)
	r.expect("1 1 0 0")
}

func TestExperimentsShareEqualTasks(t *testing.T) {
	r := newRig(t)
	r.add("x", 2, "a", "a")
	r.add("y", 3, "a")
	w := r.join("w", 8)
	keys := r.take(w)
	Equal(t, "different tasks", len(keys), 3)
	r.Cancel("y")
	Equal(t, "recalled", len(r.TakeOrders(w).Cancelled), 1)
	for _, key := range keys {
		r.Committed(r.report(w, key, Solved, time.Second))
	}
	r.expect("0 0 4 0")
}

// Whatever happens in whatever order, the sweep ends, with no task committed twice.
func TestRandomEventsLoseAndDoubleNothing(t *testing.T) {
	for seed := range uint64(300) {
		r, source := newRig(t), random.New(seed)
		r.add("x", 15, "a", "b")
		var workers [3]*Worker
		var held [3][]matrix.Key
		var uncommitted []Verdict
		results := map[matrix.Key]int{}
		for step := 0; len(r.active) > 0; step++ {
			if step == 20_000 {
				t.Fatalf("seed %d: stuck at %v", seed, r.Status("x"))
			}
			i := source.IntN(len(workers))
			if workers[i] == nil {
				workers[i] = r.join(fmt.Sprint(i), int32(i+1), held[i]...)
			}
			held[i] = append(held[i], r.take(workers[i])...)
			switch event := source.IntN(20); {
			case event < 2 && step < 300:
				uncommitted, workers[i] = append(uncommitted, r.Leave(workers[i], event == 0)...), nil
				held[i] = held[i][:source.IntN(len(held[i])+1)]
			case event < 7:
				for _, verdict := range uncommitted {
					if verdict.Failure == nil {
						results[verdict.Key]++
					}
				}
				r.Committed(uncommitted)
				r.Tick()
				uncommitted = nil
			case len(held[i]) > 0:
				kind := []Kind{Errored, HandedBack, Solved, Solved, Solved}[source.IntN(5)]
				uncommitted, held[i] = append(uncommitted, r.report(workers[i], held[i][0], kind, time.Millisecond)...), held[i][1:]
			}
		}
		p := r.Status("x").Experiments[0]
		for key, count := range results {
			if count != 1 || int(p.Done) != len(results) || p.Done+p.Failed != 30 {
				t.Fatalf("seed %d: %x was committed %d times; %v", seed, key, count, p)
			}
		}
	}
}
