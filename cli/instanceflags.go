package cli

import (
	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// instanceFlags settle what an instance's file leaves open.
type instanceFlags struct {
	options format.Options
	index   int
	// details are those of the last instance that was read.
	details format.Details
}

// optionFlag is a reading option as a flag.
type optionFlag struct {
	input.Option
	into *format.Options
}

func (f optionFlag) Set(value string) error { return f.Option.Set(f.into, value) }
func (optionFlag) String() string           { return "" }
func (optionFlag) Type() string             { return "string" }

func (f *instanceFlags) add(command *cobra.Command) {
	flags := command.Flags()
	for _, option := range input.Options {
		flags.Var(optionFlag{Option: option, into: &f.options}, option.Name, option.Usage)
	}
	flags.IntVar(&f.index, "index", 0, "which of a file's instances, from 1")
}

// files returns those that an instance may be read from.
func (f *instanceFlags) files(name string) []string { return []string{name, f.options.Setups} }

func (f *instanceFlags) reader(out *console) input.Reader {
	options := f.options
	options.Warn = out.warn
	summarise := input.Summaries(out.say)
	options.Found = func(details format.Details) {
		f.details = details
		summarise(details)
	}
	return input.Reader{Options: options, Index: f.index, Notify: out.say}
}

// planOf lays out a sequence of the last instance that was read.
func (f *instanceFlags) planOf(out *console, in *problem.Instance, sequence []int) (*plan.Plan, error) {
	p, err := plan.New(in, sequence, f.options, f.details)
	if err == nil && f.options.Start != "" && p.Calendar == nil {
		out.warn("nothing names the unit of the times, so the schedule has no dates; give --unit s, min, h or d")
	}
	return p, blame.Input(err)
}
