//go:build unix

// Package e2e tests the command line with real processes, signals, sockets and files.
package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/wtgrid/wtgrid/cli"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// The test binary is also the wtgrid that the tests run, with two solvers that misbehave.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"wtgrid": func() {
		solver.Register(solver.Definition{Name: "never-returns", Solver: solver.Func(func(*solver.Run) error { select {} })})
		solver.Register(solver.Definition{Name: "kills-its-worker", Solver: solver.Func(func(*solver.Run) error {
			_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
			select {}
		})})
		cli.Main()
	}})
}

// noDownloads makes a download fail at once, on this machine.
const noDownloads = "WTGRID_MIRROR=http://127.0.0.1:1"

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, noDownloads, "WTGRID_CACHE="+env.WorkDir+"/.cache", "REPO="+Must(filepath.Abs(".."))(t))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS COMMAND... is exec for a command that must fail with that status.
			"exits": func(ts *testscript.TestScript, _ bool, words []string) {
				if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(words[1], words[2:]...)); !ok || strconv.Itoa(exit.ExitCode()) != words[0] {
					ts.Fatalf("the exit status is not %s: %v", words[0], exit)
				}
			},
		},
	})
}

// place is an empty folder, perhaps on a host in a network namespace, in which to run commands.
type place struct {
	testing.TB
	dir       string
	env       []string
	namespace string
}

func newPlace(t testing.TB) *place {
	dir := t.TempDir()
	return &place{TB: t, dir: dir, env: []string{noDownloads, "WTGRID_CACHE=" + dir + "/.cache", "WTGRID_TOKEN="}}
}

func (p *place) path(name string) string { return filepath.Join(p.dir, name) }

func (p *place) write(name, content string) {
	Check(p, os.WriteFile(p.path(name), []byte(content), 0o700))
}

func (p *place) read(name string) string { return string(Must(os.ReadFile(p.path(name)))(p)) }

func (p *place) command(words ...string) *exec.Cmd {
	if p.namespace != "" {
		// "ip netns exec" would also mount a new /sys, without the cgroups that slurmd wants.
		words = append([]string{"nsenter", "--net=/run/netns/" + p.namespace}, words...)
	}
	command := exec.Command(words[0], words[1:]...)
	command.Dir, command.Env = p.dir, append(os.Environ(), p.env...)
	return command
}

// run returns the standard output of a command that must succeed.
func (p *place) run(words ...string) string {
	p.Helper()
	var complaints bytes.Buffer
	command := p.command(words...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		p.Fatalf("%v: %v\n%s%s", words, err, output, &complaints)
	}
	return string(output)
}

func (p *place) wtgrid(line string) string {
	p.Helper()
	return p.run(strings.Fields("wtgrid " + line)...)
}

// process is a command in the background; it is killed when the test ends.
type process struct {
	testing.TB
	command *exec.Cmd
	logPath string
	ended   chan struct{}
}

func (p *place) start(line string) *process {
	log := Must(os.CreateTemp(p.TempDir(), "log"))(p)
	defer log.Close()
	started := &process{TB: p, command: p.command(strings.Fields(line)...), logPath: log.Name(), ended: make(chan struct{})}
	started.command.Stdout, started.command.Stderr = log, log
	Check(p, started.command.Start())
	go func() {
		_ = started.command.Wait() // expectExit reads the status
		close(started.ended)
	}()
	p.Cleanup(started.kill)
	return started
}

func (p *process) output() string { return string(Must(os.ReadFile(p.logPath))(p)) }

func (p *process) signal(signal syscall.Signal) { _ = p.command.Process.Signal(signal) } // it may have ended

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) expectExit(status int) {
	p.Helper()
	if Eventually(p, p.command.String()+" to end", p.hasEnded); p.command.ProcessState.ExitCode() != status {
		p.Fatalf("%s: %v, want exit status %d\n%s", p.command.String(), p.command.ProcessState, status, p.output())
	}
}

// await returns the first group of a pattern, once the process has printed it.
func (p *process) await(pattern string) (group string) {
	p.Helper()
	Eventually(p, pattern, func() bool {
		ended, match := p.hasEnded(), regexp.MustCompile(pattern).FindStringSubmatch(p.output())
		if match != nil {
			group = match[len(match)-1]
		} else if ended {
			p.Fatalf("%s ended without printing %s:\n%s", p.command.String(), pattern, p.output())
		}
		return match != nil
	})
	return group
}

func (p *process) address() string { return p.await(`--coordinator (\S+)\s`) }

type status struct {
	Total, Done, Running, Pending, Failed int
	Workers                               []struct {
		Name       string
		Held, Done int
	}
	Warnings []string
}

func (p *place) status() (s status) {
	p.Helper()
	Check(p, json.Unmarshal([]byte(p.wtgrid("status --json")), &s))
	return s
}

func (p *place) awaitDone(tasks int) {
	p.Helper()
	Eventually(p, strconv.Itoa(tasks)+" results", func() bool { return p.status().Done >= tasks })
}

// table returns some columns of a table, or all, as a line for each row.
func (p *place) table(name string, columns ...string) (lines []string) {
	p.Helper()
	rows := Must(csv.NewReader(strings.NewReader(p.wtgrid("export --format csv --table " + name))).ReadAll())(p)
	if columns == nil {
		columns = rows[0]
	}
	for _, row := range rows[1:] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, row[slices.Index(rows[0], column)])
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return lines
}

// outcomes is the runs table but for times and workers.
func (p *place) outcomes() string {
	return strings.Join(p.table("runs", strings.Fields("instance tau r eta algorithm seed objective reference bound optimal iterations evaluations sequence")...), "\n")
}

// undisturbed returns the outcomes of an experiment that runs in peace.
func undisturbed(t *testing.T, experiment, workers string) string {
	calm := newPlace(t)
	calm.write("sweep.yaml", experiment)
	calm.wtgrid("run sweep.yaml --workers " + workers)
	return calm.outcomes()
}

func sweepOf(algorithms string, seeds int) string {
	return "instances: [{generate: {jobs: 30, tau: [0.6, 0.9], r: 0.25, eta: 0.75, count: 5}}]\nalgorithms: [" + algorithms + "]\nseeds: " + strconv.Itoa(seeds) + "\n"
}

// annealer takes some milliseconds a run.
func annealer() string {
	if testing.Short() {
		return "{solver: sa-r, budget: {iterations: 10000}}" // the race detector is that much slower
	}
	return "{solver: sa-r, budget: {iterations: 200000}}"
}
