// Package page renders the reports and the live page. All are self-contained: they load nothing from elsewhere.
package page

import (
	"embed"
	"html/template"
	"io"
	"time"

	"github.com/wtgrid/wtgrid/internal/report/table"
)

//go:embed *.html style.css sort.js
var files embed.FS

var templates = template.Must(template.ParseFS(files, "*.html", "style.css", "sort.js"))

// Table is the first rows of a table.
type Table struct {
	table.Table
	Rows []Row
	// More counts the rows that are not shown.
	More int
}

// Row is a row of a Table.
type Row struct {
	Cells       []table.Cell
	StartsGroup bool
}

// NewTable keeps at most some rows of a table, and none of its bulky columns.
func NewTable(t table.Table, most int) (Table, error) {
	view := Table{Table: t.WithoutBulk()}
	startsGroup := false
	err := view.Table.Rows(func(cells []table.Cell) {
		if cells == nil {
			startsGroup = true
			return
		}
		if len(view.Rows) < most {
			view.Rows = append(view.Rows, Row{Cells: cells, StartsGroup: startsGroup})
		} else {
			view.More++
		}
		startsGroup = false
	})
	return view, err
}

// Figure is a drawing whose files are Base.svg and Base.pdf, or only a caption that says why there is none.
type Figure struct {
	Base, Caption string
	SVG           template.HTML
}

// Report is a report's index page.
type Report struct {
	Name, Version, Source       string
	Instances, Algorithms, Runs int
	Warnings                    []string

	Summary []Table
	// BelowPublished are the runs that beat a published value, and Records those that beat a best known one.
	BelowPublished, Records []Table
	// Contribution has the records as lines of the benchmark's list.
	Contribution []string
	Failures     []Table
	Figures      []Figure
	Tests        []Table
	// NoTests says why Tests is empty.
	NoTests string
	// These have a column for each algorithm.
	ForPaper, ForPaperByInstance []Table
	Targets                      []Table
	Classes                      []Table
	Best                         []Table
	ByInstance                   []Table
	// Method describes the algorithms and the machines.
	Method []Table
	// Lacking says what the folder is not enough for.
	Lacking []string
	// Files are the paths of the tables' files, relative to the page.
	Files []string
}

// Write writes the page.
func (r *Report) Write(w io.Writer) error { return templates.ExecuteTemplate(w, "report.html", r) }

// Tuning is a tuning's page.
type Tuning struct {
	Name, Version, Source string
	// Entry is the winner as a line of an experiment.
	Headline, Entry string
	Warnings        []string

	Test, Parameters, Race []Table
	Effects, Course        []Figure
	// TestFolder has the test's own report, if there is a test.
	TestFolder string
	Files      []string
}

// Write writes the page.
func (t *Tuning) Write(w io.Writer) error { return templates.ExecuteTemplate(w, "tuning.html", t) }

// Live is the live page at one moment.
type Live struct {
	Experiments []Experiment
	// Selected is the experiment that Failures and Results are about.
	Selected                   string
	Warnings                   []string
	Workers, Failures, Results []Table
	// Tables and Formats name what can be downloaded.
	Tables, Formats []string
}

// Experiment is an experiment's progress.
type Experiment struct {
	Name, State                           string
	Total, Done, Running, Pending, Failed int64
	// Left is 0 if it is not known.
	Left time.Duration
}

// Write writes the whole page, or only the part that changes.
func (l *Live) Write(w io.Writer, whole bool) error {
	if whole {
		return templates.ExecuteTemplate(w, "live.html", l)
	}
	return templates.ExecuteTemplate(w, "state", l)
}
