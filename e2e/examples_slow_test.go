//go:build unix && slow

package e2e

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestSlowThePythonExampleWaitsForAWorkerThatAllowsCommands(t *testing.T) {
	t.Parallel()
	Tool(t, "python3")
	experiment := Must(filepath.Abs("../examples/python/mine.yaml"))(t)
	head := newPlace(t)
	run := head.start("wtgrid run " + experiment + " --workers 0 --listen 127.0.0.1:0")

	const builtInTasks = 24
	plain := startWorker(t, run, "--name plain")
	head.awaitDone(builtInTasks)
	Contains(t, head.wtgrid("status"), "tasks of mine are waiting for a worker with --allow-commands")

	allowing := startWorker(t, run, "--name allowing --allow-commands")
	for _, p := range []*process{run, plain, allowing} {
		p.expectExit(0)
	}
	ranOn := head.table("runs", "algorithm", "worker")
	Equal(t, "a plain worker ran the program", slices.Contains(ranOn, "mine,plain"), false)
	Contains(t, fmt.Sprint(head.table("traces", "algorithm", "iteration")), "mine,1")
	Contains(t, head.wtgrid("compare"), "mine  sa-h")
}

func TestSlowTheGoExampleIsAWholeCommandLine(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	source := newPlace(t)
	source.dir = Must(filepath.Abs("../examples/go"))(t)
	source.run("go", "build", "-o", head.path("mine"), ".")

	Contains(t, head.run("./mine", "run", source.path("swaps.yaml")), "swaps: summary")
	Contains(t, head.run("./mine", "solvers"), "random swaps that keep what is no worse")
	Equal(t, "done", head.status().Done, 72)
}

func TestSlowTheOwnSolverPagesCommandsWork(t *testing.T) {
	t.Parallel()
	Tool(t, "python3")
	checkPage(t, ownSolverPage)
}
