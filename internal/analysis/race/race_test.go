package race

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/experiment/space"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func spaceOf(t *testing.T, text string) *space.Space {
	t.Helper()
	var b space.Builder
	Check(t, b.Read(text, textfile.Place{}, space.Parameters))
	return Must(b.Build(textfile.Place{}))(t)
}

// play runs a race to its end, and checks R2. A cost of NaN is a failure. Stages differ in scale by powers of ten.
func play(t *testing.T, config Config, cost func(space.Setting) float64) (*Race, error) {
	t.Helper()
	r := New(config)
	noise := random.New(config.Seed)
	var outcomes []Outcome
	made := map[Run]bool{}
	for {
		for _, run := range r.Runs[len(outcomes):r.Needed()] {
			Equal(t, "a run is made again", made[run], false)
			made[run] = true
			value := (10 + cost(r.Candidates[run.Candidate].Setting) + noise.Float64()/2) * math.Pow10(3+run.Stage%4)
			outcomes = append(outcomes, Outcome{Objective: int64(value), Failed: math.IsNaN(value)})
		}
		if ended, err := r.Advance(outcomes); ended || err != nil {
			Equal(t, "within the budget", len(r.Runs) <= config.Runs, true)
			return r, err
		}
	}
}

const bowlSpace = `x "" r (0, 1)
kind "" c (a, b, c)
size "" i,log (1, 1000) | kind == "b"
idle "" r (0, 1)`

// bowl is lowest at x=0.3 kind=b size=100.
func bowl(s space.Setting) float64 {
	cost := 10 * math.Abs(s[0]-0.3)
	if !s.IsActive(2) {
		return cost + 1.5
	}
	return cost + math.Abs(math.Log10(s[2])-2)
}

func TestTheWinnerIsNearTheBestAndTheIdleParameterMattersLeast(t *testing.T) {
	for seed := range uint64(3) {
		r := Must(play(t, Config{Space: spaceOf(t, bowlSpace), Runs: 500, Seed: seed}, bowl))(t)
		winner := r.Leader()
		Equal(t, fmt.Sprint(winner.Setting, " is near the best"), bowl(winner.Setting) < 0.3, true)
		Equal(t, "runs", len(r.Runs), 500)

		importance := r.Importance()
		Equal(t, fmt.Sprint("x leads and idle is last in ", importance), importance[0] > 50 && importance[3] < 3, true)
		lowest := slices.MinFunc(r.Effects(winner, 0), func(a, b Effect) int { return int(1e6 * (a.Mean - b.Mean)) })
		Equal(t, "the effect of x is lowest near 0.3", math.Abs(lowest.Value-0.3) < 0.05, true)
	}
}

func TestR1ASixthOfTheRunsIsAlwaysUnderWay(t *testing.T) {
	r := New(Config{Space: spaceOf(t, bowlSpace), Runs: 400})
	for !r.IsPlanned() {
		Equal(t, "runs that the next round does not wait for", len(r.Runs)-r.Needed(), 60)
		Must(r.Advance(make([]Outcome, r.Needed())))(t)
	}
}

func TestR3ASettingThatFailsLoses(t *testing.T) {
	failsWhereItIsBest := func(s space.Setting) float64 {
		if s[0] < 0.5 {
			return math.NaN()
		}
		return bowl(s)
	}
	r := Must(play(t, Config{Space: spaceOf(t, bowlSpace), Runs: 400, Seed: 1}, failsWhereItIsBest))(t)
	x := r.Leader().Setting[0]
	Equal(t, fmt.Sprint(x, " is just within what works"), x >= 0.5 && x < 0.65, true)
	Equal(t, "some failed", r.Failed() > 0, true)
}

func TestARaceInWhichEverythingFailsEndsEarly(t *testing.T) {
	for _, runs := range []int{1, 30, 2000} {
		fails := func(space.Setting) float64 { return math.NaN() }
		r, err := play(t, Config{Space: spaceOf(t, bowlSpace), Runs: runs}, fails)
		Equal(t, "all fail", errors.Is(err, ErrAllFail), true)
		Equal(t, "few runs are spent", len(r.Runs) <= 600, true)
	}
}

func TestFewSettingsStagesOrRunsStillGiveTheBest(t *testing.T) {
	lastIsBest := func(s space.Setting) float64 { return -s[0] }
	for _, config := range []Config{{Runs: 12}, {Runs: 41}, {Runs: 300}, {Runs: 300, MostStages: 1}} {
		config.Space = spaceOf(t, `k "" c (a, b, c)`)
		r := Must(play(t, config, lastIsBest))(t)
		Equal(t, fmt.Sprint("the winner of ", config.Runs), r.Leader().Setting.Key(), "2 ")
	}
	for runs := 1; runs < 10; runs++ {
		for _, text := range []string{`k "" c (only)`, bowlSpace} {
			r := Must(play(t, Config{Space: spaceOf(t, text), Runs: runs}, lastIsBest))(t)
			Equal(t, "there is a winner", r.Leader() != nil, true)
		}
	}
}

func TestTheDefaultsRunFirstAndWinIfNothingIsBetter(t *testing.T) {
	s := spaceOf(t, bowlSpace)
	defaults, _ := s.With(map[string]string{"x": "0.7123", "kind": "a", "idle": "0"})
	needle := func(setting space.Setting) float64 {
		if setting.Key() == defaults.Key() {
			return 0
		}
		return 1
	}
	r := Must(play(t, Config{Space: s, Runs: 400, First: []space.Setting{defaults}}, needle))(t)
	Equal(t, "the first run's", r.Runs[0].Candidate, 0)
	Equal(t, "the winner", r.Leader(), r.Candidates[0])
}
