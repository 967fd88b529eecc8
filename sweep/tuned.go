package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// Tuned is what a tuning has found. Its store has the race as an experiment of
// its name, and the test as one with "-test" after that.
type Tuned struct {
	Name, Store string
	// Best has the winner's active parameters by name.
	Best map[string]string
	// Runs counts those of the race, without the test's.
	Runs int

	tuning report.Tuning
}

func (t *tuner) conclude(ctx context.Context, store string) (*Tuned, error) {
	winner, err := t.winner(t.Train)
	if err != nil {
		return nil, err
	}
	tuned := &Tuned{Name: t.Train.Name, Store: store, Best: winner.Tuned, Runs: len(t.race.Runs), tuning: report.Tuning{
		Name:       t.Train.Name,
		Source:     t.Train.Source,
		Entry:      t.Entry(winner),
		Race:       t.race,
		Importance: t.race.Importance(),
		Defaults:   t.Defaults,
		Causes:     t.causes,
		Warnings:   t.warnings(),
	}}
	for _, algorithm := range t.algorithms {
		tuned.tuning.Names = append(tuned.tuning.Names, algorithm.Name)
	}
	if t.Test == nil {
		return tuned, nil
	}

	test, err := Open(ctx, Location{Store: store}, Selection{Experiment: t.testName()})
	if err != nil {
		return nil, err
	}
	defer test.Close()
	tuned.tuning.Test = test.analysis
	failures, err := test.Failures(ctx)
	if err != nil {
		return nil, err
	}

	ofWinner := func(f Failure) bool { return f.Algorithm == winner.Name }
	if i := slices.IndexFunc(failures, ofWinner); i >= 0 {
		err = fmt.Errorf("%w: the winner fails on %s: %s", ErrTasksFailed, failures[i].Instance, failures[i].Cause)
	} else if len(failures) > 0 {
		warning := fmt.Sprintf("the defaults fail on %s: %s", failures[0].Instance, firstLine(failures[0].Cause))
		tuned.tuning.Warnings = append(tuned.tuning.Warnings, warning)
	}
	return tuned, errors.Join(test.Check(), err)
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

func (t *tuner) warnings() (warnings []string) {
	if failed := t.race.Failed(); failed > 0 {
		warnings = append(warnings, fmt.Sprintf("%s failed, and lost the race; the last cause: %s",
			spelling.Count(failed, "setting"), firstLine(t.lastCause)))
	}
	if t.unfair > 0 {
		const unfair = "%s of the race passed the time budget, or used time that could not be measured"
		warnings = append(warnings, fmt.Sprintf(unfair, spelling.Count(t.unfair, "run")))
	}
	if t.race.AllTied() {
		const tied = "all settings gave the same results: the parameters have no effect, or the instances are too easy"
		warnings = append(warnings, tied)
	}
	if t.Test != nil && t.Defaults == nil {
		warnings = append(warnings, "there are no defaults to test against; give every parameter a value under params")
	}
	return warnings
}

// String returns what wtgrid tune prints: the winner as a line for an experiment, the parameters, and the test.
func (t *Tuned) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s:\n\n  %s\n\n", t.Name, t.tuning.Headline(), t.tuning.Entry)
	_ = table.Write(&text, table.Plain, t.tuning.Tables()...) // these tables are in memory, and so is the text
	for _, warning := range t.tuning.Warnings {
		fmt.Fprintf(&text, "\nWarning: %s.\n", table.OneLine(warning))
	}
	return text.String()
}

type tunedJSON struct {
	Name       string                     `json:"name"`
	Best       map[string]json.RawMessage `json:"best"`
	Entry      string                     `json:"entry"`
	Runs       int                        `json:"runs"`
	Settings   int                        `json:"settings"`
	Failed     int                        `json:"failed_settings"`
	Importance map[string]float64         `json:"importance"`
	Test       *testJSON                  `json:"test,omitempty"`
	Warnings   []string                   `json:"warnings"`
}

// testJSON has a gap as null if there is none.
type testJSON struct {
	Instances  int      `json:"instances"`
	Gap        *float64 `json:"gap"`
	DefaultGap *float64 `json:"default_gap"`
	*versusJSON
}

type versusJSON struct {
	Wins   int     `json:"wins"`
	Ties   int     `json:"ties"`
	Losses int     `json:"losses"`
	P      float64 `json:"p"`
	PGaps  float64 `json:"p_gaps"`
}

// MarshalJSON returns what wtgrid tune --json prints. Integer and real parameters are numbers, and the others text.
func (t *Tuned) MarshalJSON() ([]byte, error) {
	r := t.tuning.Race
	out := tunedJSON{
		Name:       t.Name,
		Best:       map[string]json.RawMessage{},
		Entry:      t.tuning.Entry,
		Runs:       t.Runs,
		Settings:   len(r.Candidates),
		Failed:     r.Failed(),
		Importance: map[string]float64{},
		Test:       t.testJSON(),
		Warnings:   append([]string{}, t.tuning.Warnings...),
	}
	for place, p := range r.Space().Parameters {
		out.Importance[p.Name] = math.Round(10*t.tuning.Importance[place]) / 10
		value, isActive := t.Best[p.Name]
		if isActive && p.Choices == nil {
			out.Best[p.Name] = []byte(value)
		} else if isActive {
			out.Best[p.Name], _ = json.Marshal(value) // strings always marshal
		}
	}
	return json.Marshal(out)
}

func (t *Tuned) testJSON() *testJSON {
	results := t.tuning.Test
	if results == nil {
		return nil
	}
	gapOf := func(column int) *float64 {
		if gap := analysis.Measure(results.Instances, column).Gap; !math.IsNaN(gap) {
			return &gap
		}
		return nil
	}

	test := &testJSON{Instances: len(results.Instances), Gap: gapOf(len(results.Algorithms) - 1)}
	if pair, _, ok := t.tuning.Versus(); ok {
		test.DefaultGap = gapOf(0)
		test.versusJSON = &versusJSON{
			Wins:   pair.Wins,
			Ties:   pair.Ties,
			Losses: pair.Losses,
			P:      pair.Adjusted,
			PGaps:  pair.OnGaps.Adjusted,
		}
	}
	return test
}

// WriteReport fills a folder with a page on the race and the parameters, and with the test's own report.
func (t *Tuned) WriteReport(ctx context.Context, dir string) error {
	if dir == "" {
		return blame.Input(errors.New("name a folder for the report"))
	}
	if t.tuning.Test == nil {
		return t.tuning.Write(dir, nil)
	}
	test, err := Open(ctx, Location{Store: t.Store}, Selection{Experiment: t.tuning.Test.Matrix.Name})
	if err != nil {
		return err
	}
	defer test.Close()
	blob, release := test.blobReader(ctx)
	defer release()

	tuning := t.tuning
	tuning.Test = test.analysis
	return exportError(ctx, tuning.Write(dir, blob))
}
