package exact

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// randomEnding also returns its cost at any time: that of two jobs, which are due at about the times of its cells.
func randomEnding(source *random.Source, c cells) (*ending, func(time int32) int64) {
	base, weight := int64(source.IntN(6)), int64(source.IntN(3))
	firstDue, secondDue := int32(source.IntN(20)), int32(source.IntN(20))
	cost := func(time int32) int64 {
		return base + weight*int64(max(0, time-firstDue)) + int64(max(0, time-secondDue))
	}
	e := &ending{earliest: int32(source.IntN(6)), count: 1 + int32(source.IntN(6))}
	for cell := range e.count + 1 {
		e.costs = append(e.costs, cost(c.start(e, cell)))
	}
	return e, cost
}

func TestRuleD2CoversOnlyTimesThatWereSearchedAtNoHigherCost(t *testing.T) {
	source, covered := random.New(1), 0
	for range 100_000 {
		c := cells{step: 1 + int32(source.IntN(3))}
		c.width = c.step - 1
		searched, searchedCost := randomEnding(source, c)
		e, cost := randomEnding(source, c)
		record := c.record(searched)
		if !c.covers(&record, e) {
			continue
		}
		covered++
		for time := e.earliest; time <= c.end(e, e.count-1); time++ {
			if time < searched.earliest || time > c.end(searched, searched.count-1) || searchedCost(time) > cost(time) {
				t.Fatalf("with %+v, %+v does not cover %v from %d at time %d", c, record, e.costs, e.earliest, time)
			}
		}
	}
	Equal(t, "many endings are covered", covered > 1000, true)
}
