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
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/version"
	"github.com/wtgrid/wtgrid/internal/store"
)

// The exit statuses.
const (
	exitFailed      = 1
	exitWrongInput  = 2
	exitInterrupted = 130
)

// inputError is the user's to mend.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func wrongInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// interruption ends a command that a signal has stopped, with advice on going on.
type interruption string

func (i interruption) Error() string { return string(i) }

var (
	errInterrupt  = interruption("interrupted")
	errTerminated = interruption("terminated")
)

// Main runs the command in os.Args, and exits.
func Main() {
	ctx, stop := context.WithCancelCause(context.Background())
	go watchSignals(stop)
	out := newConsole(os.Stdout, os.Stderr)
	started, root := false, newRoot(out)
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		_, simdErr := simd.Choose()
		err := errors.Join(command.ValidateRequiredFlags(), command.ValidateFlagGroups(), simdErr, out.start())
		started = err == nil
		return err
	}
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		os.Exit(0)
	}
	_, isInterruption := errors.AsType[interruption](err)
	switch {
	case !started:
		err = inputError{fmt.Errorf("%w\nSee: %s --help", err, command.CommandPath())}
	case ctx.Err() != nil && !isInterruption:
		err = context.Cause(ctx)
	}
	out.fail(err)
	os.Exit(exitStatus(err))
}

// watchSignals lets the first signal stop the command in good order. A second
// one, or a command that takes too long about it, ends the process.
func watchSignals(stop func(error)) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if <-signals == os.Interrupt {
		stop(errInterrupt)
	} else {
		stop(errTerminated)
	}
	select {
	case <-signals:
	case <-time.After(20 * time.Second):
	}
	os.Exit(exitInterrupted)
}

func exitStatus(err error) int {
	if _, ok := errors.AsType[interruption](err); ok {
		return exitInterrupted
	}
	if _, ok := errors.AsType[inputError](err); ok || status.Code(err) == codes.NotFound || status.Code(err) == codes.InvalidArgument {
		return exitWrongInput
	}
	for _, wrong := range []error{store.ErrUnusable, store.ErrNotFound, analysis.ErrFilter, coordinator.ErrConfig} {
		if errors.Is(err, wrong) {
			return exitWrongInput
		}
	}
	return exitFailed
}

func newRoot(out *console) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use: "wtgrid", Version: version.String(), SilenceErrors: true, SilenceUsage: true,
		Short:   "Compare algorithms for weighted tardiness with sequence-dependent setups, on one machine or many",
		Example: examples("run quick", "report --store quick.db --out report"),
	}
	out.addFlags(root.PersistentFlags())
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Sweeps", []*cobra.Command{initCommand(out), planCommand(out), runCommand(out), statusCommand(out)}},
		{"Results", []*cobra.Command{exportCommand(out), compareCommand(out), reportCommand(out), storeCommand(out)}},
		{"Clusters", []*cobra.Command{workerCommand(out), coordinatorCommand(out), submitCommand(out), cancelCommand(out)}},
		{"Instances and solvers", []*cobra.Command{solveCommand(out), evaluateCommand(out), generateCommand(out), instancesCommand(out), solversCommand(out)}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	root.AddCommand(&cobra.Command{
		Use: "version", Short: "Print the release and the commit", Example: examples("version"), Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := io.WriteString(out.results, "wtgrid "+version.String()+"\n")
			return err
		},
	})
	root.SetFlagErrorFunc(suggestFlag)
	return root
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

// parent is a command that only holds others.
func parent(use, short, example string, children ...*cobra.Command) *cobra.Command {
	var names []string
	for _, child := range children {
		names = append(names, child.Name())
	}
	command := &cobra.Command{Use: use, Short: short, Example: examples(example), RunE: func(command *cobra.Command, given []string) error {
		if len(given) > 0 {
			return inputError{spelling.Unknown("command", given[0], names)}
		}
		return command.Help()
	}}
	command.AddCommand(children...)
	return command
}

func optional(given []string) string { return strings.Join(given, "") }

func completeWith(command *cobra.Command, flag string, values ...string) {
	_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}
