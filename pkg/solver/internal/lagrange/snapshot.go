package lagrange

import "slices"

// Snapshot is what a Pricer needs to return from one side of a split to the other.
type Snapshot struct {
	live, placed *graph
	isLive       []bool
	places       *places
	paths        []path
	reach        float64
	best         []float64
	bound        Value
	bytes        int64
}

// SnapshotBytes returns the memory that a Snapshot takes.
func (p *Pricer) SnapshotBytes() int64 {
	const stepBytes, visitBytes = 2, 12
	graphs := nodeBytes*(len(p.live.nodes)+len(p.placed.nodes)) + arcBytes*len(p.live.arcs) + len(p.isLive)
	return int64(graphs + stepBytes*len(p.places.next) + visitBytes*p.n*len(p.model.Planes()))
}

// Bytes returns the memory that it takes.
func (s *Snapshot) Bytes() int64 { return s.bytes }

// Snapshot copies the present state.
func (p *Pricer) Snapshot() *Snapshot {
	var paths []path
	for _, pl := range p.model.Planes() {
		paths = append(paths, pl.Source)
	}
	return &Snapshot{
		bytes:  p.SnapshotBytes(),
		live:   p.live.clone(),
		isLive: p.isLive,
		places: p.places,
		placed: p.placed.clone(),
		paths:  paths,
		reach:  p.model.Reach,
		best:   slices.Clone(p.best),
		bound:  p.bound,
	}
}

// Enter returns to a snapshot and keeps one side of a split. Bound then speaks of that side alone.
func (p *Pricer) Enter(from *Snapshot, split Split, early bool) {
	p.live.copySide(from.live, split, early)
	p.isLive = from.isLive
	p.usePlaces(from.places)
	p.placed.copySide(from.placed, split, early)
	p.best = slices.Clone(from.best)
	p.bound = from.bound
	p.remodel(from.paths, from.reach)
	p.loosen()
	p.resurvey()
}

func (g *graph) copySide(from *graph, split Split, early bool) {
	g.reset(from)
	g.arcs = append(g.arcs, from.arcs[from.shared:]...)
	for block := range from.ends {
		for _, node := range from.block(block) {
			if split.allows(int(node.Job), block, early) {
				g.nodes = append(g.nodes, node)
			}
		}
		g.endBlock()
	}
}
