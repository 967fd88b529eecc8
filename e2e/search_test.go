//go:build unix

package e2e

import (
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestAShapeIsSolvedAlikeByFileAndByNameOnTwoThreads(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	const name = "gen_families_n320_t0.5_r0.5_s1_1"
	listed := home.wtgrid("generate --shape Families,families --jobs 320 --tau 0.5 --r 0.5 --out my")
	Equal(t, "files listed", strings.Count(listed, name), 1)

	const flags = " --threads 2 --iterations 300 --format csv"
	Equal(t, "schedule", home.wtgrid("solve my/"+name+".instance"+flags), home.wtgrid("solve "+name+flags))
	Contains(t, home.wtgrid("solve "+name+" --threads 2 --iterations 10 --json"), `"threads": 2,`)
	Contains(t, home.wtgrid("solve "+name+" --threads 2 --solver atcs --json"), `"threads": 1,`)
}

func TestAnEmptyShapeIsRefused(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	for shapes, want := range map[string]string{"plain,": "name is empty", "": "needs the name of a shape"} {
		output, err := home.command("wtgrid", "generate", "--shape", shapes, "--out", "my").CombinedOutput()
		Fails(t, err, "exit status 2")
		Contains(t, string(output), want)
	}
}
