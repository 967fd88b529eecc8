package e2e

import (
	"os"
	"strconv"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// oneRunOf is an experiment with one task, on three jobs.
func oneRunOf(entry string) string {
	return "instances: [{generate: {jobs: 3, tau: 0.9, r: 0.25, eta: 0.25}}]\nseeds: 1\nalgorithms: [" + entry + "]\n"
}

func TestAProgramInAVirtualEnvironmentFindsItsPackages(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.run(Tool(t, "python3"), "-m", "venv", "--without-pip", ".venv")
	head.run("sh", "-c", "echo 'answer = \"0 1 2\"' > $(echo .venv/lib/python3*/site-packages)/mypackage.py")
	head.write("mine.py", "import mypackage\nprint(mypackage.answer)\n")
	head.write("sweep.yaml", oneRunOf("{command: [.venv/bin/python, mine.py]}"))
	head.wtgrid("run sweep.yaml")
	Equal(t, "the run", head.table("runs", "sequence", "evaluations")[0], "0 1 2,")

	head.write("sweep.yaml", oneRunOf("{command: [.venv/bin/python, "+head.path("mine.py")+"]}"))
	plan := head.start("wtgrid plan sweep.yaml")
	plan.expectExit(0)
	Contains(t, plan.output(), "files that it imports are not part of the tasks' keys")
}

func TestALateAnswerIsMarkedWhereverItCounts(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("late.py", "import time\nwhile time.process_time() < 0.3: pass\nprint(0, 1, 2)\n")
	head.write("sweep.yaml", oneRunOf("{name: late, command: ["+python(t)+", late.py], budget: {time: 200ms}}, atcs"))

	const warning = "passed their time budget, and count even so: 1 run of late"
	Contains(t, head.wtgrid("run sweep.yaml"), warning)
	Contains(t, head.wtgrid("compare"), warning)
	Equal(t, "marks", strings.Join(head.table("runs", "over_budget"), " "), "true false")
}

// python returns the interpreter itself, since a wrapper's time would count too.
func python(t *testing.T) string {
	return strings.TrimSpace(newPlace(t).run(Tool(t, "python3"), "-c", "import sys; print(sys.executable)"))
}

const forksAndForgets = `
import os, signal, time
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
print(0, 1, 2)
for _ in range(200):
    done, held = os.pipe()
    if os.fork() == 0:
        while time.process_time() < 0.05: pass
        os._exit(0)
    os.close(held)
    os.read(done, 1)
    os.close(done)
`

func TestChildrenThatNobodyWaitsForAreCountedOrMarked(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		Skip(t, "hiding the cgroups needs root")
	}
	for _, hide := range []string{"", "mount -t tmpfs none /sys/fs/cgroup && "} {
		head := newPlace(t)
		head.write("mine.py", forksAndForgets)
		head.write("sweep.yaml", oneRunOf("{command: ["+python(t)+", mine.py], budget: {time: 500ms}}"))
		table := head.run(Tool(t, "unshare"), "--mount", "sh", "-c", hide+"wtgrid run sweep.yaml")

		method, cpu, _ := strings.Cut(head.table("runs", "measured_by", "cpu_seconds")[0], ",")
		Equal(t, "stopped at its budget", Must(strconv.ParseFloat(cpu, 64))(t) >= 0.5, true)
		if method != "cgroup" || hide != "" {
			Equal(t, "method", method, "incomplete")
			Contains(t, table, "more CPU time than could be measured")
		}
	}
}

const sharesMemory = `
import os, time
shared = b"x" * (50 << 20)
for _ in range(4):
    if os.fork() == 0:
        time.sleep(0.3)
        os._exit(0)
for _ in range(4): os.wait()
print(0, 1, 2)
`

func TestSharedMemoryCountsOnce(t *testing.T) {
	t.Parallel()
	head := newPlace(t)
	head.write("mine.py", sharesMemory)
	head.write("sweep.yaml", oneRunOf("{command: ["+python(t)+", mine.py], memory: 150MiB}"))
	head.wtgrid("run sweep.yaml")
}

func TestAProgramThatCannotStartIsExplained(t *testing.T) {
	t.Parallel()
	causes := map[string]string{
		"#!/bin/sh\r\necho 0 1 2\r\n": "Windows line ends",
		"#!/usr/bin/env sh\r\n":       "Windows line ends",
		"#!/no/such/shell\n":          `this machine has no "/no/such/shell"`,
		"echo 0 1 2\n":                "lacks a #! line",
	}
	head := newPlace(t)
	head.write("sweep.yaml", oneRunOf("{command: [./mine]}"))
	for script, cause := range causes {
		head.write("mine", script)
		run := head.start("wtgrid run sweep.yaml --workers 1")
		run.expectExit(1)
		Contains(t, run.output(), cause)
	}

	if os.Geteuid() != 0 {
		Skip(t, "mounting a folder without programs needs root")
	}
	head.write("mine", "#!/bin/sh\necho 0 1 2\n")
	head.write("mount", "mkdir tmp && mount -t tmpfs -o noexec none tmp && TMPDIR=$PWD/tmp wtgrid run sweep.yaml")
	run := head.start(Tool(t, "unshare") + " --mount sh mount")
	run.expectExit(1)
	Contains(t, run.output(), "does not allow programs (noexec)")
}
