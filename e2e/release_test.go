//go:build unix

package e2e

import (
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// Each folder of testdata/stores holds a store that a release wrote, and what
// that release exported from it. They must never be rewritten. Later releases
// may add columns.
func TestReleasedStoresOpenWhole(t *testing.T) {
	t.Parallel()
	stores := Must(filepath.Glob("testdata/stores/*/sweep.db.gz"))(t)
	Equal(t, "there are stores", len(stores) > 0, true)

	for _, compressed := range stores {
		dir := Must(filepath.Abs(filepath.Dir(compressed)))(t)
		home := newPlace(t)
		home.write("sweep.db", readGzip(t, compressed))
		Contains(t, home.wtgrid("store check"), "all are right")

		exports := Must(filepath.Glob(filepath.Join(dir, "*.csv")))(t)
		for _, export := range exports {
			table := strings.TrimSuffix(filepath.Base(export), ".csv")
			header, want, _ := strings.Cut(readFile(t, export), "\n")
			rows := home.table(table, strings.Split(header, ",")...)
			Equal(t, export, strings.Join(rows, "\n")+"\n", want)
		}

		// The same file must still make the same keys, so that nothing runs again
		// but the 8 tasks of exact, which has had a new revision since.
		plan := home.run("wtgrid", "plan", "--json", filepath.Join(dir, "sweep.yaml"))
		Contains(t, plan, `"done": 12,`)
	}
}

func readGzip(t *testing.T, path string) string {
	reader := Must(gzip.NewReader(strings.NewReader(readFile(t, path))))(t)
	return string(Must(io.ReadAll(reader))(t))
}
