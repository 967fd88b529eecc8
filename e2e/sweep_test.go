//go:build unix

package e2e

import (
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestTheBenchmarkOnTwoWorkersInEmptyFolders(t *testing.T) {
	head := newPlace(t)
	head.wtgrid("instances import " + Data(t, "wtsds-instances.zip"))
	head.write("sweep.yaml", "instances: [{benchmark: wtsds}]\nalgorithms: [atcs, sa-h, sa-r]\nseeds: 3\nbudget: {iterations: 150000}\n")
	run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
	first := newPlace(t).start("wtgrid worker --slots 1 --name first --coordinator " + run.address())
	head.awaitDone(1)
	first.signal(syscall.SIGSTOP) // so that the sweep cannot end before the second has joined
	second := newPlace(t).start("wtgrid worker --slots 1 --name second --coordinator " + run.address())
	second.await("connected")
	Contains(t, head.wtgrid("export --table summary"), "The experiment is unfinished")
	first.signal(syscall.SIGCONT)
	for _, p := range []*process{run, first, second} {
		p.expectExit(0)
	}
	workers := head.table("runs", "worker")
	Equal(t, "runs", len(workers), 840)
	slices.Sort(workers)
	Equal(t, "workers", fmt.Sprint(slices.Compact(workers)), "[first second]")
	Equal(t, "classes", len(head.table("classes")), 12*3)

	runs := head.table("runs", "instance", "algorithm", "objective", "reference")
	for _, line := range strings.Split(strings.TrimSpace(string(Must(os.ReadFile(Data(t, "wtsds-reference.csv")))(t))), "\n")[1:] {
		cells := strings.Split(line, ",")
		Equal(t, line, slices.Contains(runs, fmt.Sprintf("wt_sds_%s,atcs,%s,%s", cells[0], cells[7], cells[4])), true)
	}
}

func TestKillingAWorkerAndThenTheCoordinatorLosesNothing(t *testing.T) {
	head, experiment := newPlace(t), sweepOf("atcs, "+annealer(), 80)
	head.write("sweep.yaml", experiment)
	run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
	address := run.address()
	doomed, survivor := newPlace(t).start("wtgrid worker --slots 1 --coordinator "+address), newPlace(t).start("wtgrid worker --slots 1 --coordinator "+address)
	doomed.await("connected")
	head.awaitDone(20)
	doomed.kill()
	run.await("worker lost")
	run.kill()

	committed := head.table("runs", "instance", "algorithm", "seed", "cpu_seconds", "worker")
	Equal(t, "killed mid-sweep", len(committed) >= 20 && len(committed) < 810, true)
	run = head.start("wtgrid run sweep.yaml --workers 0 --listen " + address)
	run.expectExit(0)
	survivor.expectExit(0)
	Contains(t, run.output(), fmt.Sprintf("done=%d to_do=%d", len(committed), 810-len(committed)))
	final := head.table("runs", "instance", "algorithm", "seed", "cpu_seconds", "worker")
	for _, row := range committed {
		Equal(t, "kept "+row, slices.Contains(final, row), true)
	}
	Equal(t, "outcomes", head.outcomes(), undisturbed(t, experiment, "1"))
	Contains(t, head.wtgrid("store check"), "810 results")
}

const endless = "{solver: sa-r, budget: {time: 1h}}"

func TestCommandsWorkBesideASweepUntilCtrlC(t *testing.T) {
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs, "+endless, 1))
	run := head.start("wtgrid run sweep.yaml --workers 1")
	run.await("experiment loaded")
	Eventually(t, "the long run", func() bool { s := head.status(); return s.Done == 1 && s.Running >= 1 && len(s.Workers) == 1 })
	Equal(t, "rows", len(head.table("runs")), 1)
	Contains(t, head.wtgrid("plan sweep.yaml"), "1 done, 19 to do")
	head.wtgrid("store backup --out copy")
	Contains(t, head.wtgrid("store check")+head.wtgrid("status --store copy"), "1 result evaluated", "stopped")

	rival := head.start("wtgrid run sweep.yaml")
	rival.expectExit(1)
	Equal(t, "a store in use", rival.output(), "wtgrid: sweep.db: the store is in use by another wtgrid\n")
	Equal(t, "done", head.status().Done, 1)

	run.signal(syscall.SIGINT)
	run.expectExit(130)
	Contains(t, run.output(), "To resume, run the same command:\n  wtgrid run sweep.yaml --workers 1")
}

func TestAPortInUseChangesNothing(t *testing.T) {
	taken, head := Must(net.Listen("tcp", "127.0.0.1:0"))(t), newPlace(t)
	defer taken.Close()
	head.write("sweep.yaml", sweepOf("atcs", 1))
	for _, flag := range []string{"--listen", "--http"} {
		run := head.start("wtgrid run sweep.yaml " + flag + " " + taken.Addr().String())
		run.expectExit(1)
		Equal(t, "message", run.output(), "wtgrid: cannot listen on "+taken.Addr().String()+": address already in use\n")
		Equal(t, "files", len(Must(os.ReadDir(head.dir))(t)), 1)
	}
}

func TestALongLivedCoordinator(t *testing.T) {
	head, desk := newPlace(t), newPlace(t)
	coordinator := head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0 --secure --log-format json")
	reach := " --coordinator " + coordinator.await(`--coordinator (\S+) `) + " --token-file " + head.path("lab.db.token")
	worker := newPlace(t).start("wtgrid worker --slots 2" + reach)
	desk.write("long.yaml", sweepOf(endless, 1))
	desk.write("short.yaml", sweepOf("atcs", 1))
	desk.wtgrid("submit long.yaml" + reach)
	Contains(t, desk.wtgrid("cancel long"+reach), "long: cancelled, with 0 of 10 tasks done")
	Contains(t, desk.wtgrid("submit short.yaml --wait"+reach), "short: results by class")
	Contains(t, desk.wtgrid("status"+reach), "cancelled", "finished")
	desk.wtgrid("report short" + reach)

	for _, service := range []*process{worker, coordinator} {
		service.signal(syscall.SIGTERM)
		service.expectExit(0)
	}
	for line := range strings.Lines(coordinator.output()) {
		Equal(t, "JSON: "+line, strings.HasPrefix(line, `{"@level"`), true)
	}
	Equal(t, "the token is logged", strings.Contains(coordinator.output()+worker.output(), strings.TrimSpace(head.read("lab.db.token"))), false)
}

func TestSubmitWaitsThroughARestart(t *testing.T) {
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	coordinator := head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0")
	waiting := head.start("wtgrid submit sweep.yaml --wait --coordinator " + coordinator.address())
	waiting.await("0/10 done")
	coordinator.kill()
	waiting.await("lost the coordinator")
	head.start("wtgrid coordinator --store lab.db --workers 1 --listen " + coordinator.address())
	waiting.expectExit(0)
	Contains(t, waiting.output(), "sweep: results by class")
}

func TestSolversThatHangOrKillFailOnlyTheirOwnTasks(t *testing.T) {
	t.Parallel()
	for algorithm, cause := range map[string]string{"never-returns": "did not return and was abandoned", "kills-its-worker": "set aside: 5 workers died"} {
		head := newPlace(t)
		head.write("sweep.yaml", "instances: [{generate: {jobs: 9, tau: 0.9, r: 0, eta: 1}}]\nalgorithms: ["+algorithm+", atcs, sa-h]\nbudget: {time: 10ms}\n")
		run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
		var worker *process
		Eventually(t, "the sweep", func() bool {
			if worker == nil || worker.hasEnded() {
				worker = newPlace(t).start("wtgrid worker --slots 2 --coordinator " + run.address())
			}
			return run.hasEnded()
		})
		run.expectExit(1)
		Contains(t, run.output(), "1 task failed", cause)
		Contains(t, fmt.Sprint(head.table("failures")), algorithm, cause)
		Equal(t, "done", head.status().Done, 2)
	}
}

func TestAFullDiskStopsTheSweepAndLosesNothing(t *testing.T) {
	if os.Geteuid() != 0 {
		Skip(t, "mounting a small disk needs root")
	}
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("{solver: sa-r, budget: {iterations: 5000}}", 400))
	head.write("fill", "mkdir small && mount -t tmpfs -o size=600k small small || exit 9\n"+
		"wtgrid run sweep.yaml --store small/sweep.db; status=$?; cp small/sweep.db . && exit $status")
	run := head.start(Tool(t, "unshare") + " --mount sh fill")
	run.expectExit(1)
	Contains(t, run.output(), "no space left on device", "Every acknowledged result is safe")
	done := head.status().Done
	Equal(t, "stopped part-way", done > 0 && done < 4000, true)
	head.wtgrid("run sweep.yaml")
	Contains(t, head.wtgrid("store check"), "4000 results")
}
