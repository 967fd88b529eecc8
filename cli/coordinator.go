package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/sweep"
)

func coordinatorCommand(out *console) *cobra.Command {
	var flags serveFlags
	command := &cobra.Command{
		Use:   "coordinator --store FILE",
		Short: "Serve many experiments until stopped",
		Long: "Coordinator resumes the store's unfinished experiments, takes new ones from submit, " +
			"and shares its workers\nequally between them. Without --listen it listens on " + defaultAddress + ".",
		Example: examples("coordinator --store lab.db --listen :7400"),
		Args:    arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			options, err := flags.options(command.Flags(), out)
			if err != nil {
				return err
			}
			if !flags.useSlurm {
				options.Coordinator.Listen = cmp.Or(options.Coordinator.Listen, defaultAddress)
			}
			if err := sweep.Serve(command.Context(), options); err != nil {
				return err
			}
			return serviceEnd(command.Context())
		},
	}
	command.Flags().StringVar(&flags.store, "store", "", "the store's `file`")
	require(command, "store")
	flags.add(command, 0, " (default 0)")
	return command
}
