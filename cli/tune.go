package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/sweep"
)

type tuneFlags struct {
	serveFlags
	dir    string
	asJSON bool
}

func tuneCommand(out *console) *cobra.Command {
	var flags tuneFlags
	command := &cobra.Command{
		Use:   "tune FILE",
		Short: "Find good parameters for a solver or a program, by iterated racing",
		Long: "Tune races settings of the one algorithm in FILE, an experiment with the key tune, as in\n" +
			"  tune: {parameters: parameters.txt, runs: 2000, test: [{benchmark: wtsds}]}\n" +
			"The parameters are in irace's format. It prints the winner as a line for an experiment,\n" +
			"tests it against the defaults, and writes a report. Running it again resumes.",
		Example: examples("tune tune.yaml", "tune tune.yaml --slurm --slurm-cores 16 --allow-commands --json"),
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, given []string) error {
			options, err := flags.options(command.Flags(), out)
			if err != nil {
				return err
			}
			return flags.tune(command.Context(), out, given[0], options)
		},
	}
	command.Flags().BoolVar(&flags.asJSON, "json", false, "print JSON")
	command.Flags().StringVar(&flags.dir, "out", "", "the report's `folder` (default: the tuning's name and -report)")
	command.Flags().StringVar(&flags.store, "store", "", "the store's `file` (default: the tuning's name and .db)")
	flags.add(command, cores.Count(), "")
	return command
}

func (f *tuneFlags) tune(ctx context.Context, out *console, path string, options sweep.Options) error {
	started := time.Now()
	meter := newProgressMeter(out)
	options.OnProgress = meter.show
	tuned, tuneErr := sweep.Tune(ctx, path, options, out.say)
	meter.clear()
	if isInterruption(tuneErr) {
		const advice = "interrupted; all finished runs are in the store. To resume, run the same command:\n  "
		return interruption(advice + shellword.Join(os.Args...))
	}
	if tuned == nil {
		return tuneErr
	}

	var err error
	if f.asJSON {
		err = printJSON(out, tuned)
	} else {
		_, err = fmt.Fprint(out.results, tuned)
	}
	dir := cmp.Or(f.dir, strings.TrimSuffix(client.DefaultStore(tuned.Name), ".db")+"-report")
	if err := errors.Join(err, tuned.WriteReport(ctx, dir)); err != nil {
		return errors.Join(err, tuneErr)
	}
	took := time.Since(started).Round(100 * time.Millisecond)
	const done = "%s: done in %v; the runs are in %s, and the report is %s"
	out.say(fmt.Sprintf(done, tuned.Name, took, tuned.Store, filepath.Join(dir, "index.html")))
	return tuneErr
}
