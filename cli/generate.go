package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
)

func generateCommand(out *console) *cobra.Command {
	var grid generate.Grid
	var dir string
	command := &cobra.Command{
		Use: "generate --out DIR", Short: "Write new instances of the benchmark's classes",
		Long:    "Generate follows the benchmark's procedure. Its instances are new ones: the published 120 cannot be regenerated.",
		Example: examples("generate --jobs 60 --tau 0.3,0.6,0.9 --r 0.25 --eta 0.75 --count 2 --out my"), Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if grid.Count < 1 {
				return inputError{errors.New("--count must be at least 1")}
			}
			if err := grid.Check(); err != nil {
				return inputError{err}
			}
			if err := os.MkdirAll(dir, 0o755); err != nil {
				return err
			}
			for params := range grid.All {
				in, err := generate.Instance(params)
				path := filepath.Join(dir, params.Name()+".instance")
				if err = errors.Join(err, command.Context().Err()); err == nil {
					err = atomicfile.Write(path, 0o644, func(w io.Writer) error { return format.Write(w, in, format.Benchmark) })
				}
				if err != nil {
					return err
				}
				fmt.Fprintln(out.results, path)
			}
			return nil
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.IntSliceVar(&grid.Jobs, "jobs", []int{60}, "jobs in an instance")
	for _, list := range []struct {
		values          *[]float64
		name, doc, text string
		defaults        []float64
	}{
		{&grid.Tau, "tau", "tightness of the due dates, 0 to 1", "0.3,0.6,0.9", []float64{0.3, 0.6, 0.9}},
		{&grid.R, "r", "range of the due dates, 0 to 1", "0.25,0.75", []float64{0.25, 0.75}},
		{&grid.Eta, "eta", "mean setup over mean processing time", "0.25,0.75", []float64{0.25, 0.75}},
	} {
		flags.Float64SliceVar(list.values, list.name, list.defaults, list.doc+"; a `list`")
		flags.Lookup(list.name).DefValue = list.text
	}
	flags.IntVar(&grid.Count, "count", 1, "instances of each class")
	flags.Uint64Var(&grid.Seed, "seed", 1, "the random seed")
	flags.Float64Var(&grid.Beta, "beta", 0, "share of the mean setup in the makespan estimate (default: fitted to the size; the published files used 0.3)")
	flags.StringVar(&dir, "out", "", "the `folder` to write")
	_ = command.MarkFlagRequired("out") // the flag exists
	return command
}
