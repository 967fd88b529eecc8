package cli

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

//go:embed starter.yaml
var starter []byte

func initCommand(out *console) *cobra.Command {
	var from string
	command := &cobra.Command{
		Use: "init [FILE]", Short: "Write a commented experiment file to start from (default: sweep.yaml)",
		Example: examples("init", "init mine.yaml --from paper"), Args: arguments(0, 1),
		RunE: func(_ *cobra.Command, given []string) error {
			path, content, known := cmp.Or(optional(given), "sweep.yaml"), starter, true
			if from != "" {
				content, known = experiments.File(from)
			}
			if !known {
				return inputError{spelling.Unknown("built-in experiment", from, experiments.Names())}
			}
			if filepath.Ext(path) == "" {
				path += ".yaml"
			}
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
			if errors.Is(err, fs.ErrExist) {
				return inputError{fmt.Errorf("%s already exists; name another file", path)}
			} else if err != nil {
				return err
			}
			_, err = file.Write(content)
			if err = errors.Join(err, file.Close()); err == nil {
				out.say("Wrote " + path + ". Edit it, then: " + shellword.Join("wtgrid", "run", path))
			}
			return err
		},
	}
	command.Flags().StringVar(&from, "from", "", "copy this built-in `experiment`")
	completeWith(command, "from", experiments.Names()...)
	return command
}
