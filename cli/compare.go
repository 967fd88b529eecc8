package cli

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

func compareCommand(out *console) *cobra.Command {
	var selection resultFlags
	var output outputFlags
	var alpha float64
	var only string
	command := &cobra.Command{
		Use:   "compare [NAME]",
		Short: "Test which algorithms differ significantly",
		Long: "Compare runs Friedman's test, and Wilcoxon's signed-rank test on each pair with Holm's correction.\n" +
			"It tests objectives and gaps. The unit is the instance;\n" +
			"only those that all compared algorithms have finished count.",
		Example: examples(
			"compare --store quick.db",
			"compare quick --against auto",
			"compare quick --algorithm auto,sa-h --out tests.tex",
		),
		Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			format, err := output.choose()
			if err != nil {
				return err
			}
			if only != "" && !slices.Contains(report.ComparisonNames, only) {
				return blame.Input(spelling.Unknown("table", only, report.ComparisonNames))
			}
			if err := checkAlpha(alpha); err != nil {
				return err
			}
			results, err := selection.open(command.Context(), optional(given), output.path)
			if err != nil {
				return err
			}
			defer results.Close()

			if !format.HasNotes() {
				out.warnAll(results.Warnings())
			}
			return out.deliverAs(output.path, format, func(w io.Writer) error {
				return results.WriteComparison(w, only, string(format), alpha)
			})
		},
	}
	selection.add(command)
	selection.addAgainst(command)
	selection.addSort(command)
	output.add(command.Flags())
	addAlpha(command, &alpha)
	command.Flags().StringVar(&only, "table", "", "only friedman, ranks or pairs (default: all; in CSV, pairs)")
	completeWith(command, "table", report.ComparisonNames...)
	completeWith(command, "format", table.Formats...)
	return command
}

func addAlpha(command *cobra.Command, alpha *float64) {
	command.Flags().Float64Var(alpha, "alpha", 0.05, "the tests' significance level")
}

func checkAlpha(alpha float64) error {
	if alpha > 0 && alpha < 1 {
		return nil
	}
	return wrongUsage("--alpha must be between 0 and 1")
}
