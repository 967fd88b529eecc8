package lagrange

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/hugepage"
)

// For each time, a place takes two labels and its share of the lists of nodes.
// A job takes a cost and its share of the graphs.
const placeBytes, jobBytes = 11, 8

// remember changes the memory, unless that would take more than some places. The labels are then stale.
func (r *Relaxation) remember(m memory, most int) bool {
	places := newPlaces(r.n, m, r.isLive, min(most, r.mostPlaces()))
	if places == nil {
		return false
	}
	r.usePlaces(places)
	goesOn := r.meter(Work(10 * len(places.next)))
	for block := range r.blocks {
		for _, node := range r.live.block(block) {
			if !goesOn {
				break
			}
			r.placed.nodes = hugepage.Grow(r.placed.nodes, len(places.ofJob[node.Job]))
			for _, node.Place = range places.ofJob[node.Job] {
				r.placed.nodes = append(r.placed.nodes, node)
			}
		}
		r.placed.endBlock()
		goesOn = r.meter(Work(4 * len(r.placed.block(block))))
	}
	return true
}

// mostPlaces returns how many the tables have room for.
func (r *Relaxation) mostPlaces() int {
	forPlaces := r.tableBytes - jobBytes*int64(r.n*r.stride)
	most := min(forPlaces/int64(placeBytes*r.stride+6*r.n), int64(placeNumbers-r.n))
	return max(int(most), r.n+extraRows)
}

// usePlaces clears the tables for some places, and leaves placed empty.
func (r *Relaxation) usePlaces(places *places) {
	r.eraseScratch()
	r.eraseAll(r.onward, r.placed)
	r.places = places
	r.forgetWorking()

	targets := r.sweep.Targets[:0]
	for place, job := range places.jobs {
		for next, duration := range r.Durations(job) {
			targets = append(targets, int32(int(places.after(Place(place), next))*r.stride+int(duration)))
		}
	}
	r.sweep.Targets = targets

	size := len(places.jobs) * r.stride
	// Room that is not yet used costs no time, and a memory that has grown once grows again.
	room := size
	if len(places.memory) > 0 {
		room = max(size, min(3*size, r.mostPlaces()*r.stride))
	}
	r.onward = r.lengthen(r.onward, size, room)
	r.scratch = r.lengthen(r.scratch, size, room)
	r.openEnd(r.onward)
}

// lengthen gives an empty table of labels at least some size. If it must make a new one, that has some room.
func (r *Relaxation) lengthen(labels []Value, size, room int) []Value {
	if size > cap(labels) {
		labels = hugepage.Make[Value](0, room)
	}
	used := len(labels)
	labels = labels[:max(used, size)]
	r.fillNew(labels[used:], Unreached)
	return labels
}

// fillNew fills memory that may be slow to come, for as long as the meter lets it. If it stops, no survey will end.
func (r *Relaxation) fillNew(values []Value, value Value) {
	for chunk := range slices.Chunk(values, 1<<18) {
		if !r.meter(Work(len(chunk))) {
			return
		}
		fill(chunk, value)
	}
}

// setCosts tabulates what each job costs at each time.
func (r *Relaxation) setCosts() {
	size := (r.n + 1) * r.stride
	costs := hugepage.Grow(r.sweep.Costs[:0], size)[:size]
	r.sweep.Stride, r.sweep.Costs = r.stride, costs
	r.fillNew(costs, dead)
	for job := 0; job < r.n && r.meter(Work(r.stride)); job++ {
		offset := r.offsets[job]
		count := min(int64(r.horizon)+1, (latest(r.problem, job, r.upper)-offset+r.tick)/r.tick)
		row := costs[job*r.stride:][:count]
		for time := int(r.earliest[job]); time < len(row); time++ {
			row[time] = r.Scaled(r.problem.Cost(job, int64(time)*r.tick+offset))
		}
	}
	costs[r.n*r.stride] = 0
}

// trim shortens the tables to the times that the live graph still has.
func (r *Relaxation) trim() {
	blocks := r.blocks
	for blocks > 1 && len(r.live.block(blocks-1)) == 0 {
		blocks--
	}
	r.eraseScratch()
	r.eraseAll(r.onward, r.placed)
	for _, table := range [][]Value{r.onward, r.scratch} {
		fill(table[int(end)*r.stride:][:r.stride], Unreached)
	}
	r.live.ends = r.live.ends[:blocks]
	r.setHorizon(min(r.horizon, Tick(blocks*BlockTicks-1)))
	r.setCosts()
	r.remember(r.places.memory, placeNumbers)
}

// openEnd lets paths end.
func (r *Relaxation) openEnd(labels []Value) {
	clear(labels[int(end)*r.stride:][r.earliestEnd : r.horizon+1])
}
