//go:build linux

package e2e

import (
	"os"
	"strconv"
	"syscall"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// measure reports a command's time and its peak resident memory, which includes the pages of the store that it has read.
func (p *place) measure(b *testing.B, name, line string) {
	started, command := time.Now(), p.start(line)
	<-command.ended
	command.expectExit(0)
	b.ReportMetric(time.Since(started).Seconds(), name+"-s")
	b.ReportMetric(float64(command.command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, name+"-MiB")
}

func BenchmarkAMillionTasks(b *testing.B) {
	for b.Loop() {
		home := newPlace(b)
		home.write("sweep.yaml", "instances: [{generate: {jobs: 60, tau: 0.6, r: 0.25, eta: 0.25, count: 100}}]\n"+
			"algorithms: [{solver: ga, params: {population: 2}, budget: {evaluations: 1}}]\nseeds: 10000\n")
		started, first := time.Now(), home.start("wtgrid run sweep.yaml")
		first.await("experiment loaded")
		b.ReportMetric(time.Since(started).Seconds(), "start-s")
		first.kill()
		home.measure(b, "run", "wtgrid run sweep.yaml")
		home.measure(b, "resume", "wtgrid run sweep.yaml")
		home.measure(b, "export", "wtgrid export --table runs --out runs.csv")
		b.ReportMetric(float64(Must(os.Stat(home.path("sweep.db")))(b).Size())/1e6, "store-bytes/task")
	}
}

func BenchmarkReport(b *testing.B) {
	const runs = 100_000
	home := newPlace(b)
	home.write("sweep.yaml", "instances: [{generate: {jobs: 60, tau: [0.3, 0.6], r: 0.25, eta: 0.25, count: 500}}]\n"+
		"algorithms: [{solver: sa-r, budget: {iterations: [100, 200, 400, 800, 1600]}}]\nseeds: "+strconv.Itoa(runs/5000)+"\n")
	home.wtgrid("run sweep.yaml")
	for b.Loop() {
		home.measure(b, "report", "wtgrid report")
		b.ReportMetric(float64(len(home.read("report/index.html")))/1e6, "page-MB")
	}
}

func BenchmarkAutoOn600Jobs(b *testing.B) {
	for b.Loop() {
		newPlace(b).measure(b, "solve", "wtgrid solve gen_n600_t0.6_r0.25_e0.75_s1_1")
	}
}
