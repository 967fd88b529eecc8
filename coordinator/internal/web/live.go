package web

import (
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/page"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const rowsShown = 300

type livePage struct {
	Config
	mu     sync.Mutex
	cached map[string]cachedResults
}

type cachedResults struct {
	tables      []page.Table
	done, total int64
	freshUntil  time.Time
}

func (l *livePage) serve(w http.ResponseWriter, r *http.Request) {
	status := l.Status()
	live := page.Live{Warnings: status.Warnings, Tables: report.TableNames, Formats: []string{"md", "latex", "xlsx"}}
	var selected *pb.Progress
	for _, p := range status.Experiments {
		live.Experiments = append(live.Experiments, page.Experiment{
			Name: p.Name, State: report.StateName(p), Left: report.TimeLeft(p),
			Total: p.Total, Done: p.Done, Running: p.Running, Pending: p.Pending, Failed: p.Failed,
		})
		if selected == nil || selected.Name != r.FormValue("name") {
			selected = p
		}
	}
	live.Workers = shown(report.Workers(status))
	if selected != nil {
		var err error
		live.Selected, live.Failures = selected.Name, shown(report.Failures(selected))
		if live.Results, err = l.results(selected); err != nil {
			fail(w, err)
			return
		}
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_ = live.Write(w, r.URL.Path == "/") // only the client's leaving can fail it
}

func shown(t table.Table) []page.Table {
	// These tables' rows are in memory, so reading them cannot fail.
	if view, _ := page.NewTable(t, rowsShown); len(view.Rows) > 0 {
		return []page.Table{view}
	}
	return nil
}

// results reads the whole experiment, so it spends at most a tenth of the time doing so, however many are watching.
func (l *livePage) results(p *pb.Progress) ([]page.Table, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	started := time.Now()
	if old, ok := l.cached[p.Name]; ok && (old.done == p.Done && old.total == p.Total && p.State == pb.State_STATE_RUNNING || started.Before(old.freshUntil)) {
		return old.tables, nil
	}
	results, err := l.load(p.Name)
	if err != nil {
		return nil, err
	}
	summary, classes := report.Tables(results, "summary", table.Plain)[0], report.Tables(results, "classes", table.Plain)[0]
	summary.Title, summary.Notes, classes.Title = "summary of "+p.Name, nil, "results by class"
	fresh := cachedResults{tables: slices.Concat(shown(summary), shown(classes)), done: p.Done, total: p.Total}
	if fresh.freshUntil = started.Add(10 * time.Since(started)); l.cached == nil {
		l.cached = map[string]cachedResults{}
	}
	l.cached[p.Name] = fresh
	return fresh.tables, nil
}
