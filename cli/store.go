package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
)

func storeCommand(out *console) *cobra.Command {
	return parent("store", "Check or back up a store", "store check --store quick.db", storeCheckCommand(out), storeBackupCommand(out))
}

// readable takes over a client, and returns its store itself: if a coordinator holds that, a copy.
func readable(ctx context.Context, opened client.Client) (s *store.Store, release func(), err error) {
	if local, ok := opened.(client.Local); ok {
		return local.Store, func() { _ = local.Close() }, nil
	}
	defer opened.Close()
	dir, err := os.MkdirTemp("", "wtgrid-copy-")
	if err != nil {
		return nil, nil, err
	}
	path := filepath.Join(dir, "copy.db")
	if err = atomicfile.Write(path, 0o600, func(w io.Writer) error { return opened.Backup(ctx, w) }); err == nil {
		s, err = store.OpenReadOnly(path)
	}
	if err != nil {
		return nil, nil, errors.Join(err, os.RemoveAll(dir))
	}
	return s, func() { _, _ = s.Close(), os.RemoveAll(dir) }, nil
}

func storeCheckCommand(out *console) *cobra.Command {
	var source sourceFlags
	command := &cobra.Command{
		Use: "check [FILE]", Short: "Read a whole store, and evaluate every result anew", Example: examples("store check --store quick.db"), Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if len(given) > 0 {
				source.store = given[0]
			}
			opened, err := source.open(command.Context(), "")
			if err != nil {
				return err
			}
			s, release, err := readable(command.Context(), opened)
			if err != nil {
				return err
			}
			defer release()
			faults := 0
			results, err := s.Audit(func(key matrix.Key, fault error) {
				faults++
				fmt.Fprintln(out.results, printable(s.Describe(key)+": "+fault.Error()))
			})
			switch {
			case err != nil:
				return err
			case faults > 0:
				return fmt.Errorf("%d of %d results are wrong", faults, results)
			}
			_, err = fmt.Fprintf(out.results, "ok: %s evaluated anew, and all are right\n", count(results, "result"))
			return err
		},
	}
	source.add(command)
	return command
}

func storeBackupCommand(out *console) *cobra.Command {
	var source sourceFlags
	var path string
	command := &cobra.Command{
		Use: "backup --out FILE", Short: "Copy a store, even while a sweep runs", Example: examples("store backup --store quick.db --out quick.backup"), Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			if (path == "") == (len(given) == 0) {
				return inputError{errors.New("name the copy, once: --out FILE")}
			}
			path += optional(given)
			if err := source.refuseToOverwrite("", path); err != nil {
				return err
			}
			opened, err := source.open(command.Context(), "")
			if err != nil {
				return err
			}
			defer opened.Close()
			if err := out.deliver(path, func(w io.Writer) error { return opened.Backup(command.Context(), w) }); err != nil {
				return err
			}
			out.say("wrote " + path)
			return nil
		},
	}
	source.add(command)
	command.Flags().StringVar(&path, "out", "", "the `file` to write")
	return command
}
