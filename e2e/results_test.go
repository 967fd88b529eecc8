//go:build unix

package e2e

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// status is part of what "wtgrid status --json" prints.
type status struct {
	Total, Done, Running, Pending int
	Workers                       []workerStatus
}

type workerStatus struct{ Name string }

func (p *place) status() status {
	p.Helper()
	var s status
	Check(p, json.Unmarshal([]byte(p.wtgrid("status --json")), &s))
	return s
}

func (p *place) awaitDone(tasks int) {
	p.Helper()
	Eventually(p, fmt.Sprint(tasks, " results"), func() bool { return p.status().Done >= tasks })
}

// csvColumns returns some columns of CSV text, or all: for each row, its cells joined by commas.
func csvColumns(t testing.TB, text string, columns ...string) []string {
	t.Helper()
	records := Must(csv.NewReader(strings.NewReader(text)).ReadAll())(t)
	header, rows := records[0], records[1:]
	if columns == nil {
		columns = header
	}

	var lines []string
	for _, row := range rows {
		var cells []string
		for _, column := range columns {
			at := slices.Index(header, column)
			if at < 0 {
				t.Fatalf("there is no column %q in %v", column, header)
			}
			cells = append(cells, row[at])
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return lines
}

// table exports a table, and returns its csvColumns.
func (p *place) table(name string, columns ...string) []string {
	p.Helper()
	return csvColumns(p, p.wtgrid("export --format csv --table "+name), columns...)
}

// outcomes is the runs table but for times and workers, and so the same however a sweep went.
func (p *place) outcomes() string {
	p.Helper()
	rows := p.table("runs",
		"instance", "tau", "r", "eta", "algorithm", "seed",
		"objective", "reference", "bound", "optimal", "iterations", "evaluations", "sequence")
	return strings.Join(rows, "\n")
}

// committedRuns has a row for each result, which would differ if its task ran again.
func (p *place) committedRuns() []string {
	p.Helper()
	return p.table("runs", "instance", "algorithm", "seed", "cpu_seconds", "worker")
}

// expectKept checks that rows which committedRuns once gave are still there.
func (p *place) expectKept(earlier []string) {
	p.Helper()
	final := p.committedRuns()
	slices.Sort(final)
	for _, row := range earlier {
		if _, kept := slices.BinarySearch(final, row); !kept {
			p.Fatalf("a committed result was lost or replaced: %s", row)
		}
	}
}
