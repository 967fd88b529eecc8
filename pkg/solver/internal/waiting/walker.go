package waiting

import (
	"math"
	"sync"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// walker makes random moves in a line.
type walker struct {
	source *random.Source
	line   *Line
	// A setup up to shortSetup does not end a block.
	shortSetup int64
	// setups is their sum over the whole sequence.
	setups int64
	buffer []int
}

// climate says which moves are taken.
type climate struct {
	// temperature is in units of the objective, and so is setupPrice for each unit of setup.
	temperature, setupPrice float64
	// slope adds to the temperature for each unit of weight that a delay at a move's end would make later.
	slope float64
}

// chances are draws from the exponential distribution, evenly spread.
var chances = sync.OnceValue(func() *[1024]float64 {
	var all [1024]float64
	for i := range all {
		all[i] = -portable.Log((float64(i) + 0.5) / float64(len(all)))
	}
	return &all
})

// walk tries some moves, and calls back after each that it takes.
func (w *walker) walk(moves int, c climate, moved func()) {
	chances := chances()
	for range moves {
		m := w.propose()
		if m.a < 1 || m.a >= m.b || m.b > m.c || m.c >= m.d || m.d > w.line.Len()+1 {
			continue
		}
		if w.try(m, &c, chances[w.source.Uint64()%uint64(len(chances))]) {
			moved()
		}
	}
}

func (w *walker) try(m move, c *climate, chance float64) bool {
	l := w.line
	last := &l.places[m.d-1]
	behind := l.places[last.nextWait-1].lateWeight - last.lateWeight
	if last.nextWait == len(l.places) {
		behind += l.tailSlope
	}
	setups := l.setupChange(m)
	room := float64((c.temperature+float64(c.slope*float64(behind)))*chance) - float64(c.setupPrice*float64(setups))
	limit := int64(math.Floor(min(max(room, -problem.MaxValue), problem.MaxValue)))
	if l.leastChange(m) > limit {
		return false
	}
	w.buffer = l.jobsAfter(w.buffer[:0], m)
	if l.Price(m.a, w.buffer, limit) > limit {
		return false
	}
	w.setups += setups
	l.Reorder(m.a, w.buffer)
	return true
}
