package cli

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func convertCommand(out *console) *cobra.Command {
	var instance instanceFlags
	var as, path string
	command := &cobra.Command{
		Use:     "convert FILE [OUT]",
		Short:   "Write an instance in another format",
		Example: examples("instances convert jobs.csv jobs.json", "instances convert jobs.csv --format wtsds"),
		Args:    arguments(1, 2),
		RunE: func(command *cobra.Command, given []string) error {
			if len(given) == 2 && path != "" {
				return wrongUsage("name the output only once")
			}
			path := cmp.Or(path, optional(given[1:]))
			to := cmp.Or(format.Format(as), formatByExtension(path))
			if err := to.Check(); err != nil {
				return blame.Input(err)
			}
			if err := checkOutputs([]string{instance.options.Setups}, path); err != nil {
				return err
			}
			in, err := instance.reader(out).Instance(command.Context(), given[0])
			if err != nil {
				return err
			}
			if err := to.Holds(in); err != nil {
				return blame.Input(err)
			}
			out.warnAll(lossesIn(to, in))
			return out.deliver(path, func(w io.Writer) error { return format.Write(w, in, to) })
		},
	}
	command.Flags().StringVar(&as, "format", "", "wtsds, orlib, json, csv or xlsx (default: by the output's extension)")
	command.Flags().StringVar(&path, "out", "", "the `file` to write (default: standard output)")
	instance.add(command)
	return command
}

func formatByExtension(path string) format.Format {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	switch extension {
	case "", "instance":
		return format.Benchmark
	case "txt":
		return format.ORLibrary
	}
	return format.Format(extension)
}

func lossesIn(to format.Format, in *problem.Instance) (warnings []string) {
	const noPlace = "this format has no place for "
	if in.Data().JobNames != nil && (to == format.Benchmark || to == format.ORLibrary) {
		warnings = append(warnings, noPlace+"job names; jobs keep their order")
	}
	if in.Data().Header != nil && to != format.Benchmark && to != format.JSON {
		warnings = append(warnings, noPlace+"the generator's parameters; dispatch rules will estimate them")
	}
	return warnings
}
