package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

func exportCommand(out *console) *cobra.Command {
	var selection resultFlags
	var output outputFlags
	var name string
	command := &cobra.Command{
		Use: "export [NAME]", Short: "Write a table of results",
		Example: examples("export --store quick.db --table runs --format csv", "export quick --table classes --class tau=0.6 --out classes.tex"),
		Args:    arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			format, err := output.choose()
			if err != nil {
				return err
			}
			if err := report.CheckTableName(name); err != nil {
				return inputError{err}
			}
			return selection.with(command.Context(), optional(given), output.path, func(results *analysis.Results) error {
				warnBeside(out, format, results)
				return out.deliverTables(output.path, format, report.Tables(results, name, format)...)
			})
		},
	}
	selection.add(command)
	output.add(command.Flags())
	command.Flags().StringVar(&name, "table", "classes", strings.Join(report.TableNames, ", "))
	completeWith(command, "table", report.TableNames...)
	completeWith(command, "format", table.Formats...)
	return command
}

// warnBeside says on standard error what a format has no place for.
func warnBeside(out *console, format table.Format, results *analysis.Results) {
	for _, warning := range results.Warnings() {
		if !format.HasNotes() {
			out.warn(warning)
		}
	}
}
