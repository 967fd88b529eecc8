package sweep

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// String returns what wtgrid run prints: the class table and, with several classes, the summary.
func (r *Results) String() string {
	narrow := func(name string) table.Table { return report.Tables(r.analysis, name, table.Plain)[0].WithoutBulk() }
	tables := []table.Table{narrow("classes")}
	if len(r.analysis.Classes) > 1 {
		tables[0].Notes = nil // the summary has the same
		tables = append(tables, narrow("summary"))
	}
	var text strings.Builder
	_ = table.Write(&text, table.Plain, tables...) // these tables are in memory, and so is the text
	return text.String()
}

// WriteTable writes a table as wtgrid export does. The tables are runs, instances, classes, summary, best,
// by-class, by-size, by-instance, best-by-instance, targets, targets-by-instance, curves, traces, failures and logs.
// The formats are text, csv, json, md, latex and xlsx; csv and json have no place for Warnings.
func (r *Results) WriteTable(ctx context.Context, w io.Writer, name, format string) error {
	as, err := table.ChooseFormat(format, "")
	if err != nil {
		return blame.Input(err)
	}
	if err := report.CheckTableName(name); err != nil {
		return blame.Input(err)
	}
	results, err := r.under(ctx)
	if err != nil {
		return err
	}
	return exportError(ctx, r.writeSorted(w, as, r.options.Tables(results, name, as)))
}

func (r *Results) writeSorted(w io.Writer, format table.Format, tables []table.Table) (err error) {
	for i := 0; i < len(tables) && r.sortBy != ""; i++ {
		tables[i], err = tables[i].SortedBy(r.sortBy)
		if err != nil {
			return err
		}
	}
	return table.Write(w, format, tables...)
}

// WriteComparison writes the tests of wtgrid compare, at a significance level
// such as 0.05. The tables are friedman, ranks and pairs. An empty name means all,
// or in csv, which holds one table, pairs. The formats are WriteTable's.
func (r *Results) WriteComparison(w io.Writer, name, format string, alpha float64) error {
	as, err := table.ChooseFormat(format, "")
	if err != nil {
		return blame.Input(err)
	}
	if name != "" && !slices.Contains(report.ComparisonNames, name) {
		return blame.Input(spelling.Unknown("table", name, report.ComparisonNames))
	}
	if err := checkAlpha(alpha); err != nil {
		return err
	}
	if name == "" && as == table.CSV {
		name = "pairs"
	}

	comparison, err := r.analysis.Compare(r.analysis.Columns())
	if err != nil {
		return blame.Input(err)
	}
	if r.sortBy != "" && name == "" {
		return blame.Input(errors.New("to sort, choose one of the tables"))
	}
	return r.writeSorted(w, as, report.ComparisonTables(r.analysis, comparison, name, alpha))
}

// WriteReport fills a folder as wtgrid report does: index.html, each table and figure as a
// file, and what it takes to run it all again. alpha is the tests' significance level, such as 0.05.
func (r *Results) WriteReport(ctx context.Context, dir string, alpha float64) error {
	if err := checkAlpha(alpha); err != nil {
		return err
	}
	if dir == "" {
		return blame.Input(errors.New("name a folder for the report"))
	}
	results, err := r.under(ctx)
	if err != nil {
		return err
	}
	blob, release := r.blobReader(ctx)
	defer release()
	return exportError(ctx, report.Options{Alpha: alpha, Targets: r.options.Targets}.Write(dir, results, blob))
}

func checkAlpha(alpha float64) error {
	if alpha > 0 && alpha < 1 {
		return nil
	}
	return blame.Input(errors.New("alpha, the significance level, must be between 0 and 1"))
}
