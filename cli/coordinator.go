package cli

import (
	"cmp"

	"github.com/spf13/cobra"
)

func coordinatorCommand(out *console) *cobra.Command {
	var flags serveFlags
	command := &cobra.Command{
		Use: "coordinator --store FILE", Short: "Serve many experiments until stopped",
		Long: "Coordinator resumes the store's unfinished experiments, takes new ones from submit, and shares its workers\n" +
			"equally between them. Without --listen it listens on " + defaultAddress + ".",
		Example: examples("coordinator --store lab.db --listen :7400"), Args: arguments(0, 0),
		RunE: func(command *cobra.Command, _ []string) error {
			if err := flags.check(command.Flags()); err != nil {
				return err
			}
			if !flags.useSlurm {
				flags.config.Listen = cmp.Or(flags.config.Listen, defaultAddress)
			}
			s, err := flags.start(out, flags.slurm.AllowCommands)
			if err != nil {
				return err
			}
			ctx, release := s.until(command.Context())
			defer release()
			<-ctx.Done()
			return cmp.Or(s.close(), serviceEnd(command.Context()))
		},
	}
	command.Flags().StringVar(&flags.config.Store, "store", "", "the store's `file`")
	_ = command.MarkFlagRequired("store") // the flag exists
	flags.add(command, 0, " (default 0)")
	return command
}
