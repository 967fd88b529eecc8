package report

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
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

// folder writes a report's files. It keeps the first error, and writes nothing after it.
type folder struct {
	dir     string
	results *analysis.Results
	page    page.Report
	err     error
}

// Write fills a folder with index.html, and each table and figure as a file.
func Write(dir string, r *analysis.Results, alpha float64) error {
	for _, sub := range []string{"tables", "figures"} {
		if err := os.MkdirAll(filepath.Join(dir, sub), 0o755); err != nil {
			return err
		}
	}
	f := &folder{dir: dir, results: r, page: page.Report{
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
		f.page.Warnings = append(f.page.Warnings, warning)
	}
	var tests []table.Table
	compared, err := r.Compare(columns)
	if err != nil {
		f.page.NoTests = "There are no tests: " + err.Error() + "."
	} else {
		tests = ComparisonTables(r, compared, alpha)
	}

	f.saveTables(tests)
	f.addBestSequences()
	f.showTables(tests)
	f.addFigures(columns, compared, alpha)
	f.writeText("experiment.yaml", r.Matrix.Source)
	f.write("index.html", f.page.Write)
	return f.err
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

	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(improvement[b], improvement[a]) })
	best := columns[:figure.MaxAlgorithms]
	slices.Sort(best)
	return best
}

func (f *folder) check(err error) { f.err = cmp.Or(f.err, err) }

func (f *folder) write(path string, fill func(io.Writer) error) {
	if f.err == nil {
		f.err = atomicfile.Write(filepath.Join(f.dir, path), 0o644, fill)
	}
}

func (f *folder) writeText(path, text string) {
	f.write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// saveTables writes the tables for people in every format, and those with a row for each run only as CSV.
func (f *folder) saveTables(tests []table.Table) {
	formats := []table.Format{table.CSV, table.Markdown, table.LaTeX}
	var workbook []table.Table
	for _, name := range []string{"summary", "classes", "instances", "best"} {
		for _, format := range formats {
			f.saveTable(name, format, Tables(f.results, name, format)...)
		}
		workbook = append(workbook, Tables(f.results, name, table.XLSX)...)
	}
	for _, test := range tests {
		for _, format := range formats {
			f.saveTable(test.Name, format, test)
		}
		workbook = append(workbook, test)
	}
	f.saveTable("tables", table.XLSX, workbook...)

	for _, name := range []string{"runs", "traces", "failures"} {
		f.saveTable(name, table.CSV, Tables(f.results, name, table.CSV)...)
	}
}

func (f *folder) saveTable(name string, format table.Format, tables ...table.Table) {
	extension := string(format)
	if format == table.LaTeX {
		extension = "tex"
	}
	path := "tables/" + name + "." + extension
	f.write(path, func(w io.Writer) error { return table.Write(w, format, tables...) })
	f.page.Files = append(f.page.Files, path)
}

func (f *folder) addBestSequences() {
	all, beatPublished, err := bestSequences(f.results)
	f.check(err)
	f.saveTable(all.Name, table.CSV, all)
	f.page.Records = f.forPage(math.MaxInt, beatPublished)
}

func (f *folder) showTables(tests []table.Table) {
	r := f.results
	f.page.Summary = f.forPage(rowsOnPage, Tables(r, "summary", table.Plain)...)
	f.page.Classes = f.forPage(rowsOnPage, Tables(r, "classes", table.Plain)...)
	f.page.Best = f.forPage(rowsOnPage, Tables(r, "best", table.Plain)...)
	f.page.ByInstance = f.forPage(rowsOnPage, Tables(r, "instances", table.Plain)...)
	f.page.Tests = f.forPage(rowsOnPage, tests...)
	if r.Failed > 0 {
		f.page.Failures = f.forPage(failuresOnPage, Tables(r, "failures", table.Plain)...)
	}
	f.page.Method = slices.Concat(f.forPage(rowsOnPage, algorithmsTable(r)), f.forPage(rowsOnPage, machinesTable(r)))
}

// forPage keeps at most some rows of tables in all, and drops the tables that are left empty.
func (f *folder) forPage(rows int, tables ...table.Table) []page.Table {
	isWarning := func(note string) bool { return slices.Contains(f.page.Warnings, note) }
	var views []page.Table
	for _, t := range tables {
		// The top of the page has the experiment's name and the warnings.
		t.Title = strings.TrimPrefix(t.Title, titlePrefix(f.results))
		t.Notes = slices.DeleteFunc(slices.Clone(t.Notes), isWarning)

		view, err := page.NewTable(t, rows)
		f.check(err)
		if len(view.Rows) > 0 {
			views = append(views, view)
			rows -= len(view.Rows)
		}
	}
	return views
}

func (f *folder) addFigures(columns []int, compared *analysis.Comparison, alpha float64) {
	figures, err := figure.ForResults(f.results, columns, compared, alpha)
	f.check(err)
	for _, drawing := range figures {
		f.page.Figures = append(f.page.Figures, f.saveFigure(drawing))
	}
}

func (f *folder) saveFigure(drawing figure.Figure) page.Figure {
	base := "figures/" + drawing.Name
	if drawing.Empty() {
		// An earlier report's files must not pass for this one's. Mostly there are none to remove.
		_ = os.Remove(filepath.Join(f.dir, base+".svg"))
		_ = os.Remove(filepath.Join(f.dir, base+".pdf"))
		return page.Figure{Caption: drawing.Caption}
	}

	var svg strings.Builder
	f.check(drawing.WriteSVG(&svg))
	f.writeText(base+".svg", svg.String())
	f.write(base+".pdf", drawing.WritePDF)

	// The page takes the element without the XML prologue. The figure has escaped its own text.
	_, rest, _ := strings.Cut(svg.String(), "<svg")
	return page.Figure{Base: base, Caption: drawing.Caption, SVG: template.HTML("<svg" + rest)}
}
