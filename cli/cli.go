// Package cli is wtgrid's whole command line. To add a solver of your own,
// register it and call Main:
//
//	func main() {
//		solver.Register(solver.Definition{Name: "mine", Solver: solver.Func(solve)})
//		cli.Main()
//	}
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/client"
)

// The exit statuses.
const (
	exitFailed      = 1
	exitWrongInput  = 2
	exitInterrupted = 130
)

// Main runs the command in os.Args, and exits.
func Main() {
	fitAddressSpace()
	ctx, stop := context.WithCancelCause(context.Background())
	go watchSignals(stop)
	out := newConsole(os.Stdout, os.Stderr)
	if err := execute(ctx, out); err != nil {
		out.fail(err)
		os.Exit(exitStatus(err))
	}
	os.Exit(0)
}

func execute(ctx context.Context, out *console) error {
	root := newRoot(out)
	usageIsRight := false
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		_, simdErr := simd.Choose()
		err := errors.Join(command.ValidateRequiredFlags(), command.ValidateFlagGroups(), simdErr, out.start())
		usageIsRight = err == nil
		return err
	}
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return nil
	case !usageIsRight:
		return blame.Input(fmt.Errorf("%w\nSee: %s --help", err, command.CommandPath()))
	case ctx.Err() != nil && !isInterruption(err):
		return context.Cause(ctx)
	}
	return err
}

func exitStatus(err error) int {
	switch {
	case isInterruption(err):
		return exitInterrupted
	case client.IsWrongInput(err):
		return exitWrongInput
	}
	return exitFailed
}

const purpose = "Compare algorithms for weighted tardiness with sequence-dependent setups, on one machine or many"

func newRoot(out *console) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:           "wtgrid",
		Short:         purpose,
		Example:       examples("run quick", "report --store quick.db --out report"),
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	out.addFlags(root.PersistentFlags())
	root.SetFlagErrorFunc(suggestFlag)

	addGroup := func(title string, constructors ...func(*console) *cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, newCommand := range constructors {
			command := newCommand(out)
			command.GroupID = title
			root.AddCommand(command)
		}
	}
	addGroup("Sweeps", initCommand, planCommand, runCommand, tuneCommand, statusCommand)
	addGroup("Results", exportCommand, compareCommand, reportCommand, storeCommand)
	addGroup("Clusters", workerCommand, coordinatorCommand, submitCommand, cancelCommand)
	addGroup("Instances and solvers", solveCommand, verifyCommand, evaluateCommand,
		generateCommand, instancesCommand, solversCommand)
	root.AddCommand(versionCommand(out))
	return root
}

func versionCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the release and the commit",
		Example: examples("version"),
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := io.WriteString(out.results, "wtgrid "+version.String()+"\n")
			return err
		},
	}
}

func suggestFlag(command *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return spelling.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
}
