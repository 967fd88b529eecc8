//go:build unix

package e2e

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// Each folder of testdata/stores holds a store that a release wrote, and what
// that release exported from it. They must never be rewritten. Later releases
// may add columns.
func TestReleasedStoresOpenWhole(t *testing.T) {
	stores := Must(filepath.Glob("testdata/stores/*/sweep.db.gz"))(t)
	Equal(t, "there are stores", len(stores) > 0, true)
	for _, packed := range stores {
		home, dir := newPlace(t), filepath.Dir(packed)
		file := Must(os.Open(packed))(t)
		home.write("sweep.db", string(Must(io.ReadAll(Must(gzip.NewReader(file))(t)))(t)))
		Check(t, file.Close())
		Contains(t, home.wtgrid("store check"), "all are right")
		for _, path := range Must(filepath.Glob(dir + "/*.csv"))(t) {
			header, want, _ := strings.Cut(string(Must(os.ReadFile(path))(t)), "\n")
			got := home.table(strings.TrimSuffix(filepath.Base(path), ".csv"), strings.Split(header, ",")...)
			Equal(t, path, strings.Join(got, "\n")+"\n", want)
		}
		// The same file must still make the same keys, so that nothing runs again.
		Contains(t, home.wtgrid("plan --json "+Must(filepath.Abs(dir+"/sweep.yaml"))(t)), `"done": 20,`)
	}
}
