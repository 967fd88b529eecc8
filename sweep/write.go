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

// WriteTable writes a table as wtgrid export does. The tables are runs,
// instances, classes, summary, best, traces, failures and logs. The formats are
// text, csv, json, md, latex and xlsx; csv and json have no place for Warnings.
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
	return exportError(ctx, table.Write(w, as, report.Tables(results, name, as)...))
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
	tables := report.ComparisonTables(r.analysis, comparison, alpha)
	unwanted := func(t table.Table) bool { return name != "" && t.Name != name }
	return table.Write(w, as, slices.DeleteFunc(tables, unwanted)...)
}

// WriteReport fills a folder as wtgrid report does: index.html, and each table
// and figure as a file. alpha is the tests' significance level, such as 0.05.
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
	return exportError(ctx, report.Write(dir, results, alpha))
}

func checkAlpha(alpha float64) error {
	if alpha > 0 && alpha < 1 {
		return nil
	}
	return blame.Input(errors.New("alpha, the significance level, must be between 0 and 1"))
}
