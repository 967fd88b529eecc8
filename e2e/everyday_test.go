//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

const printsASequence = "#!/bin/sh\nseq -s ' ' 0 29\n"

func TestWorkersThatCannotStartAProgramAreSetAside(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("{command: [mine, '{seed}']}", 4))
	run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
	for i := range 3 {
		startWorker(t, run, fmt.Sprint("--slots 1 --allow-commands --name bad", i)).await("connected")
	}

	// The good one waits after some tasks, so that the sweep is still there to ask.
	good := newPlace(t)
	const waits = "echo >> %s; while [ $(wc -l < %[1]s) = 20 ] && [ ! -e %s ]; do sleep 0.1; done\n"
	good.write("mine", printsASequence+fmt.Sprintf(waits, good.path("count"), good.path("go-on")))
	good.env = append(good.env, "PATH="+good.dir+":"+os.Getenv("PATH"))
	good.start("wtgrid worker --slots 1 --allow-commands --coordinator " + run.address())
	run.await(`worker bad\d is set aside for mine`)
	Contains(t, head.wtgrid("status"), "is set aside for mine", "executable file not found")

	good.write("go-on", "")
	run.expectExit(0)
	Equal(t, "done", head.status().Done, 40)
}

func TestAStoreThatGoesDuringARunIsSaved(t *testing.T) {
	t.Parallel()
	mishaps := map[string]string{
		"was deleted or moved": "rm sweep.db",
		"was replaced":         "cp sweep.db copy && mv copy sweep.db",
	}
	for cause, mishap := range mishaps {
		head := newPlace(t)
		head.write("sweep.yaml", sweepOf("atcs, {solver: sa-r, budget: {time: 1h}}", 1))
		run := head.start("wtgrid run sweep.yaml --workers 1 --listen 127.0.0.1:0")
		run.address()
		head.awaitDone(1)

		head.run("sh", "-c", mishap)
		run.expectExit(1)
		saved := run.await(cause + ` while in use; its results are saved in (\S+\.db)\.`)
		Contains(t, head.wtgrid("store check --store "+saved), "ok: 1 result")
	}
}

func TestAStoreThatIsOverwrittenIsNoSuccess(t *testing.T) {
	t.Parallel()
	for _, mishap := range []string{"cp other.old sweep.db", ": > sweep.db"} {
		head := newPlace(t)
		head.write("other.yaml", sweepOf("atcs", 1))
		head.wtgrid("run other.yaml --store other.old")
		head.write("sweep.yaml", sweepOf("{solver: sa-r, budget: {time: 1h}}", 1))
		run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
		run.address()

		head.run("sh", "-c", mishap)
		run.expectExit(1)
		Contains(t, run.output(), "was overwritten while in use")
	}
}

func TestAFalseBoundIsAnErrorAndNoReference(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("boasts, atcs", 1))
	run := head.start("wtgrid run sweep.yaml")
	run.expectExit(1)
	run.await(`wtgrid: 10 false bounds: on \S+, boasts \(seed 0\) claims a bound of \d+, but atcs \(seed 0\) has`)

	Contains(t, head.wtgrid("export --format md"), "10 false bounds")
	runs := head.table("runs", "algorithm", "optimal", "reference_kind")
	Equal(t, "the first run", runs[0], "boasts,false,best found")
	Equal(t, "proofs", head.table("summary", "algorithm", "proofs")[0], "boasts,0")

	check := head.start("wtgrid store check")
	check.expectExit(1)
	check.await(`boasts on \S+, seed 0: its bound of \d+ is false, since atcs on`)
}

func TestBothUsersHearOfAReplacedExperiment(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0").address()
	first := head.start("wtgrid submit sweep.yaml --wait")
	first.await("0/10 done")

	again := head.start("wtgrid submit sweep.yaml")
	again.expectExit(0)
	Equal(t, "the same one replaces another", strings.Contains(again.output(), "replaces"), false)

	head.write("sweep.yaml", sweepOf("atcs, lee", 1))
	second := head.start("wtgrid submit sweep.yaml")
	second.expectExit(0)
	Contains(t, second.output(), "warning: this replaces another experiment named sweep")
	first.expectExit(1)
	Contains(t, first.output(), "sweep was replaced by another experiment")
}

func TestARunFitsALoginNodesAddressSpace(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs, "+annealer(), 2))
	head.run("sh", "-c", "ulimit -v 2000000; wtgrid run sweep.yaml --workers 8")
	Equal(t, "done", head.status().Done, 30)
}

func TestAWorkerAtTheLivePagesPortIsTold(t *testing.T) {
	t.Parallel()
	for _, security := range []string{"", "--secure"} {
		head := newPlace(t)
		const serve = "wtgrid coordinator --store lab.db --listen 127.0.0.1:0 --http 127.0.0.1:0 "
		coordinator := head.start(serve + security)
		page := coordinator.await(`Live page: https?://(\S+)`)
		head.write("token", "a token of any kind")
		tokens := []string{"", "--token-file token"}
		if security != "" {
			tokens[1] = "--token-file lab.db.token"
		}
		for _, token := range tokens {
			worker := head.start("wtgrid worker --reconnect-for 2s --coordinator " + page + " " + token)
			worker.expectExit(1)
			Contains(t, worker.output(), "not its --http one")
		}
	}
}

func TestAHangUpStopsARunInGoodOrderButUnderNohup(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf("atcs", 1))
	const line = "wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0"
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP) // or the runs would inherit that
	}
	run := head.start(line)
	run.address()
	run.signal(syscall.SIGHUP)
	run.signal(syscall.SIGTERM) // so soon after, it is no second signal
	run.expectExit(130)
	Contains(t, run.output(), "To resume")

	run = head.start("nohup " + line)
	run.address()
	run.signal(syscall.SIGHUP)
	startWorker(t, run, "")
	run.expectExit(0)
}
