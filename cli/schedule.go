package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/figure"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func inUnits(in *problem.Instance, objective int64) decimal.Number {
	return decimal.Number{Units: objective, Places: in.ObjectiveDecimals()}
}

// scheduleFlags say how a schedule is shown.
type scheduleFlags struct {
	outputFlags
	asJSON bool
	gantt  string
}

func (f *scheduleFlags) add(command *cobra.Command) {
	f.outputFlags.add(command.Flags())
	command.Flags().BoolVar(&f.asJSON, "json", false, "print JSON")
	command.Flags().StringVar(&f.gantt, "gantt", "", "draw the schedule in this .svg or .pdf `file`")
}

// check comes before a search, so that a mistyped flag wastes none.
func (f *scheduleFlags) check(input string) error {
	if extension := strings.ToLower(filepath.Ext(f.gantt)); f.gantt != "" && extension != ".svg" && extension != ".pdf" {
		return inputError{errors.New("--gantt needs a file that ends in .svg or .pdf")}
	}
	if source, err := os.Stat(input); err == nil {
		if target, err := os.Stat(f.path); err == nil && os.SameFile(source, target) {
			return inputError{errors.New(f.path + " is the instance itself; choose another file")}
		}
	}
	_, err := f.choose()
	return err
}

// show prints a summary, as JSON or above the schedule, and writes the files that were asked for.
func (f *scheduleFlags) show(out *console, name string, in *problem.Instance, sequence []int, summary string, printAsJSON func() error) error {
	format, _ := f.choose() // check has seen to it
	schedule := report.Schedule(in, sequence)
	var err error
	switch {
	case f.asJSON:
		err = printAsJSON()
	case f.path != "":
		_, err = fmt.Fprintln(out.results, printable(summary))
	case format == table.Plain:
		fmt.Fprint(out.results, printable(summary), "\n\n")
		fallthrough
	default:
		err = out.deliverTables("", format, schedule)
	}
	if f.path != "" {
		err = errors.Join(err, out.deliverTables(f.path, format, schedule))
	}
	if f.gantt == "" {
		return err
	}
	chart := figure.Gantt(in, sequence, fmt.Sprintf("%s: weighted tardiness %s", filepath.Base(name), inUnits(in, in.Evaluate(sequence))))
	write := chart.WriteSVG
	if strings.EqualFold(filepath.Ext(f.gantt), ".pdf") {
		write = chart.WritePDF
	}
	return errors.Join(err, atomicfile.Write(f.gantt, 0o644, write))
}
