package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

func statusCommand(out *console) *cobra.Command {
	var at locationFlags
	var asJSON bool
	command := &cobra.Command{
		Use:     "status [NAME]",
		Short:   "Show tasks, workers and the time left",
		Example: examples("status --store quick.db", "status --coordinator 127.0.0.1:7400 --json"),
		Args:    arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			opened, err := at.connect(command.Context(), optional(given))
			if err != nil {
				return err
			}
			defer opened.Close()
			status, err := opened.Status(command.Context(), optional(given))
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(out, newStatusJSON(status))
			}
			return printStatus(out, status)
		},
	}
	at.add(command)
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func printStatus(out *console, status *pb.StatusResponse) error {
	tables := []table.Table{experimentsTable(status.Experiments)}
	if len(status.Workers) > 0 {
		workers := report.Workers(status)
		workers.Title = ""
		workers.Columns[0].Name = "worker"
		tables = append(tables, workers)
	}
	if err := table.Write(out.results, table.Plain, tables...); err != nil {
		return err
	}

	var remarks []string
	for _, p := range status.Experiments {
		if p.Failed > 0 {
			remarks = append(remarks, "Failed tasks of "+p.Name+":"+report.FailureCauses(p))
		}
	}
	for _, warning := range status.Warnings {
		remarks = append(remarks, "warning: "+warning)
	}
	if remarks == nil {
		return nil
	}
	_, err := fmt.Fprintf(out.results, "\n%s\n", printable(strings.Join(remarks, "\n")))
	return err
}

func experimentsTable(experiments []*pb.Progress) table.Table {
	columns := []table.Column{
		{Name: "experiment", IsText: true},
		{Name: "state", IsText: true},
		{Name: "total"},
		{Name: "done"},
		{Name: "running"},
		{Name: "pending"},
		{Name: "failed"},
		{Name: "time_left"},
	}
	var rows [][]table.Cell
	for _, p := range experiments {
		var left table.Cell
		if report.TimeLeft(p) > 0 {
			left = table.Text(report.TimeLeft(p).String())
		}
		rows = append(rows, []table.Cell{
			table.Text(p.Name),
			table.Text(report.StateName(p)),
			table.Int(p.Total),
			table.Int(p.Done),
			table.Int(p.Running),
			table.Int(p.Pending),
			table.Int(p.Failed),
			left,
		})
	}
	return table.Table{Columns: columns, Rows: table.Fixed(rows)}
}
