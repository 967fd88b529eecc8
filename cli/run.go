package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/shellword"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/experiment"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

func runCommand(out *console) *cobra.Command {
	var flags serveFlags
	command := &cobra.Command{
		Use: "run EXPERIMENT", Short: "Run an experiment's tasks that are not yet done, and print the class table",
		Long: "Run starts a coordinator and local workers, runs what is not yet in the store, and prints the class table.\n" +
			"Running it again resumes. EXPERIMENT is a file, or one of: " + strings.Join(experiments.Names(), ", ") + ".",
		Example: examples("run quick", "run sweep.yaml --listen :7400 --http 127.0.0.1:8080", "run benchmark --slurm --slurm-cores 16 --slurm-jobs 8"),
		Args:    arguments(1, 1), ValidArgsFunction: completeExperiment,
		RunE: func(command *cobra.Command, given []string) error {
			if err := flags.check(command.Flags()); err != nil {
				return err
			}
			return run(command.Context(), out, given[0], flags)
		},
	}
	command.Flags().StringVar(&flags.config.Store, "store", "", "the store's `file` (default: the experiment's name and .db)")
	flags.add(command, runtime.GOMAXPROCS(0), "")
	return command
}

func completeExperiment(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return experiments.Names(), cobra.ShellCompDirectiveDefault
}

func loadPlan(ctx context.Context, out *console, nameOrPath string) (*experiment.Plan, error) {
	plan, err := experiment.Load(ctx, nameOrPath, out.say)
	if _, unavailable := errors.AsType[experiment.UnavailableError](err); unavailable {
		return nil, err
	}
	return plan, wrongInput(err)
}

func run(ctx context.Context, out *console, nameOrPath string, flags serveFlags) error {
	started := time.Now()
	plan, err := loadPlan(ctx, out, nameOrPath)
	if err != nil {
		return err
	}
	name, store := plan.Name, cmp.Or(flags.config.Store, storeFor(plan.Name))
	flags.config.Store, flags.config.Experiment, flags.config.Blobs = store, plan.Experiment, plan.Content
	// The programs are those of the user's own experiment, so the local workers may run them.
	s, err := flags.start(out, true)
	if err != nil {
		return err
	}
	last, err := s.sweep(ctx, out, store, name)
	if closeErr := s.close(); closeErr != nil {
		return closeErr
	}
	if ctx.Err() != nil {
		return interruption(fmt.Sprintf("interrupted; all finished results are in %s. To resume, run the same command:\n  %s", store, shellword.Join(os.Args...)))
	}
	if last.GetState() == pb.State_STATE_FINISHED {
		out.say(fmt.Sprintf("%s: %d/%d done in %v; the results are in %s", name, last.Done, last.Total, time.Since(started).Round(100*time.Millisecond), store))
	}
	return err
}

func (s *server) sweep(ctx context.Context, out *console, store, name string) (*pb.Progress, error) {
	ctx, release := s.until(ctx)
	defer release()
	remote, err := client.DialStore(ctx, store)
	if err != nil {
		return nil, err
	}
	defer remote.Close()
	last, err := follow(ctx, out, remote, name)
	if err != nil {
		return last, err
	}
	s.Dismiss()
	return last, conclude(ctx, out, remote, last)
}
