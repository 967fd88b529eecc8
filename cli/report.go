package cli

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
)

func reportCommand(out *console) *cobra.Command {
	var selection resultFlags
	var dir string
	var alpha float64
	command := &cobra.Command{
		Use:     "report [NAME]",
		Short:   "Write a page with tables, tests and figures, and all that it takes to check them and run it again",
		Example: examples("report --store quick.db --out report"),
		Args:    arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if err := checkAlpha(alpha); err != nil {
				return err
			}
			results, err := selection.open(command.Context(), optional(given), dir)
			if err != nil {
				return err
			}
			defer results.Close()

			out.warnAll(results.Warnings())
			if err := results.WriteReport(command.Context(), filepath.Clean(dir), alpha); err != nil {
				return err
			}
			_, err = fmt.Fprintln(out.results, filepath.Join(dir, "index.html"))
			return err
		},
	}
	selection.add(command)
	selection.addAgainst(command)
	selection.addTargets(command)
	addAlpha(command, &alpha)
	command.Flags().StringVar(&dir, "out", "report", "the `folder` to write")
	return command
}
