package ils

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// neighbour is a job that would suit the place just after another, or just before it.
type neighbour struct {
	job   int
	setup int64
}

const (
	mostNeighbours = 12
	// refreshEvery is the work per job after which the jobs have moved enough to choose neighbours anew.
	refreshEvery work = 30_000
	// movingShare is how much of the cost of bringing a neighbour over counts against it.
	movingShare = 0.6
)

// neighbours knows the best successors and predecessors of each of a window's jobs: those with short
// setups that could come over at little cost. It chooses them on first use.
type neighbours struct {
	walker *walker
	count  int
	// Both are by side, then job. A list is in order, the best first.
	lists      [2][]neighbour
	isChosen   [2][]bool
	potentials [2][]float64

	setups []int64
	scores []float64
}

func (h *neighbours) reset(w *walker) {
	h.walker = w
	h.count = min(mostNeighbours, w.size-1)
	h.setups = make([]int64, w.size)
	h.scores = make([]float64, h.count)
	for side := range h.lists {
		h.lists[side] = slices.Grow(h.lists[side][:0], (w.size+1)*h.count)[:(w.size+1)*h.count]
		h.isChosen[side] = make([]bool, w.size+1)
		h.potentials[side] = make([]float64, w.size)
	}
	if known := w.style.potentials; known != nil {
		for k, job := range w.jobs {
			h.potentials[timeline.Successors][k] = known.entering[job]
			h.potentials[timeline.Predecessors][k] = known.leaving[job]
		}
	}
}

func (h *neighbours) forget() {
	for _, isChosen := range h.isChosen {
		clear(isChosen)
	}
}

func (h *neighbours) of(job int, side timeline.Side) []neighbour {
	if !h.isChosen[side][job] {
		h.choose(job, side)
	}
	return h.lists[side][job*h.count:][:h.count]
}

func (h *neighbours) choose(job int, side timeline.Side) {
	w := h.walker
	w.work += work(4*w.size + 500)
	view := w.line.View()
	cut := view.Positions[job]
	if side == timeline.Successors {
		cut = (cut + 1) % (w.size + 1)
	}
	timePerCost := movingShare / w.pressureAt(cut)
	w.line.Setups(job, side, h.setups)
	list := h.lists[side][job*h.count:][:h.count]
	potentials := h.potentials[side]
	for i := range h.scores {
		h.scores[i] = math.Inf(1)
	}

	worst := math.Inf(1)
	consider := func(position, other int, score float64) {
		// A little noise keeps ties from all going to the nearest jobs.
		score += w.source.Float64() / 2
		score += float64(timePerCost * float64(max(0, w.line.MovingCost(position, cut))))
		if score < worst && other != job {
			worst = h.insert(list, neighbour{job: other, setup: h.setups[other]}, score)
		}
	}
	// Going outwards from the cut finds good ones early, and so rules most others out by their setups alone.
	jobs := view.Jobs()
	for position := cut; position < len(jobs); position++ {
		other := jobs[position]
		if score := float64(h.setups[other]) - potentials[other]; score < worst {
			consider(position, other, score)
		}
	}
	for position := cut - 1; position >= 0; position-- {
		other := jobs[position]
		if score := float64(h.setups[other]) - potentials[other]; score < worst {
			consider(position, other, score)
		}
	}
	h.isChosen[side][job] = true
}

// insert drops the last of a list, and returns the score of the new last.
func (h *neighbours) insert(list []neighbour, added neighbour, score float64) float64 {
	place := len(list) - 1
	for ; place > 0 && score < h.scores[place-1]; place-- {
		list[place] = list[place-1]
		h.scores[place] = h.scores[place-1]
	}
	list[place] = added
	h.scores[place] = score
	return h.scores[len(list)-1]
}
