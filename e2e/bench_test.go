//go:build linux

package e2e

import (
	"os"
	"syscall"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// measure reports a command's time and its peak resident memory, which includes
// the pages of the store that it has read.
func (p *place) measure(b *testing.B, name, line string) {
	started := time.Now()
	measured := p.start(line)
	<-measured.ended // it may take longer than expectExit waits
	measured.expectExit(0)
	b.ReportMetric(time.Since(started).Seconds(), name+"-s")

	peakKiB := measured.command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	b.ReportMetric(float64(peakKiB)/1024, name+"-MiB")
}

func BenchmarkAMillionTasks(b *testing.B) {
	const tasks = 1_000_000
	const experiment = `
instances: [{generate: {jobs: 60, tau: 0.6, r: 0.25, eta: 0.25, count: 100}}]
algorithms: [{solver: ga, params: {population: 2}, budget: {evaluations: 1}}]
seeds: 10000
`
	for b.Loop() {
		home := newPlace(b)
		home.write("sweep.yaml", experiment)

		started := time.Now()
		first := home.start("wtgrid run sweep.yaml")
		first.await("experiment loaded")
		b.ReportMetric(time.Since(started).Seconds(), "start-s")
		first.kill()

		home.measure(b, "run", "wtgrid run sweep.yaml")
		home.measure(b, "resume", "wtgrid run sweep.yaml")
		home.measure(b, "export", "wtgrid export --table runs --out runs.csv")
		store := Must(os.Stat(home.path("sweep.db")))(b)
		b.ReportMetric(float64(store.Size())/tasks, "store-bytes/task")
	}
}

// BenchmarkReport reports on 100,000 runs.
func BenchmarkReport(b *testing.B) {
	home := newPlace(b)
	home.write("sweep.yaml", `
instances: [{generate: {jobs: 60, tau: [0.3, 0.6], r: 0.25, eta: 0.25, count: 500}}]
algorithms: [{solver: sa-r, budget: {iterations: [100, 200, 400, 800, 1600]}}]
seeds: 20
`)
	home.wtgrid("run sweep.yaml")

	for b.Loop() {
		home.measure(b, "report", "wtgrid report")
		page := home.read("report/index.html")
		b.ReportMetric(float64(len(page))/1e6, "page-MB")
	}
}

func BenchmarkAutoOn8000Jobs(b *testing.B) {
	for b.Loop() {
		newPlace(b).measure(b, "solve", "wtgrid solve gen_n8000_t0.6_r0.25_e0.75_s2027_1")
	}
}
