package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// statusJSON has the sums over its experiments at the top.
type statusJSON struct {
	progressJSON
	Experiments []progressJSON `json:"experiments"`
	Workers     []workerJSON   `json:"workers"`
	Warnings    []string       `json:"warnings"`
}

type progressJSON struct {
	Name        string        `json:"name,omitempty"`
	State       string        `json:"state,omitempty"`
	Total       int64         `json:"total"`
	Done        int64         `json:"done"`
	Running     int64         `json:"running"`
	Pending     int64         `json:"pending"`
	Failed      int64         `json:"failed"`
	SecondsLeft *float64      `json:"seconds_left"`
	Failures    []failureJSON `json:"failures,omitempty"`
}

type failureJSON struct {
	Instance  string `json:"instance"`
	Algorithm string `json:"algorithm"`
	Seed      uint64 `json:"seed"`
	Worker    string `json:"worker"`
	Cause     string `json:"cause"`
}

type workerJSON struct {
	Name    string `json:"name"`
	Slots   int32  `json:"slots"`
	Held    int32  `json:"held"`
	Done    int64  `json:"done"`
	Refused int32  `json:"refused"`
	CPU     string `json:"cpu"`
	SIMD    string `json:"simd"`
	Version string `json:"version"`
}

func statusCommand(out *console) *cobra.Command {
	var source sourceFlags
	var asJSON bool
	command := &cobra.Command{
		Use: "status [NAME]", Short: "Show tasks, workers and the time left",
		Example: examples("status --store quick.db", "status --coordinator 127.0.0.1:7400 --json"), Args: arguments(0, 1),
		RunE: func(command *cobra.Command, given []string) error {
			opened, err := source.open(command.Context(), optional(given))
			if err != nil {
				return err
			}
			defer opened.Close()
			status, err := opened.Status(command.Context(), optional(given))
			switch {
			case err != nil:
				return err
			case asJSON:
				return printJSON(out, toStatusJSON(status))
			}
			return printStatus(out, status)
		},
	}
	source.add(command)
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func toStatusJSON(status *pb.StatusResponse) statusJSON {
	s := statusJSON{Experiments: []progressJSON{}, Workers: []workerJSON{}, Warnings: append([]string{}, status.Warnings...)}
	for _, p := range status.Experiments {
		one := progressJSON{p.Name, report.StateName(p), p.Total, p.Done, p.Running, p.Pending, p.Failed, p.SecondsLeft, nil}
		for _, f := range p.Failures {
			one.Failures = append(one.Failures, failureJSON{f.Instance, f.Algorithm, f.Seed, f.GetFailure().GetWorker(), f.GetFailure().GetCause()})
		}
		s.Experiments = append(s.Experiments, one)
		s.Total, s.Done, s.Running, s.Pending, s.Failed = s.Total+p.Total, s.Done+p.Done, s.Running+p.Running, s.Pending+p.Pending, s.Failed+p.Failed
		if p.SecondsLeft != nil && (s.SecondsLeft == nil || *p.SecondsLeft > *s.SecondsLeft) {
			s.SecondsLeft = p.SecondsLeft
		}
	}
	if len(s.Experiments) == 1 {
		s.progressJSON = s.Experiments[0]
	}
	for _, w := range status.Workers {
		m := w.GetMachine()
		s.Workers = append(s.Workers, workerJSON{m.GetName(), w.Slots, w.Held, w.Done, w.Refused, m.GetCpu(), m.GetSimd(), m.GetVersion()})
	}
	return s
}

func printStatus(out *console, status *pb.StatusResponse) error {
	var rows [][]table.Cell
	var remarks []string
	for _, p := range status.Experiments {
		var left table.Cell
		if report.TimeLeft(p) > 0 {
			left = table.Text(report.TimeLeft(p).String())
		}
		rows = append(rows, []table.Cell{
			table.Text(p.Name), table.Text(report.StateName(p)),
			table.Int(p.Total), table.Int(p.Done), table.Int(p.Running), table.Int(p.Pending), table.Int(p.Failed), left,
		})
		if p.Failed > 0 {
			remarks = append(remarks, "Failed tasks of "+p.Name+":"+describeFailures(p))
		}
	}
	tables := []table.Table{{Columns: table.Columns("$experiment $state total done running pending failed time_left"), Rows: table.Fixed(rows)}}
	if len(status.Workers) > 0 {
		workers := report.Workers(status)
		workers.Title, workers.Columns[0].Name = "", "worker"
		tables = append(tables, workers)
	}
	for _, warning := range status.Warnings {
		remarks = append(remarks, "warning: "+warning)
	}
	err := table.Write(out.results, table.Plain, tables...)
	if err == nil && remarks != nil {
		_, err = fmt.Fprintf(out.results, "\n%s\n", printable(strings.Join(remarks, "\n")))
	}
	return err
}
