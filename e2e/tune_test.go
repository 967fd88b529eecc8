//go:build unix

package e2e

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// tunable notes each start. It is best with --order 1, and crashes with --order 3.
const tunable = `echo "$*" >> "$LOG"
sleep 0.01
case $4 in 0) echo 0 1 2;; 1) echo 2 1 0;; 2) echo 1 2 0;; *) exit 9;; esac
`

func newTuningPlace(t *testing.T) *place {
	home := newPlace(t)
	home.env = append(home.env, "LOG="+home.path("log"))
	home.write("mine.sh", tunable)
	home.write("jobs.csv", "processing,weight,due\n9,1,0\n5,2,0\n1,3,0\n")
	home.write("parameters.txt", "order \"--order \" c (0, 1, 2, 3)\nidle \"--idle=\" r (0, 1) | order != 0\n")
	home.write("t.yaml", `instances: [{files: jobs.csv}]
algorithms: [{name: mine, command: [sh, mine.sh, "{instance}", "{seed}", "{switches}"], params: {order: 0}}]
tune: {parameters: parameters.txt, runs: 80}`)
	return home
}

func TestATuningResumesAfterSIGKILLWithNothingRedone(t *testing.T) {
	t.Parallel()
	home := newTuningPlace(t)
	starts := func() (lines []string) {
		content, _ := os.ReadFile(home.path("log")) // it is not there at first
		for line := range strings.Lines(string(content)) {
			_, rest, _ := strings.Cut(line, " ") // the instance's path differs each time
			if !strings.Contains(rest, "--order 3") {
				lines = append(lines, rest)
			}
		}
		return lines
	}

	// The worker outlives the coordinator, and delivers what it holds to the next.
	first := home.start("wtgrid tune t.yaml --workers 0 --listen 127.0.0.1:0")
	address := first.address()
	worker := home.start("wtgrid worker --allow-commands --slots 3 --coordinator " + address)
	Eventually(t, "some runs", func() bool { return len(starts()) > 25 })
	first.kill()
	second := home.start("wtgrid tune t.yaml --json --workers 0 --listen " + address)
	second.expectExit(0)
	worker.expectExit(0)

	Contains(t, second.output(), `"order": "1"`, `"runs": 80`, "failed, and lost the race", "exit status 9")
	all := starts()
	Equal(t, "different runs among those started", len(slices.Compact(slices.Sorted(slices.Values(all)))), len(all))
	Equal(t, "stored runs", len(home.table("runs", "param_order")), len(all))
	Contains(t, home.wtgrid("store check"), "all are right")
	Contains(t, home.read("t-report/index.html"), "settings that failed", "--order, 1, --idle=")
}

func TestAReportsFolderIsEnoughToCheckItAndRunItAgain(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	home.write("mine.sh", ". ./helper.sh\n")
	home.write("helper.sh", "echo 2 1 0\n")
	home.write("runs.csv", "job,processing,weight,due\nA,9.5,1,0\nB,5,2,0\nC,1,3,0\n")
	home.write("paper.csv", "instance,X\na/runs,33.25\n")
	home.write("sweep.yaml", `# Our study
instances: [{files: runs.csv, prefix: a/}, {generate: {jobs: 3, tau: 0.9, r: 0.25, shape: short, count: 2}}]
algorithms:
  - {name: "=mine", command: [sh, mine.sh], files: helper.sh}
  - {solver: sa-r, budget: {iterations: [n, 2 * n]}}
  - {reported: paper.csv}
seeds: [3, 5-6]`)
	home.wtgrid("run sweep.yaml")
	home.wtgrid("report --out report")

	reviewer := newPlace(t)
	Check(t, os.CopyFS(reviewer.dir, os.DirFS(home.path("report"))))
	Contains(t, reviewer.wtgrid("evaluate --claims tables/runs.csv"), "27 claims checked, and all are right")
	Contains(t, reviewer.read("experiment.yaml"), "# Our study")
	reviewer.wtgrid("run experiment.yaml")
	columns := []string{"algorithm", "seed", "objective", "sequence"}
	Equal(t, "the runs", fmt.Sprint(reviewer.table("runs", columns...)), fmt.Sprint(home.table("runs", columns...)))

	// A report into the working folder must not replace the user's own files.
	home.write("helper.sh", "a day's work")
	home.wtgrid("report --out .")
	home.wtgrid("report --out .")
	Equal(t, "the edited file", home.read("helper.sh"), "a day's work")
	Contains(t, home.read("index.html"), "helper.sh is not the file that was used")
}
