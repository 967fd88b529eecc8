package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func TestSolveTellsOnlyOfAValueBelowTheBestKnown(t *testing.T) {
	entry := benchmark.WTSDSLarge.Entries()[0]
	job := solver.Job{Instance: Must(benchmark.Cache{}.Read(entry))(t), Solver: "mine"}
	told := func(objective int64) string {
		messages := Must(os.Create(filepath.Join(t.TempDir(), "messages")))(t)
		out := newConsole(io.Discard, messages)
		out.logFormat, out.level = "text", "info"
		Check(t, out.start())
		tellOfRecord(out, job, solver.Result{Objective: objective, Sequence: []int{2, 0, 1}})
		Check(t, messages.Close())
		return string(Must(os.ReadFile(messages.Name()))(t))
	}
	Equal(t, "of a tie", told(entry.Value), "")
	Contains(t, told(entry.Value-1), fmt.Sprintf("\n%s,%d,mine,2 0 1\n", entry.Name(), entry.Value-1))
}
