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

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// follow shows an experiment's progress until it ends, and returns the last that it saw.
func follow(ctx context.Context, out *console, remote *client.Remote, name string) (*pb.Progress, error) {
	meter := progressMeter{out: out, started: time.Now(), nextLine: time.Now().Add(2 * time.Second), warned: map[string]bool{}}
	if out.isTerminal() {
		defer out.showBar("")
	}
	var last *pb.Progress
	for wait := time.Duration(0); ; wait = 200 * time.Millisecond {
		status, err := remote.Await(ctx, name, wait)
		if err != nil {
			return last, err
		}
		if last = status.Experiments[0]; wait == 0 {
			meter.doneAtStart = last.Done
		}
		if last.State != pb.State_STATE_RUNNING {
			return last, nil
		}
		meter.show(status)
	}
}

type progressMeter struct {
	out               *console
	started, nextLine time.Time
	doneAtStart       int64
	warned            map[string]bool
}

func (m *progressMeter) show(status *pb.StatusResponse) {
	p, elapsed := status.Experiments[0], time.Since(m.started)
	for _, warning := range status.Warnings {
		// Local workers take a moment to join, during which their tasks seem to lack one.
		if !m.warned[warning] && elapsed > time.Second {
			m.warned[warning] = true
			m.out.warn(warning)
		}
	}
	line := fmt.Sprintf("%d/%d done, %s/s", p.Done, p.Total, table.Digits(float64(p.Done-m.doneAtStart)/elapsed.Seconds(), 3))
	if p.Failed > 0 {
		line += fmt.Sprintf(", %d failed", p.Failed)
	}
	if left := report.TimeLeft(p); left > 0 {
		line += fmt.Sprintf(", %v left", left)
	}
	if line += ", " + count(len(status.Workers), "worker"); m.out.isTerminal() {
		m.out.showBar(m.bar(p, line))
	} else if time.Now().After(m.nextLine) {
		m.out.say(p.Name + ": " + line)
		m.nextLine = time.Now().Add(min(max(elapsed/4, 2*time.Second), time.Minute))
	}
}

func (m *progressMeter) bar(p *pb.Progress, line string) string {
	const percentWidth, widestBar = 10, 30
	columns, _, err := term.GetSize(int(m.out.messages.Fd()))
	if err != nil || columns == 0 {
		columns = 80
	}
	width := min(widestBar, columns-len(line)-percentWidth)
	if width < 5 {
		return line[:min(len(line), columns-1)]
	}
	bar := progressbar.NewOptions64(p.Total, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(width),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetRenderBlankState(true))
	_ = bar.Set64(min(p.Done+p.Failed, p.Total-1)) // it is within the total
	return strings.TrimSpace(bar.String()) + " " + line
}

func count[T int | int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// conclude prints an ended experiment's class table, and returns an error unless every task is done.
func conclude(ctx context.Context, out *console, from client.Client, p *pb.Progress) error {
	if p.State != pb.State_STATE_FINISHED {
		return fmt.Errorf("%s was %s, with %d of %d tasks done", p.Name, report.StateName(p), p.Done, p.Total)
	}
	results, err := load(ctx, from, p.Name, analysis.Filter{})
	if err != nil {
		return err
	}
	shown := report.Tables(results, "classes", table.Plain)[0].WithoutBulk()
	tables := []table.Table{shown}
	if len(results.Classes) > 1 {
		tables[0].Notes = nil
		tables = append(tables, report.Tables(results, "summary", table.Plain)[0].WithoutBulk())
	}
	if err := table.Write(out.results, table.Plain, tables...); err != nil || p.Failed == 0 {
		return err
	}
	return errors.New(count(p.Failed, "task") + " failed; the same command tries them again." + describeFailures(p))
}

// describeFailures gives each different cause once.
func describeFailures(p *pb.Progress) (text string) {
	const mostCauses = 5
	seen := map[string]bool{}
	for _, f := range p.Failures {
		headline, _, _ := strings.Cut(f.GetFailure().GetCause(), "\n")
		if key := f.Algorithm + headline; !seen[key] && len(seen) < mostCauses {
			seen[key] = true
			text += fmt.Sprintf("\n  %s on %s, seed %d: %s", f.Algorithm, f.Instance, f.Seed, strings.ReplaceAll(f.GetFailure().GetCause(), "\n", "\n    "))
		}
	}
	if int64(len(seen)) < p.Failed {
		text += "\nAll are listed by: wtgrid export --table failures"
	}
	return text
}
