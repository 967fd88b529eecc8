package experiment

import (
	"maps"
	"testing"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

const twoSizes = "instances: [{generate: {jobs: [4, 10], tau: 0.6, r: 0.25, eta: 0.25}}]\nalgorithms: [ils, atcs]\n"

func TestBudgetsGrowWithTheJobs(t *testing.T) {
	for budget, want := range map[string]string{
		"time: 10ms * n":                    "40ms 100ms",
		"time: 0.5 s per job":               "2s 5s",
		"time: 2m * n":                      "8m0s 20m0s",
		"time: 1ms/job":                     "4ms 10ms",
		"time: n*(n/2)*30ms":                "240ms 1.5s",
		"time: (n^2 / 2) ms":                "8ms 50ms",
		"time: n² × 0.1 seconds + 1 min":    "1m1.6s 1m10s",
		"time: 'max(50ms, 10ms * n)'":       "50ms 100ms",
		"iterations: 1_000 * n":             "4000 iterations 10000 iterations",
		"evaluations: n * log(n), time: 1s": "6 evaluations or 1s 23 evaluations or 1s",
	} {
		plan := Must(parse(twoSizes + "budget: {" + budget + "}"))(t)
		on := func(instance int) string { return wire.Budget(plan.AlgorithmOn(instance, 0).Budget).String() }
		Equal(t, budget, on(0)+" "+on(1), want)
	}
}

func TestAGrowingBudgetHasTheKeysOfFixedOnes(t *testing.T) {
	fixed := keys(t, twoSizes+"budget: {iterations: [40, 100]}")
	grown := keys(t, twoSizes+"budget: {iterations: 10 * n}")
	Equal(t, "tasks", len(grown), 4)
	maps.Copy(grown, fixed)
	Equal(t, "with the fixed ones", len(grown), len(fixed))
}

func TestWrongFormulasAreRefused(t *testing.T) {
	for budget, want := range map[string]string{
		"time: 10 * n":           "such as 10ms * n",
		"time: 1s * n * 1s":      "such as 10ms * n",
		"time: 1s * n + 5":       "such as 10ms * n",
		"time: n * m * 30ms":     "such as 10ms * n",
		"iterations: 10n":        "such as 1000 * n",
		"iterations: 1s * n":     "such as 1000 * n",
		"iterations: n - 5":      "with 4 jobs, the budget n - 5 is not above 0",
		"iterations: 1000^(n*n)": "is too large",
	} {
		_, err := parse(twoSizes + "budget: {" + budget + "}")
		Fails(t, err, "x.yaml:3: ", want)
	}
}
