package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/base/slurmtime"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/worker"
)

type workerFlags struct {
	coordinatorFlags
	config worker.Config
}

func workerCommand(out *console) *cobra.Command {
	var f workerFlags
	command := &cobra.Command{
		Use:   "worker --coordinator ADDRESS",
		Short: "Run a coordinator's tasks on this machine",
		Long: "Worker needs only the coordinator's address and, off loopback, its token. " +
			"It reconnects by itself, and exits\nwhen the sweep ends. " +
			"On SIGTERM it delivers what it has finished and hands the rest back.",
		Example: examples(
			"worker --coordinator 127.0.0.1:7400",
			"worker --coordinator head:7400 --token-file lab.db.token --slots 32",
		),
		Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			config, err := f.checkedConfig(out)
			if err != nil {
				return err
			}
			config.TimeLimit = timeLimit(command.Context(), config.TimeLimit)
			release := cores.Reserve(config.Slots)
			defer release()
			if err := worker.Run(command.Context(), config); err != nil {
				return err
			}
			return serviceEnd(command.Context())
		},
	}
	f.add(command)
	require(command, "coordinator")
	flags := command.Flags()
	flags.IntVar(&f.config.Slots, "slots", cores.Count(), "tasks to run at once")
	flags.StringVar(&f.config.Name, "name", "", "the name in results (default: host and process id)")
	flags.BoolVar(&f.config.AllowCommands, "allow-commands", false,
		"run the programs that experiments name, as this user")
	flags.DurationVar(&f.config.IdleExit, "idle-exit", 0, "exit after this long with nothing to do")
	flags.DurationVar(&f.config.TimeLimit, "time-limit", 0,
		"exit after this long, and take no task that would end later (default: a Slurm job's time left)")
	flags.DurationVar(&f.config.ReconnectFor, "reconnect-for", time.Hour,
		"give up on a coordinator that is out of reach for this long")
	return command
}

// timeLimit is the user's, or else that of the Slurm job around the worker, less the time that it takes to leave.
func timeLimit(ctx context.Context, given time.Duration) time.Duration {
	const timeToLeave = 3 * time.Second
	if given > 0 {
		return given
	}
	left, isLimited := slurmtime.Left(ctx)
	if !isLimited {
		return 0
	}
	return max(left-timeToLeave, left/2)
}

func (f *workerFlags) checkedConfig(out *console) (worker.Config, error) {
	config := f.config
	token, err := f.token()
	if err != nil {
		return config, err
	}
	target := connect.Target{Address: f.address, Token: token, AuthorityFile: f.authorityFile}
	if _, err := connect.NewDialer(target); err != nil {
		return config, blame.Input(err)
	}
	wrongTime := config.IdleExit < 0 || config.TimeLimit < 0 || config.ReconnectFor <= 0
	if config.Slots < 1 || config.Slots > cores.MaxSolvers || wrongTime {
		message := fmt.Sprintf("--slots must be from 1 to %d, and times must be above 0", cores.MaxSolvers)
		return config, wrongUsage(message)
	}
	config.Coordinator = target.Address
	config.Token = target.Token
	config.AuthorityFile = target.AuthorityFile
	config.Logger = out.log
	return config, nil
}
