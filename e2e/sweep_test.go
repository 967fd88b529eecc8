//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestTheBenchmarkOnTwoWorkersInEmptyFolders(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.wtgrid("instances import " + Data(t, "wtsds-instances.zip"))
	head.write("sweep.yaml", `
instances: [{benchmark: wtsds}]
algorithms: [atcs, sa-h, sa-r]
seeds: 3
budget: {iterations: 150000}
`)
	run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
	first := startWorker(t, run, "--slots 1 --name first")
	head.awaitDone(1)

	first.signal(syscall.SIGSTOP) // so that the sweep cannot end before the second has joined
	second := startWorker(t, run, "--slots 1 --name second")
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

	runs := head.table("runs", "algorithm", "instance", "objective", "reference")
	references := readFile(t, Data(t, "wtsds-reference.csv"))
	for _, published := range csvColumns(t, references, "instance", "atcs", "optimum") {
		Equal(t, "a run matches "+published, slices.Contains(runs, "atcs,wt_sds_"+published), true)
	}
}

func TestCommandsWorkBesideASweepUntilCtrlC(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs, "+endless, 1))
	run := head.start("wtgrid run sweep.yaml --workers 1")
	run.await("experiment loaded")
	Eventually(t, "the long run", func() bool {
		s := head.status()
		return s.Done == 1 && s.Running >= 1 && len(s.Workers) == 1
	})

	Equal(t, "rows", len(head.table("runs")), 1)
	Contains(t, head.wtgrid("plan sweep.yaml"), "1 done, 19 to do")
	head.wtgrid("store backup --out copy")
	Contains(t, head.wtgrid("store check"), "1 result evaluated")
	Contains(t, head.wtgrid("status --store copy"), "stopped")

	second := head.start("wtgrid run sweep.yaml")
	second.expectExit(1)
	Equal(t, "a store in use", second.output(), "wtgrid: sweep.db: the store is in use by another wtgrid\n")
	Equal(t, "done", head.status().Done, 1)

	run.signal(syscall.SIGINT)
	run.expectExit(130)
	Contains(t, run.output(), "To resume, run the same command:\n  wtgrid run sweep.yaml --workers 1")
}

func TestALongLivedCoordinator(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	coordinator := head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0 --secure --log-format json")
	address := coordinator.await(`--coordinator (\S+) `)
	access := " --coordinator " + address + " --token-file " + head.path("lab.db.token")
	worker := newPlace(t).start("wtgrid worker --slots 2" + access)

	client := newPlace(t)
	client.write("long.yaml", sweepOf(endless, 1))
	client.write("short.yaml", sweepOf("atcs", 1))
	client.wtgrid("submit long.yaml" + access)
	Contains(t, client.wtgrid("cancel long"+access), "long: cancelled, with 0 of 10 tasks done")
	Contains(t, client.wtgrid("submit short.yaml --wait"+access), "short: results by class")
	Contains(t, client.wtgrid("status"+access), "cancelled", "finished")
	client.wtgrid("report short" + access)

	for _, service := range []*process{worker, coordinator} {
		service.signal(syscall.SIGTERM)
		service.expectExit(0)
	}
	for line := range strings.Lines(coordinator.output()) {
		Equal(t, "JSON: "+line, strings.HasPrefix(line, `{"@level"`), true)
	}
	token := strings.TrimSpace(head.read("lab.db.token"))
	Equal(t, "the token is logged", strings.Contains(coordinator.output()+worker.output(), token), false)
}
