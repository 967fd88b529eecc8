package cli

import (
	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/pkg/format"
)

// instanceFlags settle what an instance's file leaves open.
type instanceFlags struct {
	options format.Options
	index   int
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

func (f *instanceFlags) reader(out *console) input.Reader {
	options := f.options
	options.Warn = out.warn
	options.Found = input.Summaries(out.say)
	return input.Reader{Options: options, Index: f.index, Notify: out.say}
}
