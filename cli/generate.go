package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
)

func generateCommand(out *console) *cobra.Command {
	var grid generate.Grid
	var shapes []string
	var dir string
	command := &cobra.Command{
		Use:   "generate --out DIR",
		Short: "Write new instances of the benchmark's classes, or of other shapes",
		Long: "Generate follows the benchmark's procedure. " +
			"Its instances are new ones: the published 120 cannot be regenerated.",
		Example: examples(
			"generate --jobs 60 --tau 0.3,0.6,0.9 --r 0.25 --eta 0.75 --count 2 --out my",
			"generate --shape families --jobs 200 --tau 0.5 --r 0.5 --out my",
		),
		Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if grid.Count < 1 {
				return wrongUsage("--count must be at least 1")
			}
			for _, name := range shapes {
				shape := generate.Shape(strings.ToLower(strings.TrimSpace(name)))
				if !slices.Contains(grid.Shapes, shape) {
					grid.Shapes = append(grid.Shapes, shape)
				}
			}
			if command.Flags().Changed("shape") && len(shapes) == 0 {
				return wrongUsage("--shape needs the name of a shape")
			}
			if len(shapes) > 0 && !command.Flags().Changed("eta") {
				grid.Eta = nil
			}
			if err := grid.Check(); err != nil {
				return blame.Input(err)
			}
			return writeInstances(command.Context(), out, grid, dir)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.IntSliceVar(&grid.Jobs, "jobs", []int{60}, "jobs in an instance")
	addNumbers(flags, &grid.Tau, "tau", []float64{0.3, 0.6, 0.9}, "tightness of the due dates, 0 to 1")
	addNumbers(flags, &grid.R, "r", []float64{0.25, 0.75}, "range of the due dates, 0 to 1")
	addNumbers(flags, &grid.Eta, "eta", []float64{0.25, 0.75}, "mean setup over mean processing time")
	flags.StringSliceVar(&shapes, "shape", nil, fmt.Sprintf("in place of --eta, a `list` of %v", generate.Shapes()))
	flags.IntVar(&grid.Count, "count", 1, "instances of each class")
	flags.Uint64Var(&grid.Seed, "seed", 1, "the random seed")
	flags.Float64Var(&grid.Beta, "beta", 0,
		"share of the mean setup in the makespan estimate (default: fitted to the size; the published files used 0.3)")
	flags.StringVar(&dir, "out", "", "the `folder` to write")
	require(command, "out")
	return command
}

// addNumbers adds a flag for a list, whose default is shown as one would type it.
func addNumbers(flags *pflag.FlagSet, values *[]float64, name string, defaults []float64, doc string) {
	flags.Float64SliceVar(values, name, defaults, doc+"; a `list`")
	var typed []string
	for _, value := range defaults {
		typed = append(typed, fmt.Sprint(value))
	}
	flags.Lookup(name).DefValue = strings.Join(typed, ",")
}

func writeInstances(ctx context.Context, out *console, grid generate.Grid, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for params := range grid.All {
		if err := ctx.Err(); err != nil {
			return err
		}
		in, err := generate.Instance(params)
		if err != nil {
			return err
		}
		path := filepath.Join(dir, params.Name()+".instance")
		fill := func(w io.Writer) error { return format.Write(w, in, format.Benchmark) }
		if err := atomicfile.Write(path, 0o644, fill); err != nil {
			return err
		}
		fmt.Fprintln(out.results, path)
	}
	return nil
}
