//go:build unix && slow

package e2e

import (
	"fmt"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestSlowSolversThatHangOrKillFailOnlyTheirOwnTasks(t *testing.T) {
	t.Parallel()
	const experiment = `
instances: [{generate: {jobs: 9, tau: 0.9, r: 0, eta: 1}}]
algorithms: [%s, atcs, sa-h]
budget: {time: 10ms}
`
	causes := map[string]string{
		"never-returns":    "did not return and was abandoned",
		"kills-its-worker": "set aside: 5 workers died",
	}
	for algorithm, cause := range causes {
		t.Run(algorithm, func(t *testing.T) {
			t.Parallel()
			head := newPlace(t)
			head.write("sweep.yaml", fmt.Sprintf(experiment, algorithm))
			run := head.start("wtgrid run sweep.yaml --workers 0 --listen 127.0.0.1:0")

			worker := startWorker(t, run, "--slots 2")
			Eventually(t, "the sweep", func() bool {
				if worker.hasEnded() {
					worker = startWorker(t, run, "--slots 2")
				}
				return run.hasEnded()
			})

			run.expectExit(1)
			Contains(t, run.output(), "1 task failed", cause)
			Contains(t, fmt.Sprint(head.table("failures")), algorithm, cause)
			Equal(t, "done", head.status().Done, 2)
		})
	}
}
