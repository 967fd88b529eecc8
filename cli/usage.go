package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

func examples(lines ...string) string { return "  wtgrid " + strings.Join(lines, "\n  wtgrid ") }

// arguments checks their number, and shows the usage line if it is wrong.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, given []string) error {
		if len(given) < least || len(given) > most {
			return errors.New("usage: " + command.UseLine())
		}
		return nil
	}
}

// optional returns a command's one optional argument, or "".
func optional(given []string) string { return strings.Join(given, "") }

// parent is a command that only holds others.
func parent(use, short, example string, children ...*cobra.Command) *cobra.Command {
	var names []string
	for _, child := range children {
		names = append(names, child.Name())
	}
	command := &cobra.Command{
		Use:     use,
		Short:   short,
		Example: examples(example),
		RunE: func(command *cobra.Command, given []string) error {
			if len(given) > 0 {
				return blame.Input(spelling.Unknown("command", given[0], names))
			}
			return command.Help()
		},
	}
	command.AddCommand(children...)
	return command
}

func wrongUsage(message string) error { return blame.Input(errors.New(message)) }

func require(command *cobra.Command, flag string) {
	_ = command.MarkFlagRequired(flag) // the flag exists
}

func completeWith(command *cobra.Command, flag string, values ...string) {
	complete := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
	_ = command.RegisterFlagCompletionFunc(flag, complete) // the flag exists
}

func completeExperiment(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return experiments.Names(), cobra.ShellCompDirectiveDefault
}
