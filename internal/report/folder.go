package report

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/report/figure"
	"github.com/wtgrid/wtgrid/internal/report/page"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// folder writes a report's files, and keeps the first error.
type folder struct {
	dir     string
	results *analysis.Results
	page    page.Report
	err     error
}

// Write fills a folder with index.html, and each table and figure as a file.
func Write(dir string, r *analysis.Results, alpha float64) error {
	f := &folder{dir: dir, results: r, page: page.Report{
		Name: r.Matrix.Name, Version: version.String(), Source: r.Matrix.Source, Warnings: r.Warnings(),
		Instances: len(r.Instances), Algorithms: len(r.Algorithms), Runs: r.Done,
	}}
	for _, sub := range []string{"tables", "figures"} {
		f.check(os.MkdirAll(filepath.Join(dir, sub), 0o755))
	}
	columns := f.chooseColumns()
	comparison, err := r.Compare(columns)
	var tests []table.Table
	if err != nil {
		f.page.NoTests = "There are no tests: " + err.Error() + "."
	} else {
		tests = ComparisonTables(r, comparison, alpha)
	}
	f.addTables(tests)
	f.addFigures(columns, comparison, alpha)
	f.addMethod()
	f.write("experiment.yaml", func(w io.Writer) error { _, err := io.WriteString(w, r.Matrix.Source); return err })
	f.write("index.html", f.page.Write)
	return f.err
}

func (f *folder) check(err error) { f.err = cmp.Or(f.err, err) }

func (f *folder) write(path string, fill func(io.Writer) error) {
	if f.err == nil {
		f.err = atomicfile.Write(filepath.Join(f.dir, path), 0o644, fill)
	}
}

// chooseColumns picks the algorithms for the figures and tests: those with results, and of too many, the best.
func (f *folder) chooseColumns() []int {
	r, scores := f.results, map[int]float64{}
	for _, column := range r.Columns() {
		if m := analysis.Measure(r.Instances, column); m.Runs > 0 {
			scores[column] = -m.Improvement
		}
	}
	columns := slices.Sorted(maps.Keys(scores))
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(scores[a], scores[b]) })
	if columns = columns[:min(len(columns), figure.MaxAlgorithms)]; len(columns) < len(r.Algorithms) && len(columns) > 0 {
		f.page.Warnings = append(f.page.Warnings, fmt.Sprintf("Figures and tests show %d of the %d algorithms: those with results, and at most the %d "+
			"that improve most on ATCS. Choose others with --algorithm.", len(columns), len(r.Algorithms), figure.MaxAlgorithms))
	}
	slices.Sort(columns)
	return columns
}

func (f *folder) saveTable(name, extension string, format table.Format, tables ...table.Table) {
	path := "tables/" + name + extension
	f.write(path, func(w io.Writer) error { return table.Write(w, format, tables...) })
	f.page.Files = append(f.page.Files, path)
}

func (f *folder) show(most int, tables ...table.Table) (shown []page.Table) {
	for _, t := range tables {
		t.Title = strings.TrimPrefix(t.Title, f.results.Matrix.Name+": ")
		t.Notes = slices.DeleteFunc(slices.Clone(t.Notes), func(note string) bool { return slices.Contains(f.page.Warnings, note) })
		view, err := page.NewTable(t, most)
		f.check(err)
		if most -= len(view.Rows); len(view.Rows) > 0 {
			shown = append(shown, view)
		}
	}
	return shown
}

// rowsOnPage keeps the page small; the files have every row.
const rowsOnPage = 1000

func (f *folder) addTables(tests []table.Table) {
	r, workbook := f.results, []table.Table{}
	formats := []struct {
		extension string
		format    table.Format
	}{{".csv", table.CSV}, {".md", table.Markdown}, {".tex", table.LaTeX}}
	for _, name := range []string{"summary", "classes", "instances", "best"} {
		for _, as := range formats {
			f.saveTable(name, as.extension, as.format, Tables(r, name, as.format)...)
		}
		workbook = append(workbook, Tables(r, name, table.XLSX)...)
	}
	for _, test := range tests {
		for _, as := range formats {
			f.saveTable(test.Name, as.extension, as.format, test)
		}
	}
	f.saveTable("tables", ".xlsx", table.XLSX, append(workbook, tests...)...)
	for _, name := range []string{"runs", "traces", "failures"} {
		f.saveTable(name, ".csv", table.CSV, Tables(r, name, table.CSV)...)
	}
	sequences, records, err := bestSequences(r)
	f.check(err)
	f.saveTable(sequences.Name, ".csv", table.CSV, sequences)

	named := func(name string) []table.Table { return Tables(r, name, table.Plain) }
	f.page.Summary, f.page.Classes = f.show(rowsOnPage, named("summary")...), f.show(rowsOnPage, named("classes")...)
	f.page.Best, f.page.ByInstance = f.show(rowsOnPage, named("best")...), f.show(rowsOnPage, named("instances")...)
	f.page.Tests, f.page.Records = f.show(rowsOnPage, tests...), f.show(math.MaxInt, records)
	if r.Failed > 0 {
		f.page.Failures = f.show(100, named("failures")...)
	}
}

func (f *folder) addFigures(columns []int, comparison *analysis.Comparison, alpha float64) {
	figures, err := figure.ForResults(f.results, columns, comparison, alpha)
	f.check(err)
	for _, drawn := range figures {
		base, view := "figures/"+drawn.Name, page.Figure{Caption: drawn.Caption}
		if drawn.Empty() {
			// An earlier report's file must not pass for this one's.
			_, _ = os.Remove(filepath.Join(f.dir, base+".svg")), os.Remove(filepath.Join(f.dir, base+".pdf"))
		} else {
			var svg strings.Builder
			f.check(drawn.WriteSVG(&svg))
			f.write(base+".svg", drawn.WriteSVG)
			f.write(base+".pdf", drawn.WritePDF)
			_, element, _ := strings.Cut(svg.String(), "<svg")
			view.Base, view.SVG = base, template.HTML("<svg"+element) // the figure has escaped its own text
		}
		f.page.Figures = append(f.page.Figures, view)
	}
}

func (f *folder) addMethod() {
	var algorithms, machines [][]table.Cell
	for _, a := range f.results.Algorithms {
		var params []string
		for _, name := range slices.Sorted(maps.Keys(a.Params)) {
			params = append(params, name+"="+a.Params[name])
		}
		what := fmt.Sprintf("%s, revision %d", a.Solver, a.Revision)
		if program := a.GetProgram(); program != nil {
			what = strings.Join(program.Command, " ")
			for _, file := range program.Files {
				what += fmt.Sprintf("; %s has SHA-256 %.8x…", file.Path, file.Hash)
			}
		}
		algorithms = append(algorithms, []table.Cell{
			table.Text(a.Name), table.Text(what), table.Text(strings.Join(params, " ")), table.Text(wire.Budget(a.Budget).String()),
			table.Int(f.results.Matrix.Runs(a.Index)),
		})
	}
	workers := map[[4]string]int{}
	for _, m := range f.results.Machines {
		workers[[4]string{m.GetCpu(), m.GetSimd(), m.GetPlatform(), m.GetVersion()}]++
	}
	for _, kind := range slices.SortedFunc(maps.Keys(workers), func(a, b [4]string) int { return slices.Compare(a[:], b[:]) }) {
		machines = append(machines, []table.Cell{table.Text(kind[0]), table.Text(kind[1]), table.Text(kind[2]), table.Text(kind[3]), table.Int(workers[kind])})
	}
	f.page.Method = slices.Concat(
		f.show(rowsOnPage, table.Table{Title: "algorithms", Columns: table.Columns("$algorithm $solver $parameters $budget runs_per_instance"), Rows: table.Fixed(algorithms)}),
		f.show(rowsOnPage, table.Table{Title: "machines", Columns: table.Columns("$cpu $vectors $platform $version workers"), Rows: table.Fixed(machines)}))
}
