package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/race"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/experiment/space"
	"github.com/wtgrid/wtgrid/internal/report/figure"
	"github.com/wtgrid/wtgrid/internal/report/page"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// Tuning is a race that has ended.
type Tuning struct {
	// Source is its file, and Entry the winner as a line of an experiment.
	Name, Source, Entry string
	Race                *race.Race
	// Importance goes by parameter.
	Importance []float64
	Defaults   map[string]string
	// Names and Causes go by candidate. A cause is that of its first failure, if any.
	Names, Causes []string
	// Test has the winner, after the defaults if there are any. It is nil without test instances.
	Test     *analysis.Results
	Warnings []string
}

// Headline says what was done.
func (t *Tuning) Headline() string {
	settings, runs := spelling.Count(len(t.Race.Candidates), "setting"), spelling.Count(len(t.Race.Runs), "run")
	text := fmt.Sprintf("the best of %s, after %s", settings, runs)
	if maps.Equal(t.Race.Space().Values(t.Race.Leader().Setting), t.Defaults) {
		text += ", is the defaults"
	}
	return text
}

// Tables returns what a terminal shows: the parameters, and the test.
func (t *Tuning) Tables() []table.Table {
	return append([]table.Table{t.parametersTable()}, t.testTables()...)
}

const importanceNote = "importance: the parameter's share, in %, of the differences between all possible settings."

func (t *Tuning) parametersTable() table.Table {
	s := t.Race.Space()
	best := s.Values(t.Race.Leader().Setting)
	places := placesBy(len(s.Parameters), func(place int) float64 { return -t.Importance[place] })

	parameters := fields[int]{
		textField("parameter", func(place int) string { return s.Parameters[place].Name }),
		numberField("best", func(place int) table.Cell { return table.Value(best[s.Parameters[place].Name]) }),
		numberField("default", func(place int) table.Cell { return table.Value(t.Defaults[s.Parameters[place].Name]) }),
		numberField("importance", func(place int) table.Cell { return table.Float(t.Importance[place], 0) }),
		textField("domain", func(place int) string { return describeDomain(s.Parameters[place]) }),
	}.table("parameters", places)
	parameters.Name, parameters.Label = "parameters", t.Name+"-parameters"
	parameters.Caption = "The tuned parameters, with the values that were chosen."
	parameters.Notes = []string{importanceNote}
	for _, place := range places {
		const notable = 10
		p := s.Parameters[place]
		if t.Importance[place] >= notable && p.IsBound(t.Race.Leader().Setting[place]) {
			advice := p.Name + " is at an end of its domain; a wider one may do better."
			parameters.Notes = append(parameters.Notes, advice)
		}
	}
	return parameters
}

// placesBy returns the places below some count, by rising key.
func placesBy(count int, key func(place int) float64) []int {
	places := make([]int, count)
	for place := range places {
		places[place] = place
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(key(a), key(b)) })
	return places
}

func describeDomain(p *space.Parameter) string {
	switch {
	case p.Choices != nil:
		return p.Domain
	case p.IsLog:
		return "[" + p.Domain + "], log"
	}
	return "[" + p.Domain + "]"
}

// Versus compares the winner, as A, with the defaults on the test instances, if both have run there.
func (t *Tuning) Versus() (pair analysis.Pair, instances int, ok bool) {
	if t.Test == nil || len(t.Test.Algorithms) < 2 {
		return pair, 0, false
	}
	compared, err := t.Test.Compare([]int{1, 0})
	if err != nil {
		return pair, 0, false
	}
	return compared.Pairs[0], len(compared.Instances), true
}

func (t *Tuning) testTables() []table.Table {
	if t.Test == nil {
		return nil
	}
	summary := summaryTable(t.Test, table.Plain).WithoutBulk()
	summary.Title = "on " + spelling.Count(len(t.Test.Instances), "test instance")
	if pair, instances, ok := t.Versus(); ok {
		defaults, winner := t.Test.Algorithms[0], t.Test.Algorithms[1]
		row := pairRow{Pair: pair, nameA: winner.Name, nameB: defaults.Name, alpha: usualAlpha}
		const outcome = "Against the defaults it wins on %s, ties on %d and loses on %d (%s; on gaps, %s)."
		wins := spelling.Count(pair.Wins, "instance")
		counts := fmt.Sprintf(outcome, wins, pair.Ties, pair.Losses, sayP(pair.Adjusted), sayP(pair.OnGaps.Adjusted))
		summary.Notes = append(summary.Notes, row.sentence(instances), counts)
	}
	summary.Notes = append(summary.Notes, t.Test.Warnings()...)
	return []table.Table{summary}
}

const rankNote = "rank: about the percentage of the race's runs that beat a typical run of the setting on the same " +
	"instance and seed, with a 95% interval; its neighbours' runs count too. " +
	"joined, dropped: how many runs had been given out by then."

// settingsTable has the winner first, then the others from the best.
func (t *Tuning) settingsTable() table.Table {
	candidates, winner := t.Race.Candidates, t.Race.Leader()
	order := func(place int) float64 {
		c := candidates[place]
		switch {
		case c == winner:
			return math.Inf(-1)
		case c.Failed:
			return math.Inf(1)
		default:
			return t.Race.RankOf(c).High
		}
	}
	places := placesBy(len(candidates), order)

	rankAt := func(place int) race.Rank { return t.Race.RankOf(candidates[place]) }
	fs := fields[int]{
		textField("setting", func(place int) string { return t.Names[place] }),
		intField("runs", func(place int) int { return candidates[place].Runs }),
		numberField("rank", func(place int) table.Cell { return table.Float(rankAt(place).Mean, 1) }),
		numberField("rank_low", func(place int) table.Cell { return table.Float(rankAt(place).Low, 1) }),
		numberField("rank_high", func(place int) table.Cell { return table.Float(rankAt(place).High, 1) }),
		intField("joined", func(place int) int { return candidates[place].Joined }),
		numberField("dropped", func(place int) table.Cell { return positive(candidates[place].Dropped) }),
		boolField("failed", func(place int) bool { return candidates[place].Failed }).bulky(),
	}
	for i, p := range t.Race.Space().Parameters {
		fs = append(fs, numberField("param_"+p.Name, func(place int) table.Cell {
			if setting := candidates[place].Setting; setting.IsActive(i) {
				return table.Value(p.Text(setting[i]))
			}
			return table.Cell{}
		}))
	}
	settings := fs.table("settings", places)
	settings.Name, settings.Notes = "settings", []string{rankNote}
	return settings
}

func positive(number int) table.Cell {
	if number == 0 {
		return table.Cell{}
	}
	return table.Int(number)
}

func (t *Tuning) describe(place int) string {
	s := t.Race.Space()
	return s.Describe(s.Values(t.Race.Candidates[place].Setting))
}

func (t *Tuning) leadersTable() table.Table {
	sameLeader := func(a, b race.Lead) bool { return a.Candidate == b.Candidate }
	leaders := fields[race.Lead]{
		intField("after_runs", func(l race.Lead) int { return l.Runs }),
		textField("setting", func(l race.Lead) string { return t.Names[l.Candidate] }),
		textField("values", func(l race.Lead) string { return t.describe(l.Candidate) }),
	}.table("changes of the lead", slices.CompactFunc(slices.Clone(t.Race.Leaders), sameLeader))
	leaders.Name = "leaders"
	return leaders
}

func (t *Tuning) failuresTable() table.Table {
	var failed []int
	for place, c := range t.Race.Candidates {
		if c.Failed {
			failed = append(failed, place)
		}
	}
	failures := fields[int]{
		textField("setting", func(place int) string { return t.Names[place] }),
		textField("values", t.describe),
		textField("cause", func(place int) string { return t.Causes[place] }),
	}.table("settings that failed", failed)
	failures.Name = "failures"
	return failures
}

// testFolder holds the test's own report.
const testFolder = "test"

// Write fills a folder with index.html, and each table and figure as a file. blob is as for Options.Write.
func (t *Tuning) Write(dir string, blob func(hash []byte) ([]byte, error)) error {
	const settingsOnPage = 20
	f, err := newFolder(dir)
	if err != nil {
		return err
	}
	view := page.Tuning{
		Name:     t.Name,
		Version:  version.String(),
		Source:   t.Source,
		Headline: capitalised(t.Headline()),
		Entry:    t.Entry,
		Warnings: t.Warnings,
	}

	parameters, settings := t.parametersTable(), t.settingsTable()
	leaders, failures := t.leadersTable(), t.failuresTable()
	f.saveTable(parameters.Name, table.LaTeX, parameters)
	for _, each := range []table.Table{parameters, settings, leaders, failures} {
		f.saveTable(each.Name, table.CSV, each)
	}
	view.Parameters = f.forPage(rowsOnPage, parameters)
	view.Race = slices.Concat(
		f.forPage(settingsOnPage, settings), f.forPage(rowsOnPage, leaders), f.forPage(settingsOnPage, failures))
	view.Effects = f.saveFigures([]figure.Figure{figure.Effects(t.Race, t.Importance)})
	view.Course = f.saveFigures([]figure.Figure{figure.Course(t.Race)})

	if t.Test != nil {
		view.Test = f.forPage(rowsOnPage, t.testTables()...)
		view.TestFolder = testFolder
		f.check(Options{}.Write(filepath.Join(dir, testFolder), t.Test, blob))
	}
	view.Files = f.files
	f.write("index.html", view.Write)
	return f.err
}
