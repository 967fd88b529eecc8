package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/table"
)

func submitCommand(out *console) *cobra.Command {
	var source sourceFlags
	var wait bool
	command := &cobra.Command{
		Use: "submit EXPERIMENT", Short: "Send an experiment to a coordinator",
		Long:    "Submit sends an experiment with its instances and files. It replaces one of the same name, and only new tasks run.",
		Example: examples("submit sweep.yaml --coordinator 127.0.0.1:7400 --wait"), Args: arguments(1, 1), ValidArgsFunction: completeExperiment,
		RunE: func(command *cobra.Command, given []string) error {
			ctx := command.Context()
			plan, err := loadPlan(ctx, out, given[0])
			if err != nil {
				return err
			}
			remote, err := source.openCoordinator(ctx, "")
			if err != nil {
				return err
			}
			defer remote.Close()
			progress, err := remote.Submit(ctx, plan.Experiment, plan.Content)
			if err != nil {
				return err
			}
			out.say(fmt.Sprintf("%s: submitted, with %d of %d tasks already done", plan.Name, progress.Done, progress.Total))
			if !wait {
				return nil
			}
			if progress, err = follow(ctx, out, remote, plan.Name); ctx.Err() != nil {
				return interruption("interrupted; the experiment goes on until you run wtgrid cancel")
			} else if err != nil {
				return fmt.Errorf("%w\nThe experiment is stored; the same command waits for it again", err)
			}
			return conclude(ctx, out, remote, progress)
		},
	}
	source.add(command)
	command.Flags().BoolVar(&wait, "wait", false, "show progress until the experiment ends, then print the class table")
	return command
}

func cancelCommand(out *console) *cobra.Command {
	var source sourceFlags
	command := &cobra.Command{
		Use: "cancel NAME", Short: "Stop an experiment, and keep its results",
		Example: examples("cancel sweep --coordinator 127.0.0.1:7400"), Args: arguments(1, 1),
		RunE: func(command *cobra.Command, given []string) error {
			remote, err := source.openCoordinator(command.Context(), given[0])
			if err != nil {
				return err
			}
			defer remote.Close()
			p, err := remote.Cancel(command.Context(), given[0])
			if err == nil {
				_, err = fmt.Fprintf(out.results, "%s: %s, with %d of %d tasks done\n", table.OneLine(p.Name), report.StateName(p), p.Done, p.Total)
			}
			return err
		},
	}
	source.add(command)
	return command
}
