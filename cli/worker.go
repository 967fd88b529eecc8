package cli

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/worker"
)

func workerCommand(out *console) *cobra.Command {
	var reach coordinatorFlags
	var config worker.Config
	command := &cobra.Command{
		Use: "worker --coordinator ADDRESS", Short: "Run a coordinator's tasks on this machine",
		Long: "Worker needs only the coordinator's address and, off loopback, its token. It reconnects by itself, and exits\n" +
			"when the sweep ends. On SIGTERM it delivers what it has finished and hands the rest back.",
		Example: examples("worker --coordinator 127.0.0.1:7400", "worker --coordinator head:7400 --token-file lab.db.token --slots 32"),
		Args:    arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			target, _, err := reach.target()
			if err != nil {
				return err
			}
			if config.Slots < 1 || config.Slots > maxLocalWorkers || config.IdleExit < 0 || config.ReconnectFor <= 0 {
				return inputError{errors.New("--slots must be from 1 to 4096, and times must be above 0")}
			}
			config.Coordinator, config.Token, config.AuthorityFile, config.Logger = target.Address, target.Token, target.AuthorityFile, out.log
			leaveRoomForNetwork(config.Slots)
			if err := worker.Run(command.Context(), config); err != nil {
				return err
			}
			return serviceEnd(command.Context())
		},
	}
	reach.add(command)
	_ = command.MarkFlagRequired("coordinator") // the flag exists
	flags := command.Flags()
	flags.IntVar(&config.Slots, "slots", runtime.GOMAXPROCS(0), "tasks to run at once")
	flags.StringVar(&config.Name, "name", "", "the name in results (default: host and process id)")
	flags.BoolVar(&config.AllowCommands, "allow-commands", false, "run the programs that experiments name, as this user")
	flags.DurationVar(&config.IdleExit, "idle-exit", 0, "exit after this long with nothing to do")
	flags.DurationVar(&config.ReconnectFor, "reconnect-for", time.Hour, "give up on a coordinator that is out of reach for this long")
	return command
}

// serviceEnd makes SIGTERM a success: it is how systemd and Slurm ask a service to stop.
func serviceEnd(ctx context.Context) error {
	if cause := context.Cause(ctx); !errors.Is(cause, errTerminated) {
		return cause
	}
	return nil
}
