package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/sweep"
)

func submitCommand(out *console) *cobra.Command {
	var at locationFlags
	var wait bool
	command := &cobra.Command{
		Use:   "submit EXPERIMENT",
		Short: "Send an experiment to a coordinator",
		Long: "Submit sends an experiment with its instances and files. " +
			"It replaces one of the same name, and only new tasks run.",
		Example:           examples("submit sweep.yaml --coordinator 127.0.0.1:7400 --wait"),
		Args:              arguments(1, 1),
		ValidArgsFunction: completeExperiment,
		RunE: func(command *cobra.Command, given []string) error {
			ctx := command.Context()
			experiment, err := sweep.Load(ctx, given[0], out.say)
			if err != nil {
				return err
			}
			to, err := at.coordinatorLocation("")
			if err != nil {
				return err
			}
			p, err := sweep.Submit(ctx, to, experiment)
			if err != nil {
				return err
			}
			out.say(fmt.Sprintf("%s: submitted, with %d of %d tasks already done", p.Name, p.Done, p.Total))
			out.warnAll(p.Warnings)
			if !wait {
				return nil
			}
			return waitAndPrint(ctx, out, to, p)
		},
	}
	at.add(command)
	command.Flags().BoolVar(&wait, "wait", false, "show progress until the experiment ends, then print the class table")
	return command
}

func waitAndPrint(ctx context.Context, out *console, at sweep.Location, submitted sweep.Progress) error {
	meter := newProgressMeter(out)
	last, waitErr := sweep.Wait(ctx, at, submitted.Name, meter.show)
	meter.clear()
	if isInterruption(waitErr) {
		return interruption("interrupted; the experiment goes on until you run wtgrid cancel")
	}
	if !hasResults(waitErr) {
		return waitErr
	}
	if last.Fingerprint != submitted.Fingerprint && submitted.Fingerprint != "" {
		return fmt.Errorf("%s was replaced by another experiment of that name as soon as it was submitted", last.Name)
	}
	return errors.Join(printClassTable(ctx, out, at, last.Name), waitErr)
}

func cancelCommand(out *console) *cobra.Command {
	var flags locationFlags
	command := &cobra.Command{
		Use:     "cancel NAME",
		Short:   "Stop an experiment, and keep its results",
		Example: examples("cancel sweep --coordinator 127.0.0.1:7400"),
		Args:    arguments(1, 1),
		RunE: func(command *cobra.Command, given []string) error {
			at, err := flags.coordinatorLocation(given[0])
			if err != nil {
				return err
			}
			p, err := sweep.Cancel(command.Context(), at, given[0])
			if err != nil {
				return err
			}
			name := table.OneLine(p.Name)
			_, err = fmt.Fprintf(out.results, "%s: %s, with %d of %d tasks done\n", name, p.State, p.Done, p.Total)
			return err
		},
	}
	flags.add(command)
	return command
}
