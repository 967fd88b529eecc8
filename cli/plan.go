package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

type planJSON struct {
	Name       string `json:"name"`
	Instances  int    `json:"instances"`
	Algorithms int    `json:"algorithms"`
	Total      int    `json:"total"`
	Done       int    `json:"done"`
	ToDo       int    `json:"to_do"`
	// CPUSeconds is the budget of the tasks to do, of which Untimed have none.
	CPUSeconds float64 `json:"cpu_seconds"`
	Untimed    int     `json:"untimed"`
}

func planCommand(out *console) *cobra.Command {
	var store string
	var asJSON bool
	command := &cobra.Command{
		Use:               "plan EXPERIMENT",
		Short:             "Check an experiment, and count its tasks; runs nothing",
		Example:           examples("plan quick"),
		Args:              arguments(1, 1),
		ValidArgsFunction: completeExperiment,
		RunE: func(command *cobra.Command, given []string) error {
			plan, err := experiment.Load(command.Context(), given[0], out.say)
			if errors.Is(err, experiment.ErrIsTuning) {
				return planTuning(command.Context(), out, given[0], asJSON)
			}
			if err != nil {
				return err
			}
			done, err := countDone(command.Context(), plan.Matrix, cmp.Or(store, client.DefaultStore(plan.Name)))
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(out, newPlanJSON(plan.Matrix, done))
			}
			return table.Write(out.results, table.Plain, planTable(plan.Matrix, done))
		},
	}
	command.Flags().StringVar(&store, "store", "", "the store's `file` (default: the experiment's name and .db)")
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

// countDone takes a store that is yet to be made for an empty one.
func countDone(ctx context.Context, m *matrix.Matrix, store string) ([]int64, error) {
	if _, err := os.Stat(store); errors.Is(err, fs.ErrNotExist) {
		return make([]int64, len(m.Algorithms)), nil
	}
	opened, err := client.Location{Store: store}.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	return opened.CountDone(ctx, m)
}

func newPlanJSON(m *matrix.Matrix, done []int64) planJSON {
	totals := planJSON{Name: m.Name, Instances: len(m.Instances), Algorithms: len(m.Algorithms), Total: m.Size()}
	for a := range m.Algorithms {
		toDo := len(m.Instances)*m.Runs(a) - int(done[a])
		totals.Done += int(done[a])
		totals.ToDo += toDo
		totals.CPUSeconds += float64(toDo) * meanSeconds(m, a)
		if m.TimeBudget(a) == 0 {
			totals.Untimed += toDo
		}
	}
	return totals
}

// meanSeconds returns an algorithm's time budget, averaged over the instances if it grows.
func meanSeconds(m *matrix.Matrix, algorithm int) float64 {
	if len(m.Algorithms[algorithm].BudgetByJobs) == 0 {
		return m.TimeBudget(algorithm).Seconds()
	}
	sum := 0.0
	for instance := range m.Instances {
		sum += wire.Budget(m.AlgorithmOn(instance, algorithm).Budget).Time.Seconds()
	}
	return sum / float64(len(m.Instances))
}

// planTuning checks a tuning, and says how large it is.
func planTuning(ctx context.Context, out *console, path string, asJSON bool) error {
	t, err := experiment.LoadTuning(ctx, path, out.say)
	if err != nil {
		return err
	}
	totals := planJSON{Name: t.Train.Name, Instances: len(t.Train.Instances), Algorithms: 1}
	add := func(runs int, m *matrix.Matrix) {
		totals.Total += runs
		totals.ToDo += runs
		totals.CPUSeconds += float64(runs) * meanSeconds(m, 0)
		if m.TimeBudget(0) == 0 {
			totals.Untimed += runs
		}
	}
	add(t.Runs, t.Train.Matrix)
	if t.Test != nil {
		add(t.Test.Size(), t.Test.Matrix)
	}
	if t.Test != nil && t.Defaults != nil {
		add(t.Test.Size(), t.Test.Matrix)
	}
	if asJSON {
		return printJSON(out, totals)
	}
	const text = "%s: a tuning of %s, with at most %d runs, and %d for the test.\n" +
		"CPU time budgeted from the start: %s.\n"
	parameters := spelling.Count(len(t.Space.Parameters), "parameter")
	_, err = fmt.Fprintf(out.results, text, totals.Name, parameters, t.Runs, totals.Total-t.Runs, totals.budget())
	return err
}

func planTable(m *matrix.Matrix, done []int64) table.Table {
	columns := []table.Column{
		{Name: "algorithm", IsText: true},
		{Name: "budget", IsText: true},
		{Name: "tasks"},
		{Name: "done"},
		{Name: "to_do"},
	}
	var rows [][]table.Cell
	for a, algorithm := range m.Algorithms {
		tasks := int64(len(m.Instances) * m.Runs(a))
		rows = append(rows, []table.Cell{
			table.Text(algorithm.Name),
			table.Text(report.DescribeBudget(algorithm)),
			table.Int(tasks),
			table.Int(done[a]),
			table.Int(tasks - done[a]),
		})
	}
	totals := newPlanJSON(m, done)
	size := spelling.Count(totals.Instances, "instance") + " × " + spelling.Count(totals.Algorithms, "algorithm")
	notes := []string{
		fmt.Sprintf("%s: %d done, %d to do.", spelling.Count(totals.Total, "task"), totals.Done, totals.ToDo),
		"CPU time budgeted for those to do: " + totals.budget() + ".",
	}
	return table.Table{Title: m.Name + ": " + size, Columns: columns, Rows: table.Fixed(rows), Notes: notes}
}

func (p planJSON) budget() string {
	text := fmt.Sprintf("%.0f hours", p.CPUSeconds/3600)
	if p.CPUSeconds < 100*3600 {
		text = time.Duration(p.CPUSeconds * float64(time.Second)).Round(time.Millisecond).String()
	}
	if p.Untimed > 0 {
		text += ", and " + spelling.Count(p.Untimed, "task") + " without a time budget"
	}
	return text
}
