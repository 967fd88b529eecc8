// Package testkit has what tests in several packages share.
package testkit

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Skip skips a test that lacks something, or fails it where everything should have been provided.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("WTGRID_TEST_NO_SKIP") != "" {
		t.Fatal("cannot run: " + reason)
	}
	t.Skip(reason)
}

// Tool returns the path of a program that a test needs.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Skip(t, name+" is not installed")
	}
	return path
}

// Data returns the path of a published file that a test needs.
func Data(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(os.Getenv("WTGRID_TEST_DATA"), name)
	if _, err := os.Stat(path); err != nil || !filepath.IsAbs(path) {
		Skip(t, "WTGRID_TEST_DATA does not name a folder with "+name)
	}
	return path
}

// Published returns the instances of a published file.
func Published(t testing.TB, name string) []*problem.Instance {
	t.Helper()
	return Must(format.ReadFile(Data(t, name), format.Options{}))(t)
}

// Must ends a test on an error: value := Must(call())(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		Check(t, err)
		return value
	}
}

// Check ends a test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Eventually waits for a condition. Its limit is for ending a broken test, not for timing a sound one.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	for !holds() {
		if ctx.Err() != nil {
			t.Fatal("gave up waiting for " + what)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// Generated returns an instance of the benchmark's kind.
func Generated(t testing.TB, jobs int, tau, r, eta float64, seed uint64) *problem.Instance {
	t.Helper()
	return Must(generate.Instance(generate.Params{Jobs: jobs, Tau: tau, R: r, Eta: eta, Seed: seed}))(t)
}

// Awkward returns an instance unlike the benchmark's. Between them, such
// instances have zero weights, zero and tiny times, negative due dates, setups
// that break the triangle inequality, many ties, and values too large for 32 bits.
func Awkward(t testing.TB, source *random.Source, jobs int) *problem.Instance {
	t.Helper()
	pick := func(values ...int64) int64 { return values[source.IntN(len(values))] }
	upTo := func(most int64) int64 { return int64(source.IntN(int(most) + 1)) }
	leastP := pick(0, 1, 1, 3, 16, 50)
	spanP := pick(0, 2, 20, 100)
	mostSetup := pick(0, 1, 5, 50, 300)
	mostWeight := pick(1, 3, 10, 10, 100_000)
	unit := pick(1, 1, 1, 1, 7, 1_000_000)
	noise := pick(0, 1)
	scaled := func(time int64) int64 { return time*unit + noise*upTo(unit-1) }
	span := int64(jobs) * (leastP + spanP/2 + mostSetup/6)
	leastDue := span * pick(-3, 0, 2, 5, 7, 8) / 10
	spanDue := span * pick(0, 2, 5, 10) / 10

	data := problem.Data{Setups: make([]int64, (jobs+1)*jobs)}
	for range jobs {
		data.Processing = append(data.Processing, scaled(leastP+upTo(spanP)))
		data.Weights = append(data.Weights, upTo(mostWeight)*pick(0, 1, 1, 1, 1, 1))
		data.Due = append(data.Due, scaled(leastDue+upTo(spanDue)))
	}
	for i := range data.Setups {
		if mostSetup > 0 {
			data.Setups[i] = scaled(upTo(mostSetup))
		}
	}
	return Must(problem.New(data))(t)
}

// Golden compares text with a file, or rewrites the file if WTGRID_TEST_UPDATE is set.
func Golden(t testing.TB, path, text string) {
	t.Helper()
	if os.Getenv("WTGRID_TEST_UPDATE") != "" {
		Check(t, os.MkdirAll(filepath.Dir(path), 0o755))
		Check(t, os.WriteFile(path, []byte(text), 0o644))
	}
	if want := string(Must(os.ReadFile(path))(t)); text != want {
		t.Errorf("the output differs from %s:\n%s", path, diff.Diff("want", []byte(want), "got", []byte(text)))
	}
}

// Fails checks that an error says each of some things.
func Fails(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

// Equal checks a value.
func Equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Contains checks that a text holds each of some parts.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.3000s", part, text)
		}
	}
}
