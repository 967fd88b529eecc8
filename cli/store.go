package cli

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

func storeCommand(out *console) *cobra.Command {
	return parent("store", "Check, back up or merge stores", "store check --store quick.db",
		storeCheckCommand(out), storeBackupCommand(out), storeMergeCommand(out))
}

func storeCheckCommand(out *console) *cobra.Command {
	var at locationFlags
	command := &cobra.Command{
		Use:     "check [FILE]",
		Short:   "Read a whole store, and evaluate every result anew",
		Example: examples("store check --store quick.db"),
		Args:    arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			at.store = cmp.Or(optional(given), at.store)
			opened, err := at.connect(command.Context(), "")
			if err != nil {
				return err
			}
			defer opened.Close()

			faults := 0
			results, err := opened.Audit(command.Context(), func(task string, fault error) {
				faults++
				fmt.Fprintln(out.results, printable(task+": "+fault.Error()))
			})
			if err != nil {
				return err
			}
			if faults > 0 {
				return fmt.Errorf("%d of %d results are wrong", faults, results)
			}
			checked := spelling.Count(results, "result")
			_, err = fmt.Fprintf(out.results, "ok: %s evaluated anew, and all are right\n", checked)
			return err
		},
	}
	at.add(command)
	return command
}

func storeBackupCommand(out *console) *cobra.Command {
	var at locationFlags
	var path string
	command := &cobra.Command{
		Use:     "backup --out FILE",
		Short:   "Copy a store, even while a sweep runs",
		Example: examples("store backup --store quick.db --out quick.backup"),
		Args:    arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if (path == "") == (len(given) == 0) {
				return wrongUsage("name the copy, once: --out FILE")
			}
			path := cmp.Or(path, optional(given))
			if err := at.refuseToOverwrite("", path); err != nil {
				return err
			}
			opened, err := at.connect(command.Context(), "")
			if err != nil {
				return err
			}
			defer opened.Close()

			fill := func(w io.Writer) error { return opened.Backup(command.Context(), w) }
			if err := out.deliver(path, fill); err != nil {
				return err
			}
			out.say("wrote " + path)
			return nil
		},
	}
	at.add(command)
	command.Flags().StringVar(&path, "out", "", "the `file` to write")
	return command
}
