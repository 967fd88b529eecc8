package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/sweep"
)

func runCommand(out *console) *cobra.Command {
	var flags serveFlags
	builtIn := strings.Join(experiments.Names(), ", ")
	command := &cobra.Command{
		Use:   "run EXPERIMENT",
		Short: "Run an experiment's tasks that are not yet done, and print the class table",
		Long: "Run starts a coordinator and local workers, runs what is not yet in the store, " +
			"and prints the class table.\nRunning it again resumes. EXPERIMENT is a file, or one of: " + builtIn + ".",
		Example: examples(
			"run quick",
			"run sweep.yaml --listen :7400 --http 127.0.0.1:8080",
			"run benchmark --slurm --slurm-cores 16 --slurm-jobs 8",
		),
		Args:              arguments(1, 1),
		ValidArgsFunction: completeExperiment,
		RunE: func(command *cobra.Command, given []string) error {
			options, err := flags.options(command.Flags(), out)
			if err != nil {
				return err
			}
			return run(command.Context(), out, given[0], options)
		},
	}
	command.Flags().StringVar(&flags.store, "store", "", "the store's `file` (default: the experiment's name and .db)")
	flags.add(command, cores.Count(), "")
	return command
}

func run(ctx context.Context, out *console, nameOrPath string, options sweep.Options) error {
	started := time.Now()
	experiment, err := sweep.Load(ctx, nameOrPath, out.say)
	if err != nil {
		return err
	}
	store := cmp.Or(options.Store, client.DefaultStore(experiment.Name()))
	meter := newProgressMeter(out)
	options.OnProgress = meter.show

	last, runErr := sweep.Run(ctx, experiment, options)
	meter.clear()
	if isInterruption(runErr) {
		const advice = "interrupted; all finished results are in %s. To resume, run the same command:\n  %s"
		return interruption(fmt.Sprintf(advice, store, shellword.Join(os.Args...)))
	}
	if !hasResults(runErr) {
		return runErr
	}

	if err := printClassTable(ctx, out, sweep.Location{Store: store}, last.Name); err != nil {
		return errors.Join(err, runErr)
	}
	took := time.Since(started).Round(100 * time.Millisecond)
	out.say(fmt.Sprintf("%s: %d/%d done in %v; the results are in %s", last.Name, last.Done, last.Total, took, store))
	return runErr
}
