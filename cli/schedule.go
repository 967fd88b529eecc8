package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/figure"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func inUnits(in *problem.Instance, objective int64) decimal.Number {
	return decimal.Number{Units: objective, Places: in.ObjectiveDecimals()}
}

// schedule is a plan to be shown, with what its command has to say about it.
type schedule struct {
	name      string
	plan      *plan.Plan
	summary   string
	printJSON func() error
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

// check returns the table's format. It comes before a search, so that a mistyped flag wastes none.
func (f *scheduleFlags) check(inputs []string, otherOutputs ...string) (table.Format, error) {
	extension := strings.ToLower(filepath.Ext(f.gantt))
	if f.gantt != "" && extension != ".svg" && extension != ".pdf" {
		return "", wrongUsage("--gantt needs a file that ends in .svg or .pdf")
	}
	if err := checkOutputs(inputs, append(otherOutputs, f.path, f.gantt)...); err != nil {
		return "", err
	}
	return f.choose()
}

// show prints a schedule, and writes each file that was asked for even if another fails.
func (f *scheduleFlags) show(out *console, format table.Format, s schedule) error {
	totals := s.plan.Summary()
	s.summary += "\nplan       " + totals
	steps := report.Schedule(s.plan)
	errs := []error{f.print(out, format, s, steps)}
	if f.path != "" {
		steps.Notes = []string{totals}
		errs = append(errs, out.deliverTable(f.path, format, steps))
	}
	if f.gantt != "" {
		errs = append(errs, f.drawGantt(s))
	}
	return errors.Join(errs...)
}

func (f *scheduleFlags) print(out *console, format table.Format, s schedule, steps table.Table) error {
	if f.asJSON {
		return s.printJSON()
	}
	if f.path != "" {
		_, err := fmt.Fprintln(out.results, printable(s.summary))
		return err
	}
	if format == table.Plain {
		fmt.Fprint(out.results, printable(s.summary), "\n\n")
		steps = steps.WithoutBulk()
	} else {
		out.say(s.plan.Summary())
	}
	return out.deliverTable("", format, steps)
}

func (f *scheduleFlags) drawGantt(s schedule) error {
	objective := inUnits(s.plan.Instance, s.plan.Totals().Cost)
	title := fmt.Sprintf("%s: weighted tardiness %s", filepath.Base(s.name), objective)
	chart := figure.Gantt(s.plan, title)
	if strings.EqualFold(filepath.Ext(f.gantt), ".pdf") {
		return atomicfile.Write(f.gantt, 0o644, chart.WritePDF)
	}
	return atomicfile.Write(f.gantt, 0o644, chart.WriteSVG)
}
