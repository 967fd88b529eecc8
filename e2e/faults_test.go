//go:build unix

package e2e

import (
	"fmt"
	"net"
	"os"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// This does not run in parallel: another test could take the port while the coordinator is down.
func TestKillingAWorkerAndThenTheCoordinatorLosesNothing(t *testing.T) {
	const tasks, doneBeforeTheFault = 810, 20
	experiment := sweepOf("atcs, "+annealer(), 80)
	undisturbed := startUndisturbed(t, experiment, 1)

	head := newPlace(t)
	head.write("sweep.yaml", experiment)
	first := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
	victim := startWorker(t, first, "--slots 1")
	survivor := startWorker(t, first, "--slots 1")
	victim.await("connected")
	head.awaitDone(doneBeforeTheFault)

	victim.kill()
	first.await("worker lost")
	first.kill()
	committed := head.committedRuns()
	done := len(committed)
	Equal(t, "killed mid-sweep", done >= doneBeforeTheFault && done < tasks, true)

	second := head.start("wtgrid run sweep.yaml --workers 0 --listen " + first.address())
	second.expectExit(0)
	survivor.expectExit(0)
	Contains(t, second.output(), fmt.Sprintf("done=%d to_do=%d", done, tasks-done))
	head.expectKept(committed)
	Equal(t, "outcomes", head.outcomes(), undisturbed())
	Contains(t, head.wtgrid("store check"), fmt.Sprintf("%d results", tasks))
}

// This does not run in parallel: another test could take the port while the coordinator is down.
func TestSubmitWaitsThroughARestart(t *testing.T) {
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	coordinator := head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0")
	address := coordinator.address()
	submit := head.start("wtgrid submit sweep.yaml --wait --coordinator " + address)
	submit.await("0/10 done")

	coordinator.kill()
	submit.await("lost the coordinator")

	head.start("wtgrid coordinator --store lab.db --workers 1 --listen " + address)
	submit.expectExit(0)
	Contains(t, submit.output(), "sweep: results by class")
}

func TestKillingAWorkerEndsItsPrograms(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("mine", "#!/bin/sh\nsetsid sleep 1001 &\nsleep 1002\n")
	head.write("sweep.yaml", sweepOf("{command: [./mine], budget: {time: 1h}}", 1))
	run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")

	// All that the worker starts inherits this setting, and leaves its files there.
	remote := newPlace(t)
	marker := "TMPDIR=" + remote.dir
	remote.env = append(remote.env, marker)
	worker := remote.start("wtgrid worker --slots 2 --allow-commands --coordinator " + run.address())
	Eventually(t, "two sleeps in each slot", func() bool {
		commands := fmt.Sprint(ProcessesWith(t, marker))
		return strings.Count(commands, "sleep 100") == 4
	})

	worker.kill()
	Eventually(t, "their end", func() bool { return len(ProcessesWith(t, marker)) == 0 })
	Equal(t, "files left", remote.countFiles(), 0)
}

func TestAPortInUseChangesNothing(t *testing.T) {
	t.Parallel()
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer listener.Close()
	taken := listener.Addr().String()

	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	for _, flag := range []string{"--listen", "--http"} {
		run := head.start("wtgrid run sweep.yaml " + flag + " " + taken)
		run.expectExit(1)
		Equal(t, "message", run.output(), "wtgrid: cannot listen on "+taken+": address already in use\n")
		Equal(t, "files", head.countFiles(), 1)
	}
}

// runOnASmallDisk is a script for a mount namespace. It copies the store out before the disk goes.
const runOnASmallDisk = `
mkdir small && mount -t tmpfs -o size=600k small small || exit 9
wtgrid run sweep.yaml --store small/sweep.db
status=$?
cp small/sweep.db . && exit $status
`

func TestAFullDiskStopsTheSweepAndLosesNothing(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		Skip(t, "mounting a small disk needs root")
	}
	const tasks = 4000
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("{solver: sa-r, budget: {iterations: 5000}}", 400))
	head.write("fill", runOnASmallDisk)

	run := head.start(Tool(t, "unshare") + " --mount sh fill")
	run.expectExit(1)
	Contains(t, run.output(), "no space left on device", "Every acknowledged result is safe")
	done := head.status().Done
	Equal(t, "stopped part-way", done > 0 && done < tasks, true)

	head.wtgrid("run sweep.yaml")
	Contains(t, head.wtgrid("store check"), fmt.Sprintf("%d results", tasks))
}
