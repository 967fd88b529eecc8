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

func (f *instanceFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.options.Setups, "setups", "", "a second CSV or XLSX `file` that holds the setups")
	flags.StringVar(&f.options.Unit, "unit", "", "the unit of a table's times: s, min, h or d")
	flags.StringVar(&f.options.Start, "start", "",
		`time 0, for due dates that are calendar dates, as in "2026-01-05 08:00"`)
	flags.StringVar(&f.options.Decimal, "decimal", "", "a table's decimal mark, . or ,")
	flags.StringVar(&f.options.Encoding, "encoding", "",
		"the code page of a file that is not Unicode, as in windows-1251")
	flags.IntVar(&f.options.Jobs, "jobs", 0, "jobs per instance in an OR-Library file")
	flags.IntVar(&f.index, "index", 0, "which of a file's instances, from 1")
}

func (f *instanceFlags) reader(out *console) input.Reader {
	options := f.options
	options.Warn = out.warn
	return input.Reader{Options: options, Index: f.index, Notify: out.say}
}
