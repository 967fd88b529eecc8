package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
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
			if err := source.await(ctx, out, plan.Name); ctx.Err() == nil {
				return err
			}
			return interruption("interrupted; the experiment goes on until you run wtgrid cancel")
		},
	}
	source.add(command)
	command.Flags().BoolVar(&wait, "wait", false, "show progress until the experiment ends, then print the class table")
	return command
}

// await follows an experiment to its end, through restarts of its coordinator.
func (f *sourceFlags) await(ctx context.Context, out *console, name string) error {
	const patience = time.Hour
	for lostAt := time.Now(); ; {
		remote, err := f.openCoordinator(ctx, "")
		if err == nil {
			var progress *pb.Progress
			if progress, err = follow(ctx, out, remote, name); err == nil {
				return errors.Join(conclude(ctx, out, remote, progress), remote.Close())
			}
			if _ = remote.Close(); ctx.Err() == nil && status.Code(err) != codes.NotFound {
				out.warn("lost the coordinator; trying again: " + err.Error())
			}
			lostAt = time.Now()
		}
		if errors.Is(err, connect.ErrRefused) || status.Code(err) == codes.NotFound || time.Since(lostAt) > patience {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(time.Second):
		}
	}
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
