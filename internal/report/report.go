package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/report/figure"
	"github.com/wtgrid/wtgrid/internal/report/page"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// These keep the page small; the files have every row.
const (
	rowsOnPage     = 1000
	failuresOnPage = 100
)

// experimentReport is an experiment's report while it is being written.
type experimentReport struct {
	*folder
	Options
	results *analysis.Results
	page    page.Report
	made    map[layout][]table.Table
}

// layout tells apart the forms of a table. All formats for people share one, and so do all others.
type layout struct {
	name      string
	forPeople bool
}

// tables makes each only once, since some take tests or a pass over all runs.
func (e *experimentReport) tables(name string, format table.Format) []table.Table {
	key := layout{name: name, forPeople: format.ForPeople()}
	if e.made[key] == nil {
		e.made[key] = e.Tables(e.results, name, format)
	}
	return slices.Clone(e.made[key])
}

// Write fills a folder with index.html, each table and figure as a file, and what it
// takes to run the experiment again. blob reads an instance or a program's file.
func (o Options) Write(dir string, r *analysis.Results, blob func(hash []byte) ([]byte, error)) error {
	f, err := newFolder(dir)
	if err != nil {
		return err
	}
	e := &experimentReport{folder: f, Options: o, results: r, made: map[layout][]table.Table{}, page: page.Report{
		Name:       r.Matrix.Name,
		Version:    version.String(),
		Source:     r.Matrix.Source,
		Warnings:   r.Warnings(),
		Instances:  len(r.Instances),
		Algorithms: len(r.Algorithms),
		Runs:       r.Done,
	}}

	columns := chooseAlgorithms(r)
	if len(columns) > 0 && len(columns) < len(r.Algorithms) {
		warning := fmt.Sprintf(notAllShown, len(columns), len(r.Algorithms), figure.MaxAlgorithms)
		e.page.Warnings = append(e.page.Warnings, warning)
	}
	var tests []table.Table
	compared, err := r.Compare(columns)
	if err != nil {
		e.page.NoTests = "There are no tests: " + err.Error() + "."
	} else {
		tests = ComparisonTables(r, compared, "", o.alpha())
	}

	e.page.Lacking, err = saveInputs(dir, r.Matrix, blob)
	e.check(err)
	e.saveTables(tests)
	e.addBestSequences()
	e.showTables(tests)
	figures, err := figure.ForResults(r, columns, compared, o.alpha())
	e.check(err)
	e.page.Figures = e.saveFigures(figures)
	e.page.Files = e.files
	e.write("index.html", e.page.Write)
	return e.err
}

const notAllShown = "Figures and tests show %d of the %d algorithms: those with results, " +
	"and at most the %d that improve most on ATCS. Choose others with --algorithm."

// chooseAlgorithms returns the columns for the figures and tests: those with results, and of too many, the best.
func chooseAlgorithms(r *analysis.Results) []int {
	var columns []int
	improvement := map[int]float64{}
	for _, column := range r.Columns() {
		if m := analysis.Measure(r.Instances, column); m.Runs > 0 {
			columns = append(columns, column)
			improvement[column] = m.Improvement
		}
	}
	if len(columns) <= figure.MaxAlgorithms {
		return columns
	}

	improvement[r.Control] = math.Inf(1)
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(improvement[b], improvement[a]) })
	best := columns[:figure.MaxAlgorithms]
	slices.Sort(best)
	return best
}

// saveTables writes the tables for people in every format, and the others only as CSV.
func (e *experimentReport) saveTables(tests []table.Table) {
	formats := []table.Format{table.CSV, table.Markdown, table.LaTeX}
	names := []string{
		"summary", "classes", "instances", "best", "by-class", "by-size", "by-instance", "best-by-instance", "targets",
	}
	var workbook []table.Table
	for _, name := range names {
		for _, format := range formats {
			e.saveTable(name, format, e.tables(name, format)...)
		}
		workbook = append(workbook, e.tables(name, table.XLSX)...)
	}
	for _, test := range tests {
		for _, format := range formats {
			e.saveTable(test.Name, format, test)
		}
		workbook = append(workbook, test)
	}
	e.saveTable("tables", table.XLSX, workbook...)

	for _, name := range []string{"runs", "traces", "curves", "failures"} {
		e.saveTable(name, table.CSV, e.tables(name, table.CSV)...)
	}
}

func (e *experimentReport) addBestSequences() {
	best, err := bestRuns(e.results)
	e.check(err)
	e.saveTable("best-sequences", table.CSV, sequenceFields.table("", best))
	e.addRecords(best)
}

func (e *experimentReport) showTables(tests []table.Table) {
	r := e.results
	show := func(name string) []page.Table { return e.withoutRepeats(rowsOnPage, e.tables(name, table.Plain)) }
	e.page.Summary = show("summary")
	e.page.ForPaper = show("by-class")
	if sizes := len(bySize(r).groups); sizes > 1 && sizes < len(r.Classes) {
		e.page.ForPaper = append(show("by-size"), e.page.ForPaper...)
	}
	e.page.ForPaperByInstance = show("by-instance")
	e.page.Targets = show("targets")
	e.page.Classes = show("classes")
	e.page.Best = show("best")
	e.page.ByInstance = show("instances")
	e.page.Tests = e.withoutRepeats(rowsOnPage, slices.Clone(tests))
	if r.Failed > 0 {
		e.page.Failures = e.withoutRepeats(failuresOnPage, e.tables("failures", table.Plain))
	}
	e.page.Method = slices.Concat(e.forPage(rowsOnPage, algorithmsTable(r)), e.forPage(rowsOnPage, machinesTable(r)))
}

// withoutRepeats is forPage less the experiment's name and the warnings, which the top of the page has.
func (e *experimentReport) withoutRepeats(rows int, tables []table.Table) []page.Table {
	isWarning := func(note string) bool { return slices.Contains(e.page.Warnings, note) }
	for i := range tables {
		t := &tables[i]
		t.Title = strings.TrimPrefix(t.Title, titlePrefix(e.results))
		t.Notes = slices.DeleteFunc(slices.Clone(t.Notes), isWarning)
	}
	return e.forPage(rows, tables...)
}
