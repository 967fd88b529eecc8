package exact

import (
	"github.com/wtgrid/wtgrid/pkg/solver/internal/assignment"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// ending is the last jobs of a path. When the first of them completes is not yet known,
// so it holds its cost for each cell of the times that could still beat the goal.
type ending struct {
	// Solution gives each job that is not placed, and the first, a predecessor.
	assignment.Solution
	first  int
	placed jobset.Set
	// prices sums those of the jobs not placed.
	prices lagrange.Value
	// There are count cells from earliest. costs holds the cost at the start of each, and of one more.
	earliest, count int32
	costs           []int64
	// children are those not yet tried, the most promising last.
	children []candidate
}

// cells are a tick apart. If all durations are whole ticks their width is 0, and else they leave no gaps.
type cells struct{ step, width int32 }

func (c cells) start(e *ending, cell int32) int32 { return e.earliest + cell*c.step }

func (c cells) end(e *ending, cell int32) int32 { return c.start(e, cell) + c.width }

// of returns the cell that holds a time, or -1 if that is before the first.
func (c cells) of(e *ending, time int32) int32 {
	if time < e.earliest {
		return -1
	}
	return (time - e.earliest) / c.step
}

// exhausted records an ending that led to nothing below the goal between two times, and its costs then.
type exhausted struct {
	placed                   jobset.Set
	earliestCost, latestCost int64
	earliest, latest         int32
	first                    int32
}

const exhaustedBytes = 48

func (c cells) record(e *ending) exhausted {
	last := e.count - 1
	if c.width > 0 {
		last++
	}
	return exhausted{
		placed:       e.placed,
		first:        int32(e.first),
		earliest:     e.earliest,
		earliestCost: e.costs[0],
		latest:       c.start(e, last),
		latestCost:   e.costs[last],
	}
}

// covers is rule D2: it reports whether a recorded ending was at no time dearer than e. Its
// cost is convex in time, so it lay on or below the line between its two ends.
func (c cells) covers(x *exhausted, e *ending) bool {
	if x.placed != e.placed || int(x.first) != e.first {
		return false
	}
	// With widths, a record's latest is just past its last cell.
	if e.earliest < x.earliest || c.end(e, e.count-1)+min(1, c.width) > x.latest {
		return false
	}
	span := int64(max(1, x.latest-x.earliest))
	slope := (x.latestCost - x.earliestCost + span - 1) / span
	for cell := range e.count {
		if e.costs[cell] < min(x.latestCost, x.earliestCost+slope*int64(c.end(e, cell)-x.earliest)) {
			return false
		}
	}
	return true
}
