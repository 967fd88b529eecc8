//go:build unix

package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// place is an empty folder, perhaps on a host in a network namespace, in which to run commands.
type place struct {
	testing.TB
	dir string
	// env is added to the test's own environment.
	env       []string
	namespace string
}

func newPlace(t testing.TB) *place {
	dir := t.TempDir()
	return &place{TB: t, dir: dir, env: isolatedEnv(dir)}
}

// isolatedEnv keeps wtgrid from the user's cache and token, and makes a download fail at once, on this machine.
func isolatedEnv(dir string) []string {
	return []string{
		"WTGRID_MIRROR=http://127.0.0.1:1",
		"WTGRID_CACHE=" + filepath.Join(dir, ".cache"),
		"WTGRID_TOKEN=",
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	return string(Must(os.ReadFile(path))(t))
}

func (p *place) path(name string) string { return filepath.Join(p.dir, name) }

// write makes every file executable, since some are programs.
func (p *place) write(name, content string) {
	p.Helper()
	Check(p, os.WriteFile(p.path(name), []byte(content), 0o700))
}

func (p *place) read(name string) string {
	p.Helper()
	return readFile(p, p.path(name))
}

func (p *place) countFiles() int {
	p.Helper()
	return len(Must(os.ReadDir(p.dir))(p))
}

func (p *place) command(words ...string) *exec.Cmd {
	if p.namespace != "" {
		// "ip netns exec" would also mount a new /sys, without the cgroups that slurmd wants.
		words = append([]string{"nsenter", "--net=/run/netns/" + p.namespace}, words...)
	}
	command := exec.Command(words[0], words[1:]...)
	command.Dir = p.dir
	command.Env = append(os.Environ(), p.env...)
	return command
}

// run returns the standard output of a command that must succeed.
func (p *place) run(words ...string) string {
	p.Helper()
	var stderr bytes.Buffer
	command := p.command(words...)
	command.Stderr = &stderr

	stdout, err := command.Output()
	if err != nil {
		p.Fatalf("%v: %v\n%s%s", words, err, stdout, &stderr)
	}
	return string(stdout)
}

// wtgrid is run for a line of wtgrid's arguments, which is split at spaces.
func (p *place) wtgrid(arguments string) string {
	p.Helper()
	return p.run(strings.Fields("wtgrid " + arguments)...)
}
