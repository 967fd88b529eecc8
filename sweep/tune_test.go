package sweep_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/sweep"
)

var (
	// aimerIsBroken makes every run fail. aimerPause is its mean time, and aimerBusy adds up the time of all.
	aimerIsBroken         atomic.Bool
	aimerPause, aimerBusy atomic.Int64
)

// aimer is the better the nearer x is to 0.3. It panics above 0.9, and pauses for 0.2 to 1.8 times aimerPause.
var aimer = solver.Definition{
	Name:   "aimer",
	Params: []solver.Param{solver.FloatParam("x", 0.8, 0, 1, ""), solver.IntParam("idle", 0, 0, 1000, "")},
	Solver: solver.Func(func(run *solver.Run) error {
		x := run.Float("x")
		if x > 0.9 || aimerIsBroken.Load() {
			panic("missed")
		}
		started := time.Now()
		luck := random.New(run.Rand().Uint64() + math.Float64bits(x)).Float64()
		time.Sleep(time.Duration((0.2 + 1.6*luck) * float64(aimerPause.Load())))

		for range int(300*math.Exp(-12*math.Abs(x-0.3))) + 1 {
			sequence := run.Rand().Perm(run.Instance().Size())
			run.Offer(sequence, run.Instance().Evaluate(sequence))
		}
		aimerBusy.Add(int64(time.Since(started)))
		return nil
	}),
}

func writeTuning(t testing.TB, runs, seed int) string {
	const text = `name: t
instances: [{generate: {jobs: [10, 12], tau: 0.9, r: 0.25, eta: 0.25, count: 3}}]
algorithms: [aimer]
budget: {iterations: 10 * n}
tune:
  parameters: {x: "r (0, 1)", idle: "i (0, 1000)"}
  runs: %d
  seed: %d
  test: [{generate: {jobs: 11, tau: 0.9, r: 0.25, eta: 0.25, count: 10}}]`
	path := filepath.Join(t.TempDir(), "t.yaml")
	Check(t, os.WriteFile(path, fmt.Appendf(nil, text, runs, seed), 0o600))
	return path
}

func raceRuns(t *testing.T, store string) (runs []string) {
	results := Must(sweep.Open(t.Context(), sweep.Location{Store: store}, sweep.Selection{Experiment: "t"}))(t)
	defer results.Close()
	for run, err := range results.Runs(t.Context()) {
		Check(t, err)
		runs = append(runs, fmt.Sprint(run.Instance, run.Algorithm, run.Seed, run.Objective))
	}
	return runs
}

func TestATuningDependsOnItsSeedAndNotOnItsWorkers(t *testing.T) {
	aimerPause.Store(int64(time.Millisecond))
	defer aimerPause.Store(0)
	tune := func(seed, workers int) (*sweep.Tuned, []string) {
		options := sweep.Options{Store: newStore(t), Workers: workers}
		return Must(sweep.Tune(t.Context(), writeTuning(t, 200, seed), options, nil))(t), raceRuns(t, options.Store)
	}
	tuned, runs := tune(1, 1)
	_, withMore := tune(1, 13)
	_, withAnotherSeed := tune(2, 13)
	Equal(t, "the same runs with more workers", slices.Equal(runs, withMore), true)
	Equal(t, "the same runs with another seed", slices.Equal(runs, withAnotherSeed), false)

	x := Must(strconv.ParseFloat(tuned.Best["x"], 64))(t)
	Equal(t, fmt.Sprint(x, " is near the best"), math.Abs(x-0.3) < 0.1, true)
	Equal(t, "runs", tuned.Runs, 200)
	Contains(t, tuned.String(), "- {name: aimer-tuned, solver: aimer, params: {idle: ",
		"aimer-tuned is better than aimer", "failed, and lost the race", "missed")
	Contains(t, string(Must(json.Marshal(tuned))(t)), `"x":`+tuned.Best["x"], `"runs":200`, `"losses":0`)
}

func TestATuningThatIsResumedRunsNothingAgain(t *testing.T) {
	path, options := writeTuning(t, 120, 1), sweep.Options{Store: newStore(t), Workers: 2}
	whole := Must(sweep.Tune(t.Context(), path, sweep.Options{Store: newStore(t)}, nil))(t)

	ctx, stop := context.WithCancel(t.Context())
	_, err := sweep.Tune(ctx, path, options, func(string) { stop() }) // at the first leader
	Equal(t, "the error", err, context.Canceled)
	resumed := Must(sweep.Tune(t.Context(), path, options, nil))(t)
	Equal(t, "the winner", fmt.Sprint(resumed.Best), fmt.Sprint(whole.Best))

	// Any run would now fail, and the failed ones must not be tried again either.
	aimerIsBroken.Store(true)
	defer aimerIsBroken.Store(false)
	Equal(t, "once it has ended", Must(sweep.Tune(t.Context(), path, options, nil))(t).String(), resumed.String())
}

func TestATuningCanHaveASingleRun(t *testing.T) {
	path := writeTuning(t, 1, 1)
	narrower := strings.Replace(string(Must(os.ReadFile(path))(t)), "r (0, 1)", "r (0, 0.5)", 1) // without the defaults
	Check(t, os.WriteFile(path, []byte(narrower), 0o600))
	tuned := Must(sweep.Tune(t.Context(), path, sweep.Options{Store: newStore(t)}, nil))(t)
	Equal(t, "runs", tuned.Runs, 1)
	Check(t, tuned.WriteReport(t.Context(), t.TempDir()))
}

func TestFailuresOfABrokenSetUpAreNotHeldAgainstSettings(t *testing.T) {
	path, options := writeTuning(t, 120, 1), sweep.Options{Store: newStore(t), Workers: 2}
	aimerIsBroken.Store(true)
	_, err := sweep.Tune(t.Context(), path, options, nil)
	aimerIsBroken.Store(false)
	Fails(t, err, "every run fails", "missed")
	Equal(t, "ErrInput", errors.Is(err, sweep.ErrInput), false)

	mended := Must(sweep.Tune(t.Context(), path, options, nil))(t)
	fresh := Must(sweep.Tune(t.Context(), path, sweep.Options{Store: newStore(t)}, nil))(t)
	Equal(t, "the winner", fmt.Sprint(mended.Best), fmt.Sprint(fresh.Best))
}

// BenchmarkTuningOn64Slots has runs of 0.1 to 0.9 s, and counts all time from start to end, the test included.
func BenchmarkTuningOn64Slots(b *testing.B) {
	const slots = 64
	aimerPause.Store(int64(time.Second / 2))
	defer aimerPause.Store(0)
	for b.Loop() {
		aimerBusy.Store(0)
		started := time.Now()
		options := sweep.Options{Store: filepath.Join(b.TempDir(), "t.db"), Workers: slots}
		Must(sweep.Tune(b.Context(), writeTuning(b, 2000, 1), options, nil))(b)
		b.ReportMetric(100*float64(aimerBusy.Load())/float64(slots*time.Since(started)), "%used")
	}
}
