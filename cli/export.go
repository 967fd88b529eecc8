package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

func exportCommand(out *console) *cobra.Command {
	var selection resultFlags
	var output outputFlags
	var name string
	command := &cobra.Command{
		Use:   "export [NAME]",
		Short: "Write a table of results",
		Example: examples(
			"export --store quick.db --table runs --format csv",
			"export quick --table classes --class tau=0.6 --out classes.tex",
			"export quick --table by-class --against auto --out table.tex",
			"export quick --table summary --sort gap",
		),
		Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			format, err := output.choose()
			if err != nil {
				return err
			}
			if err := report.CheckTableName(name); err != nil {
				return blame.Input(err)
			}
			if err := checkAlpha(selection.selection.Alpha); err != nil {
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
				return results.WriteTable(command.Context(), w, name, string(format))
			})
		},
	}
	selection.add(command)
	selection.addAgainst(command)
	selection.addSort(command)
	selection.addTargets(command)
	addAlpha(command, &selection.selection.Alpha)
	output.add(command.Flags())
	command.Flags().StringVar(&name, "table", "classes", strings.Join(report.TableNames, ", "))
	completeWith(command, "table", report.TableNames...)
	completeWith(command, "format", table.Formats...)
	return command
}
