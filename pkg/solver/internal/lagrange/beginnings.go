package lagrange

import "slices"

// Beginnings bounds the beginnings of sequences. It is a copy, which later surveys leave alone.
type Beginnings struct {
	Prices Prices
	labels []Value
	stride int
}

// Beginnings follows the last survey's paths. It returns nil if it could not.
func (r *Relaxation) Beginnings() *Beginnings {
	if r.follow(r.Limit(), func(int, []bool) Work { return 0 }) != complete {
		return nil
	}
	// A true time can lie so many ticks after its own.
	spread := int(r.slack/r.tick) + 1
	b := &Beginnings{Prices: Prices{OfJob: slices.Clone(r.prices.OfJob), Sum: r.prices.Sum}, stride: r.stride + spread}
	b.labels = make([]Value, (r.n+1)*b.stride)
	fill(b.labels, Unreached)
	for block := range r.visited.ends {
		for _, node := range r.visited.block(block) {
			time, price := block*BlockTicks, r.prices.OfJob[node.Job]
			labels, costs := b.Of(int(node.Job))[time:], r.sweep.Costs[int(node.Job)*r.stride+time:]
			for lane, before := range r.scratch[int(node.Place)*r.stride+time:][:BlockTicks] {
				if before < Unreached {
					labels[lane] = min(labels[lane], before+costs[lane]-price)
				}
			}
		}
	}
	if r.Rounded() {
		for job := range r.n {
			spreadMinimum(b.Of(job), spread)
		}
	}
	return b
}

// spreadMinimum makes each value the least of itself, the one after it, and some before it.
func spreadMinimum(values []Value, before int) {
	for covered := 1; covered <= before; {
		more := min(covered, before+1-covered)
		for i := len(values) - 1; i >= more; i-- {
			values[i] = min(values[i], values[i-more])
		}
		covered += more
	}
	for i := range len(values) - 1 {
		values[i] = min(values[i], values[i+1])
	}
}

// Of bounds the cost, less prices, of a job and all before it. Entry i holds for true completions from tick i until
// tick i+2 if times are rounded, and else for that at tick i.
func (b *Beginnings) Of(job int) []Value { return b.labels[job*b.stride:][:b.stride] }
