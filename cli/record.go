package cli

import (
	"fmt"

	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// tellOfRecord keeps a result that beats a best known value from going unnoticed.
func tellOfRecord(out *console, job solver.Job, result solver.Result) {
	entry, _ := benchmark.Lookup(job.Instance)
	if entry.Set != benchmark.WTSDSLarge || result.Objective >= entry.Value {
		return
	}
	const record = "This beats the best known value of %s, %d. Its line for pkg/benchmark/large/best.csv:\n%s,%d,%s,%s"
	sequence := spellSequence(result.Sequence)
	out.say(fmt.Sprintf(record, entry.Set, entry.Value, entry.Name(), result.Objective, job.Solver, sequence))
}
