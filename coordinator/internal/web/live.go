package web

import (
	"net/http"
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
	mu sync.Mutex
	// cache is by experiment.
	cache map[string]resultTables
}

// resultTables show an experiment when done of its total tasks had a result.
type resultTables struct {
	tables      []page.Table
	done, total int64
	keepUntil   time.Time
}

func (r resultTables) usableFor(p *pb.Progress, now time.Time) bool {
	unchanged := r.done == p.Done && r.total == p.Total && p.State == pb.State_STATE_RUNNING
	return unchanged || now.Before(r.keepUntil)
}

// serve writes the whole page, or for /state only the part that changes.
func (l *livePage) serve(w http.ResponseWriter, r *http.Request) {
	status := l.Status()
	live := page.Live{
		Warnings: status.Warnings,
		Workers:  pageTables(report.Workers(status)),
		Tables:   report.TableNames,
		Formats:  []string{"md", "latex", "xlsx"},
	}
	for _, p := range status.Experiments {
		live.Experiments = append(live.Experiments, pageExperiment(p))
	}

	if selected := selectExperiment(status.Experiments, r.FormValue("name")); selected != nil {
		results, err := l.results(selected)
		if err != nil {
			serveError(w, err)
			return
		}
		live.Selected = selected.Name
		live.Failures = pageTables(report.Failures(selected))
		live.Results = results
	}

	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	wholePage := r.URL.Path == "/"
	_ = live.Write(w, wholePage) // only the client's leaving can fail it
}

// selectExperiment returns the experiment of some name, or else the newest, or nil if there is none.
func selectExperiment(experiments []*pb.Progress, name string) *pb.Progress {
	if len(experiments) == 0 {
		return nil
	}
	for _, p := range experiments {
		if p.Name == name {
			return p
		}
	}
	return experiments[len(experiments)-1]
}

func pageExperiment(p *pb.Progress) page.Experiment {
	return page.Experiment{
		Name:    p.Name,
		State:   report.StateName(p),
		Left:    report.TimeLeft(p),
		Total:   p.Total,
		Done:    p.Done,
		Running: p.Running,
		Pending: p.Pending,
		Failed:  p.Failed,
	}
}

// pageTables leaves out the tables that have no rows.
func pageTables(tables ...table.Table) (views []page.Table) {
	for _, t := range tables {
		view, _ := page.NewTable(t, rowsShown) // these tables' rows are in memory, so reading them cannot fail
		if len(view.Rows) > 0 {
			views = append(views, view)
		}
	}
	return views
}

// results reads the whole experiment, so it spends at most a tenth of the time doing so, however many are watching.
func (l *livePage) results(p *pb.Progress) ([]page.Table, error) {
	l.mu.Lock()
	defer l.mu.Unlock()

	started := time.Now()
	if cached, ok := l.cache[p.Name]; ok && cached.usableFor(p, started) {
		return cached.tables, nil
	}

	results, err := l.loadResults(p.Name)
	if err != nil {
		return nil, err
	}
	summary := report.Tables(results, "summary", table.Plain)[0]
	summary.Title = "summary of " + p.Name
	summary.Notes = nil
	classes := report.Tables(results, "classes", table.Plain)[0]
	classes.Title = "results by class"
	tables := pageTables(summary, classes)

	l.cache[p.Name] = resultTables{
		tables:    tables,
		done:      p.Done,
		total:     p.Total,
		keepUntil: started.Add(10 * time.Since(started)),
	}
	return tables, nil
}
