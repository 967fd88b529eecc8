//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestThePythonExampleWaitsForAWorkerThatAllowsCommands(t *testing.T) {
	Tool(t, "python3")
	head := newPlace(t)
	run := head.start("wtgrid run " + Must(filepath.Abs("../examples/python/mine.yaml"))(t) + " --workers 0 --listen 127.0.0.1:0")
	plain := newPlace(t).start("wtgrid worker --name plain --coordinator " + run.address())
	head.awaitDone(24)
	Contains(t, head.wtgrid("status"), "tasks of mine are waiting for a worker with --allow-commands")
	willing := newPlace(t).start("wtgrid worker --name willing --allow-commands --coordinator " + run.address())
	for _, p := range []*process{run, plain, willing} {
		p.expectExit(0)
	}
	Equal(t, "a plain worker ran the program", slices.Contains(head.table("runs", "algorithm", "worker"), "mine,plain"), false)
	Contains(t, fmt.Sprint(head.table("traces", "algorithm", "iteration")), "mine,1")
	Contains(t, head.wtgrid("compare"), "mine  sa-h")
}

func TestTheGoExampleIsAWholeCommandLine(t *testing.T) {
	head, source := newPlace(t), newPlace(t)
	source.dir = Must(filepath.Abs("../examples/go"))(t)
	source.run("go", "build", "-o", head.path("mine"), ".")
	Contains(t, head.run("./mine", "run", source.path("swaps.yaml")), "swaps: summary")
	Contains(t, head.run("./mine", "solvers"), "random swaps that keep what is no worse")
	Equal(t, "done", head.status().Done, 72)
}

func TestKillingAWorkerEndsItsPrograms(t *testing.T) {
	head, node := newPlace(t), newPlace(t)
	head.write("mine", "#!/bin/sh\nsetsid sleep 1001 &\nsleep 1002\n")
	head.write("sweep.yaml", sweepOf("{command: [./mine], budget: {time: 1h}}", 1))
	marker := "TMPDIR=" + node.dir
	node.env = append(node.env, marker)
	run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")
	worker := node.start("wtgrid worker --slots 2 --allow-commands --coordinator " + run.address())
	Eventually(t, "both programs", func() bool { return strings.Count(fmt.Sprint(ProcessesWith(t, marker)), "sleep 100") == 4 })
	worker.kill()
	Eventually(t, "their end", func() bool { return len(ProcessesWith(t, marker)) == 0 })
	Equal(t, "files left", len(Must(os.ReadDir(node.dir))(t)), 0)
}
