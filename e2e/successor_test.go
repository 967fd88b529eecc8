//go:build unix

package e2e

import (
	"fmt"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
)

func TestTheSuccessorRunsOfflineAndItsReferencesFollowAFile(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	entry := benchmark.WTSDSLarge.Entries()[12]
	Contains(t, home.wtgrid("instances fetch wtsds-large"), "needs no download")
	home.wtgrid("instances list wtsds-large --out known.csv")
	Contains(t, home.wtgrid("evaluate --claims known.csv"), "48")

	home.wtgrid("instances convert " + entry.Name() + " mine.json")
	home.write("sweep.yaml", "instances: [{benchmark: wtsds-large, ids: 1}, {files: mine.json}]\nalgorithms: [atcs]")
	Contains(t, home.wtgrid("run sweep.yaml"), "bound gap", "best known for")
	Contains(t, home.wtgrid("export --table by-instance --format csv"),
		fmt.Sprintf("\nmine,%d,%d,", entry.Value, entry.Bound))
}
