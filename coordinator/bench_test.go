package coordinator_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/analysis"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/worker"
)

// sweep runs an experiment on workers of one slot, and returns how long it took once they had all joined.
func sweep(b *testing.B, workers int, algorithm string, instances, seeds int) (*grid, time.Duration) {
	previous := runtime.GOMAXPROCS(min(workers, runtime.NumCPU()) + 2) // as the command line does
	defer runtime.GOMAXPROCS(previous)

	g := startGrid(b, coordinator.Config{})
	for i := range workers {
		g.addWorker(worker.Config{Name: fmt.Sprint("worker-", i)})
	}
	Eventually(b, "the workers", func() bool { return len(g.status("").Workers) == workers })

	started := time.Now()
	g.submit("bench", algorithm, instances, seeds)
	g.await("bench")
	return g, time.Since(started)
}

// Each result is checked and durable before it is acknowledged.
func BenchmarkTrivialTasks(b *testing.B) {
	sizes := []struct{ workers, tasks int }{
		{workers: 2, tasks: 100_000},
		{workers: 2, tasks: 1_000_000},
		{workers: 500, tasks: 100_000},
	}
	for _, size := range sizes {
		b.Run(fmt.Sprintf("workers=%d/tasks=%d", size.workers, size.tasks), func(b *testing.B) {
			for b.Loop() {
				g, took := sweep(b, size.workers, "trivial", 100, size.tasks/100)
				b.ReportMetric(float64(size.tasks)/took.Seconds(), "tasks/s")
				b.ReportMetric(float64(len(g.results("bench").Machines)), "workers-served")
			}
		})
	}
}

func BenchmarkShareOfTimeSolving(b *testing.B) {
	const workers = 2
	for b.Loop() {
		g, took := sweep(b, workers, "{solver: spins, budget: {time: 100ms}}", 20, 10)
		var solving time.Duration
		Check(b, g.results("bench").Runs(func(run analysis.Run) { solving += time.Duration(run.Result.WallNanos) }))
		b.ReportMetric(100*solving.Seconds()/(workers*took.Seconds()), "%solving")
	}
}
