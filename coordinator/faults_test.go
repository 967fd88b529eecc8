package coordinator_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/coordinator"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

func TestC1WrongResultsAreRefusedAndTheWorkerIsBarred(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{})
	g.submit("x", "trivial", 2, 5)
	liar := g.addPuppet("liar")
	inOrder := []uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
	lies := []struct {
		result *pb.Result
		cause  string
	}{
		{result: &pb.Result{Sequence: inOrder, Objective: 1}, cause: "wrong objective"},
		{result: &pb.Result{Sequence: make([]uint32, 12)}, cause: "job 0 appears twice"},
		{result: &pb.Result{}, cause: "and is barred"},
	}

	for _, lie := range lies {
		liar.sendResult(liar.nextTask().Key, lie.result)
		Eventually(t, lie.cause, func() bool { return strings.Contains(fmt.Sprint(g.status("x").Warnings), lie.cause) })
	}
	Equal(t, "the liar's end", status.Code(liar.awaitEnd()), codes.PermissionDenied)
	Equal(t, "its return", status.Code(g.addPuppet("liar").awaitEnd()), codes.PermissionDenied)

	g.addWorker(worker.Config{})
	Equal(t, "done", g.await("x").Done, 10)
}

func TestC3ASilentWorkersTasksGoToOthers(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{Lease: 400 * time.Millisecond})
	g.submit("x", "trivial", 1, 3)
	silent := g.addPuppet("silent")
	silent.nextTask()
	g.addWorker(worker.Config{})
	Equal(t, "done", g.await("x").Done, 3)
	Fails(t, silent.awaitEnd(), "fell silent")
}

func TestATaskThatKillsEveryWorkerIsSetAside(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{})
	g.submit("x", "trivial", 1, 4)
	for i := 0; g.progress("x").Failed == 0; i++ {
		victim := g.addPuppet(fmt.Sprint("victim-", i))
		Equal(t, "seed", victim.nextTask().Seed, 1)
		victim.vanish()
		Eventually(t, "the loss", func() bool {
			return len(g.status("x").Workers) == 0 && g.progress("x").Running == 0
		})
	}

	g.addWorker(worker.Config{})
	p := g.await("x")
	Equal(t, "done", p.Done, 3)
	Contains(t, p.Failures[0].Failure.Cause, "set aside: 5 workers died")
}

func TestFailingSolversFailOnlyTheirOwnTasks(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{Lease: 4 * time.Second}) // half of it is the wait for other workers
	g.addWorker(worker.Config{Slots: 2})
	g.submit("x", "panics, trivial, fails", 2, 2)
	p := g.await("x")
	Equal(t, "done", p.Done, 4)
	Equal(t, "failed", p.Failed, 8)
	Contains(t, fmt.Sprint(p.Failures), "the solver panicked: index out of range", "main_test.go", "no licence")
	warning := g.results("x").Warnings()[0]
	Equal(t, "the tables' warning", warning, "The experiment is unfinished: of 12 runs, 0 are missing and 8 failed.")

	Equal(t, "done after submitting again", g.submit("x", "panics, trivial, fails", 2, 2).Done, 4)
	Equal(t, "attempts", g.await("x").Failures[0].Failure.Attempts, 3)
}

func TestW1W2AWorkerOutlastsARestartAndDeliversWhatItFinished(t *testing.T) {
	g := startGrid(t, coordinator.Config{})
	gate.Lock()
	g.submit("x", "gated", 1, 2)
	g.addWorker(worker.Config{Slots: 2})
	Eventually(t, "the runs", func() bool { return gatedRuns.Load() == 2 })

	g.stop()
	gate.Unlock()
	Eventually(t, "their end", func() bool { return gatedRuns.Load() == 0 })

	gate.Lock() // a run made again would never end
	defer gate.Unlock()
	g.start()
	Equal(t, "done", g.await("x").Done, 2)
}

func TestALeavingWorkerHandsItsTasksBack(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{Lease: time.Hour})
	g.submit("x", "spins", 1, 3)
	for range 6 { // more than would set a task aside, were these deaths
		leave := g.addWorker(worker.Config{Slots: 2})
		Eventually(t, "the runs", func() bool { return g.progress("x").Running == 2 })
		Check(t, leave())
		Equal(t, "pending", g.progress("x").Pending, 3)
	}
}

func TestW3TasksWaitingBehindALongOneAreHandedBack(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{})
	g.addWorker(worker.Config{Name: "hoarder"})
	g.submit("x", "gated", 1, 1_000_000)
	Eventually(t, "the worker to get ahead", func() bool { return g.progress("x").Done > 1000 })

	gate.Lock()
	defer gate.Unlock()
	Eventually(t, "the hand-back", func() bool { return g.status("x").Workers[0].Held == 1 && gatedRuns.Load() == 1 })
	Must(g.remote.Cancel(t.Context(), "x"))(t)
}

func TestCancelStopsRunsAndLastsOverARestart(t *testing.T) {
	g := startGrid(t, coordinator.Config{})
	g.addWorker(worker.Config{})
	g.submit("endless", "spins", 1, 3)
	Eventually(t, "the run", func() bool { return g.progress("endless").Running == 1 })
	g.submit("next", "trivial", 1, 3)
	Equal(t, "state", Must(g.remote.Cancel(t.Context(), "endless"))(t).State, pb.State_STATE_CANCELLED)
	Equal(t, "done", g.await("next").Done, 3)

	g.stop()
	g.start()
	Equal(t, "state after a restart", g.progress("endless").State, pb.State_STATE_CANCELLED)

	_, err := g.remote.Cancel(t.Context(), "nxet")
	Fails(t, err, `the nearest is "next"`)
}

func TestWorkersGiveUp(t *testing.T) {
	g := startGrid(t, coordinator.Config{})
	const patience = 200 * time.Millisecond
	address := g.Access().Address
	Check(t, worker.Run(t.Context(), worker.Config{Coordinator: address, IdleExit: patience}))

	g.stop()
	err := worker.Run(t.Context(), worker.Config{Coordinator: address, ReconnectFor: patience})
	Fails(t, err, "giving up after 200ms")
	err = worker.Run(t.Context(), worker.Config{Coordinator: address, IdleExit: time.Second})
	Fails(t, err, "never having connected", "coordinator")
	err = worker.Run(t.Context(), worker.Config{Coordinator: address, TimeLimit: patience})
	Fails(t, err, "never having connected")
	g.start()
}

func TestLargeInstancesTravelInChunks(t *testing.T) {
	t.Parallel()
	// Long setups take more bytes to encode, so that fewer jobs will do.
	p := parsePlan(t, `
name: x
instances: [{generate: {jobs: 1250, tau: 0.6, r: 0.25, eta: 1000, count: 5}}]
algorithms: [atcs, trivial]`)
	beforeTheLast := 0
	for _, blob := range p.Content[:4] {
		beforeTheLast += len(blob)
	}
	Equal(t, "more than a worker keeps, so that it is told to forget", beforeTheLast > 16<<20, true)

	g := startGrid(t, coordinator.Config{})
	g.addWorker(worker.Config{})
	Must(g.remote.Submit(t.Context(), p.Experiment, p.Content))(t)
	Equal(t, "done", g.await("x").Done, 10)
	Equal(t, "atcs on the worker", g.results("x").Instances[4].Cells[0].Objectives[0], p.Instances[4].Atcs)
}
