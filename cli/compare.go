package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

func compareCommand(out *console) *cobra.Command {
	var selection resultFlags
	var output outputFlags
	var alpha float64
	var only string
	names := []string{"friedman", "ranks", "pairs"}
	command := &cobra.Command{
		Use: "compare [NAME]", Short: "Test which algorithms differ significantly",
		Long: "Compare runs Friedman's test, and Wilcoxon's signed-rank test on each pair with Holm's correction.\n" +
			"The unit is the instance; only instances that all compared algorithms have finished count.",
		Example: examples("compare --store quick.db", "compare quick --algorithm auto,sa-h --out tests.tex"), Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			format, err := output.choose()
			if only == "" && format == table.CSV {
				only = "pairs" // a CSV file holds one table
			}
			if only != "" && !slices.Contains(names, only) {
				err = spelling.Unknown("table", only, names)
			}
			if err = errors.Join(err, checkAlpha(alpha)); err != nil {
				return inputError{err}
			}
			return selection.with(command.Context(), optional(given), output.path, func(results *analysis.Results) error {
				comparison, err := results.Compare(results.Columns())
				if err != nil {
					return inputError{err}
				}
				warnBeside(out, format, results)
				tables := slices.DeleteFunc(report.ComparisonTables(results, comparison, alpha), func(t table.Table) bool { return only != "" && t.Name != only })
				return out.deliverTables(output.path, format, tables...)
			})
		},
	}
	selection.add(command)
	output.add(command.Flags())
	addAlpha(command, &alpha)
	command.Flags().StringVar(&only, "table", "", "only friedman, ranks or pairs (default: all; in CSV, pairs)")
	completeWith(command, "table", names...)
	completeWith(command, "format", table.Formats...)
	return command
}

func addAlpha(command *cobra.Command, alpha *float64) {
	command.Flags().Float64Var(alpha, "alpha", 0.05, "the tests' significance level")
}

func checkAlpha(alpha float64) error {
	if !(alpha > 0 && alpha < 1) {
		return errors.New("--alpha must be between 0 and 1")
	}
	return nil
}
