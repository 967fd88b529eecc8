package certificate

import "slices"

// table has a value for each job, or the start, and each tick at which that has a node.
type table [][]int64

// tableBytes cover, for each job and tick, the two tables here and a proof's index.
const tableBytes = 24

func (g *grid) newTable() table {
	t := make(table, g.n+1)
	for job := range g.n {
		if room := g.latest(job) - g.offsets[job]; room >= 0 {
			t[job] = slices.Repeat([]int64{unreached}, min(int(room/g.tick), g.lastEnd)+1)
		}
	}
	t[g.n] = []int64{unreached}
	return t
}

// firstGraph has every path below the goal, but for those that G3 rules out. It remembers nothing.
// The whole graph is large, so what L2 would drop from it at some prices is never added.
func firstGraph(l *limits, grid *grid, prices []int64) (*graph, error) {
	g := &graph{grid: grid, words: grid.n/64 + 1}
	if g.goal == 0 {
		return g, nil
	}
	if err := l.fit(int64((g.lastEnd+1)*(g.n+1)), tableBytes); err != nil {
		return nil, err
	}
	everyStep := slices.Repeat([][]bool{slices.Repeat([]bool{true}, g.n)}, g.n+1)
	places, err := memory{}.findPlaces(l, g.n, everyStep)
	if err != nil {
		return nil, err
	}
	g.places = places

	onward, err := g.onwardTable(l, prices)
	if err != nil {
		return nil, err
	}
	return g, g.addReached(l, prices, onward)
}

// onwardTable has the least value from each node to the end, that job's included (L1), as if G3 dropped no arc.
func (g *grid) onwardTable(l *limits, prices []int64) (table, error) {
	// No arc joins two nodes within a span, so all its ticks are done at once.
	span := mostTicks
	for job := range g.n {
		span = min(span, shortestInto(g.steps, job))
	}

	onward := g.newTable()
	for first := g.lastEnd / span * span; first >= 0; first -= span {
		for job := range g.n + 1 {
			values := tail(onward[job], first)
			values = values[:min(span, len(values))]
			for next := 0; next < g.n && len(values) > 0; next++ {
				if next != job {
					lower(values, tail(onward[next], first+g.steps[job][next]))
				}
			}
			for i, rest := range values {
				if g.canEnd(job, first+i) {
					rest = min(rest, 0)
				}
				if rest < unreached {
					values[i] = rest + g.own(job, first+i, prices)
				}
			}
		}
		if err := l.ctx.Err(); err != nil {
			return nil, err
		}
	}
	return onward, nil
}

func tail(values []int64, from int) []int64 { return values[min(from, len(values)):] }

// lower makes each value the lesser of itself and its like among some others, as far as those go.
func lower(values, others []int64) {
	others = others[:min(len(values), len(others))]
	values = values[:len(others)]
	for i, other := range others {
		values[i] = min(values[i], other)
	}
}

// addReached adds the nodes and arcs of the walks whose worth is within the limit (L2).
func (g *graph) addReached(l *limits, prices []int64, onward table) error {
	room := g.limit - sum(prices)
	before := g.newTable()
	if onward[g.n][0] <= room {
		before[g.n][0] = 0
	}

	arcs := make([]uint64, g.words)
	for tick := range g.lastEnd + 1 {
		for job := range g.n + 1 {
			if tick >= len(before[job]) || before[job][tick] == unreached {
				continue
			}
			sofar := before[job][tick] + g.own(job, tick, prices)
			clear(arcs)
			if g.canEnd(job, tick) && sofar <= room {
				include(arcs, g.n)
			}
			for next, step := range g.steps[job] {
				at := tick + step
				isWithin := next != job && at < len(onward[next]) && sofar+onward[next][at] <= room
				if isWithin && !g.isWorseOrder(job, next, tick) {
					include(arcs, next)
					before[next][at] = min(before[next][at], sofar)
				}
			}
			g.add(int32(tick), int32(job), arcs, []bool{true})
		}
		if err := l.fit(int64(len(g.nodes)), g.nodeBytes()+slotBytes); err != nil {
			return err
		}
	}
	return nil
}

// isWorseOrder is G3.
func (g *grid) isWorseOrder(job, next, tick int) bool {
	if !g.isExact || job == g.n || g.family[job] != g.family[next] {
		return false
	}
	time := g.timeOf(job, tick)
	return g.durations[job][next] > g.horizon-time || g.isSwapBetter(job, next, time)
}

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}
