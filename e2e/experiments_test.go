//go:build unix

package e2e

import (
	"fmt"
	"testing"
)

// endless is an algorithm whose runs outlast any test.
const endless = "{solver: sa-r, budget: {time: 1h}}"

// annealer is an algorithm that takes some milliseconds a run.
func annealer() string {
	if testing.Short() {
		return "{solver: sa-r, budget: {iterations: 10000}}" // the race detector is that much slower
	}
	return "{solver: sa-r, budget: {iterations: 200000}}"
}

// sweepOf returns an experiment on ten instances of 30 jobs.
func sweepOf(algorithms string, seeds int) string {
	const experiment = `
instances: [{generate: {jobs: 30, tau: [0.6, 0.9], r: 0.25, eta: 0.75, count: 5}}]
algorithms: [%s]
seeds: %d
`
	return fmt.Sprintf(experiment, algorithms, seeds)
}

// startUndisturbed starts an experiment that no fault will strike. The function
// that it returns waits for the end, and gives the outcomes.
func startUndisturbed(t *testing.T, experiment string, workers int) (outcomes func() string) {
	home := newPlace(t)
	home.write("sweep.yaml", experiment)
	run := home.start(fmt.Sprint("wtgrid run sweep.yaml --workers ", workers))
	return func() string {
		<-run.ended // a large sweep may take longer than expectExit waits
		run.expectExit(0)
		return home.outcomes()
	}
}
