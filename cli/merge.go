package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/store"
)

func storeMergeCommand(out *console) *cobra.Command {
	var path, into string
	command := &cobra.Command{
		Use:   "merge OTHER --store FILE",
		Short: "Add another store's results and experiments",
		Long: "Merge evaluates every result of OTHER anew, and adds those that the store lacks.\n" +
			"Experiments of the same name are joined. OTHER is not changed.",
		Example: examples("store merge theirs.db --store mine.db", "store merge theirs.db --store mine.db --as both"),
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if isSameFile(path, given[0]) {
				return wrongUsage(given[0] + " is the store itself")
			}
			return mergeStores(command.Context(), out, path, given[0], into)
		},
	}
	command.Flags().StringVar(&path, "store", "", "the `file` to add to, which is made if need be")
	command.Flags().StringVar(&into, "as", "", "also join all experiments of both stores, under this `name`")
	_ = command.MarkFlagRequired("store") // the flag is there
	return command
}

func mergeStores(ctx context.Context, out *console, path, otherPath, into string) (err error) {
	opened, err := client.Location{Store: otherPath}.Open(ctx)
	if err != nil {
		return err
	}
	defer opened.Close()
	other, release, err := opened.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer release()
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		out.say(path + " is a new store")
	}
	own, err := store.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, own.Close()) }()

	label := strings.ToValidUTF8(strings.TrimSuffix(filepath.Base(otherPath), filepath.Ext(otherPath)), "?")
	merged, err := own.Merge(other, label, into)
	if err != nil {
		return err
	}
	out.warnAll(merged.Notes)
	if merged.Differing > 0 {
		const differ = "%s had another objective in %s, as those with a time budget may; the results in %s stay"
		out.warn(fmt.Sprintf(differ, spelling.Count(merged.Differing, "task"), otherPath, path))
	}
	added := spelling.Count(merged.Added, "result")
	lines := []string{fmt.Sprintf("%s added; %d were there already", added, merged.Shared)}
	for _, m := range merged.Experiments {
		progress, err := own.Progress(m, nil)
		if err != nil {
			return err
		}
		size := spelling.Count(len(m.Instances), "instance") + " × " + spelling.Count(len(m.Algorithms), "algorithm")
		line := fmt.Sprintf("%s: %s, with %d of %d tasks done", m.Name, size, progress.Done, progress.Total)
		lines = append(lines, line)
	}
	_, err = fmt.Fprintln(out.results, printable(strings.Join(lines, "\n")))
	return err
}
