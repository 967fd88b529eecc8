package cli

import (
	"cmp"
	_ "embed"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

//go:embed starter.yaml
var starter []byte

func initCommand(out *console) *cobra.Command {
	var from string
	command := &cobra.Command{
		Use:     "init [FILE]",
		Short:   "Write a commented experiment file to start from (default: sweep.yaml)",
		Example: examples("init", "init mine.yaml --from paper"),
		Args:    arguments(0, 1),
		RunE: func(_ *cobra.Command, given []string) error {
			content := starter
			if from != "" {
				builtIn, known := experiments.File(from)
				if !known {
					return blame.Input(spelling.Unknown("built-in experiment", from, experiments.Names()))
				}
				content = builtIn
			}
			path := cmp.Or(optional(given), "sweep.yaml")
			if filepath.Ext(path) == "" {
				path += ".yaml"
			}
			if err := writeNewFile(path, content); err != nil {
				return err
			}
			out.say("Wrote " + path + ". Edit it, then: " + shellword.Join("wtgrid", "run", path))
			return nil
		},
	}
	command.Flags().StringVar(&from, "from", "", "copy this built-in `experiment`")
	completeWith(command, "from", experiments.Names()...)
	return command
}

func writeNewFile(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return wrongUsage(path + " already exists; name another file")
	}
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}
