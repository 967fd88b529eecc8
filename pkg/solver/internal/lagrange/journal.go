package lagrange

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/journal"
)

// startJournal leaves none if a job can take no tick, which a certificate's graph does not allow.
func (r *Relaxation) startJournal() {
	for from := range r.n + 1 {
		for to, ticks := range r.Durations(from)[:r.n] {
			if ticks == 0 && to != from {
				return
			}
		}
	}
	grid := journal.Line("grid", append([]int64{r.tick}, r.offsets[:r.n]...)...)
	r.Journal = journal.New(r.problem.Heading() + grid + journal.Line("scale", r.up, r.down))
}

// twinsOf returns those that rule C3 applies to. A certificate has that rule only for true times.
func (r *Relaxation) twinsOf(job int) []int {
	if r.Journal != nil && r.Rounded() {
		return nil
	}
	return r.problem.TwinsOf(job)
}

// pricesLine spells those of the last survey, if there is a journal.
func (r *Relaxation) pricesLine() string {
	if r.Journal == nil {
		return ""
	}
	return journal.Line("prices", r.prices.OfJob[:r.n]...)
}

// noteMemory notes what has been added to an earlier one.
func (r *Relaxation) noteMemory(earlier memory) {
	if r.Journal == nil {
		return
	}
	now := r.places.memory
	inOrder := func(a, b pair) int { return cmp.Or(a.from-b.from, a.to-b.to) }
	var lines strings.Builder
	for _, step := range slices.SortedFunc(maps.Keys(now), inOrder) {
		if len(now[step]) > len(earlier[step]) {
			lines.WriteString(journal.Line("remember", append([]int{step.from, step.to}, now[step]...)...))
		}
	}
	r.Journal.Memory(lines.String())
}
