package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/sweep"
)

// progressMeter shows a bar on a terminal, and elsewhere a line now and then.
type progressMeter struct {
	out               *console
	name              string
	started, nextLine time.Time
	doneAtStart       int
	warned            map[string]bool
}

const shortestLinePause = 2 * time.Second

func newProgressMeter(out *console) *progressMeter {
	return &progressMeter{out: out, warned: map[string]bool{}}
}

func (m *progressMeter) show(p sweep.Progress) {
	if p.Name != m.name { // a tuning goes on to its test
		m.name = p.Name
		m.started = time.Now()
		m.nextLine = m.started.Add(shortestLinePause)
		m.doneAtStart = p.Done
	}
	if p.State != sweep.Running {
		return
	}
	for _, warning := range p.Warnings {
		if !m.warned[warning] {
			m.warned[warning] = true
			m.out.warn(warning)
		}
	}

	elapsed := time.Since(m.started)
	line := m.describe(p, elapsed)
	if m.out.isTerminal() {
		m.out.showBar(m.bar(p, line))
	} else if time.Now().After(m.nextLine) {
		m.out.say(p.Name + ": " + line)
		m.nextLine = time.Now().Add(min(max(elapsed/4, shortestLinePause), time.Minute))
	}
}

func (m *progressMeter) describe(p sweep.Progress, elapsed time.Duration) string {
	rate := float64(p.Done-m.doneAtStart) / elapsed.Seconds()
	line := fmt.Sprintf("%d/%d done, %s/s", p.Done, p.Total, table.Digits(rate, 3))
	if p.Failed > 0 {
		line += fmt.Sprintf(", %d failed", p.Failed)
	}
	if p.Left > 0 {
		line += fmt.Sprintf(", %v left", p.Left)
	}
	return line + ", " + spelling.Count(p.Workers, "worker")
}

func (m *progressMeter) bar(p sweep.Progress, line string) string {
	const percentWidth, narrowestBar, widestBar = 10, 5, 30
	columns, _, err := term.GetSize(int(m.out.messages.Fd()))
	if err != nil || columns == 0 {
		columns = 80
	}
	width := min(widestBar, columns-len(line)-percentWidth)
	if width < narrowestBar {
		return line[:min(len(line), columns-1)]
	}
	bar := progressbar.NewOptions(p.Total,
		progressbar.OptionSetWriter(io.Discard),
		progressbar.OptionSetWidth(width),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionSetRenderBlankState(true),
	)
	_ = bar.Set(min(p.Done+p.Failed, p.Total-1)) // it is within the total
	return strings.TrimSpace(bar.String()) + " " + line
}

func (m *progressMeter) clear() {
	if m.out.isTerminal() {
		m.out.showBar("")
	}
}

// hasResults reports whether a sweep that ended with err has gone through all its tasks.
func hasResults(err error) bool { return err == nil || errors.Is(err, sweep.ErrTasksFailed) }

func printClassTable(ctx context.Context, out *console, from sweep.Location, name string) error {
	results, err := sweep.Open(ctx, from, sweep.Selection{Experiment: name})
	if err != nil {
		return err
	}
	defer results.Close()
	_, err = fmt.Fprint(out.results, results)
	return errors.Join(err, results.Check())
}
