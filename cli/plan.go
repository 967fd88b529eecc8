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

	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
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
		Use: "plan EXPERIMENT", Short: "Check an experiment, and count its tasks; runs nothing",
		Example: examples("plan quick"), Args: arguments(1, 1), ValidArgsFunction: completeExperiment,
		RunE: func(command *cobra.Command, given []string) error {
			plan, err := loadPlan(command.Context(), out, given[0])
			if err != nil {
				return err
			}
			done, err := countDone(command.Context(), plan.Matrix, cmp.Or(store, storeFor(plan.Name)))
			if err != nil {
				return err
			}
			totals, byAlgorithm := tally(plan.Matrix, done)
			if asJSON {
				return printJSON(out, totals)
			}
			return table.Write(out.results, table.Plain, byAlgorithm)
		},
	}
	command.Flags().StringVar(&store, "store", "", "the store's `file` (default: the experiment's name and .db)")
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

// countDone returns how many of each algorithm's tasks have a result.
func countDone(ctx context.Context, m *matrix.Matrix, path string) ([]int, error) {
	done := make([]int, len(m.Algorithms))
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return done, nil
	}
	opened, err := client.OpenStore(ctx, path)
	if err != nil {
		return nil, err
	}
	local, release, err := readable(ctx, opened)
	if err != nil {
		return nil, err
	}
	defer release()
	_, err = local.Progress(m, func(index int) { done[m.Task(index).Algorithm]++ })
	return done, err
}

func tally(m *matrix.Matrix, done []int) (planJSON, table.Table) {
	totals := planJSON{Name: m.Name, Instances: len(m.Instances), Algorithms: len(m.Algorithms), Total: m.Size()}
	var rows [][]table.Cell
	for a, algorithm := range m.Algorithms {
		tasks := len(m.Instances) * m.Runs(a)
		toDo := tasks - done[a]
		totals.Done, totals.ToDo, totals.CPUSeconds = totals.Done+done[a], totals.ToDo+toDo, totals.CPUSeconds+float64(toDo)*m.TimeBudget(a).Seconds()
		if m.TimeBudget(a) == 0 {
			totals.Untimed += toDo
		}
		rows = append(rows, []table.Cell{
			table.Text(algorithm.Name), table.Text(wire.Budget(algorithm.Budget).String()), table.Int(tasks), table.Int(done[a]), table.Int(toDo),
		})
	}
	budget := fmt.Sprintf("%.0f hours", totals.CPUSeconds/3600)
	if totals.CPUSeconds < 100*3600 {
		budget = time.Duration(totals.CPUSeconds * float64(time.Second)).Round(time.Millisecond).String()
	}
	if totals.Untimed > 0 {
		budget += ", and " + count(totals.Untimed, "task") + " without a time budget"
	}
	return totals, table.Table{
		Title:   fmt.Sprintf("%s: %s × %s", m.Name, count(totals.Instances, "instance"), count(totals.Algorithms, "algorithm")),
		Columns: table.Columns("$algorithm $budget tasks done to_do"), Rows: table.Fixed(rows),
		Notes: []string{fmt.Sprintf("%s: %d done, %d to do.", count(totals.Total, "task"), totals.Done, totals.ToDo), "CPU time budgeted for those to do: " + budget + "."},
	}
}
