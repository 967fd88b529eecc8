//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// process is a command in the background; it is killed when the test ends.
type process struct {
	testing.TB
	command *exec.Cmd
	// logPath gets both of its output streams.
	logPath string
	ended   chan struct{}
}

// start starts a command line, which is split at spaces.
func (p *place) start(line string) *process {
	p.Helper()
	log := Must(os.CreateTemp(p.TempDir(), "log"))(p)
	defer log.Close()

	command := p.command(strings.Fields(line)...)
	command.Stdout = log
	command.Stderr = log
	Check(p, command.Start())

	started := &process{TB: p, command: command, logPath: log.Name(), ended: make(chan struct{})}
	go func() {
		_ = command.Wait() // expectExit reads the status
		close(started.ended)
	}()
	p.Cleanup(started.kill)
	return started
}

func (p *process) output() string { return readFile(p, p.logPath) }

func (p *process) signal(signal syscall.Signal) {
	_ = p.command.Process.Signal(signal) // it may have ended
}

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
	Eventually(p, p.command.String()+" to end", p.hasEnded)
	if state := p.command.ProcessState; state.ExitCode() != status {
		p.Fatalf("%s: %v, want exit status %d\n%s", p.command, state, status, p.output())
	}
}

// await waits until the process has printed a pattern, and returns the pattern's last group.
func (p *process) await(pattern string) string {
	p.Helper()
	compiled := regexp.MustCompile(pattern)
	var match []string
	Eventually(p, pattern, func() bool {
		ended := p.hasEnded() // asked first, so that the output is then whole
		match = compiled.FindStringSubmatch(p.output())
		if match == nil && ended {
			p.Fatalf("%s ended without printing %s:\n%s", p.command, pattern, p.output())
		}
		return match != nil
	})
	return match[len(match)-1]
}

// address waits for a coordinator to print where it listens.
func (p *process) address() string {
	p.Helper()
	return p.await(`--coordinator (\S+)\s`)
}

// startWorker starts a worker for a coordinator, in an empty folder.
func startWorker(t *testing.T, coordinator *process, flags string) *process {
	t.Helper()
	return newPlace(t).start("wtgrid worker --coordinator " + coordinator.address() + " " + flags)
}
