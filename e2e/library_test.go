//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// Another module can import nothing internal, so this shows that the exported names are enough.
func TestTheSweepExampleWorksFromAnotherModule(t *testing.T) {
	t.Parallel()
	const module = "github.com/wtgrid/wtgrid"
	checkout := Must(filepath.Abs(".."))(t)
	source := func(name string) string { return string(Must(os.ReadFile(filepath.Join(checkout, name)))(t)) }

	// With the checkout's own requirements, nothing has to be looked up.
	home := newPlace(t)
	home.write("main.go", source("examples/sweep/main.go"))
	home.write("go.sum", source("go.sum"))
	home.write("go.mod", strings.Replace(source("go.mod"), module, "study", 1))
	home.run("go", "mod", "edit", "-require", module+"@v0.0.0", "-replace", module+"="+checkout)

	output := home.run("go", "run", ".")
	Contains(t, output, "atcs 10 runs", "vbss 30 runs", "ils  30 runs")
	Contains(t, home.run("wtgrid", "store", "check"), "ok: 70 results")
}
