package certificate

import (
	"encoding/binary"
	"errors"
	"slices"
)

var errTooWide = errors.New("the search has more states than the certificate says")

// beginning is the first jobs of a path.
type beginning struct {
	done []uint64
	last int
	// time and cost are true ones. node and place say where it is in the graph.
	time, cost  int64
	node, place int
	// pricesLeft sums those of the jobs not done.
	pricesLeft int64
	isBeaten   bool
}

// layer has beginnings of one length, in the order of their jobs' numbers, as words are in a dictionary.
type layer struct {
	all []*beginning
	// alike has those with the same jobs, and the same last one or twins, that are not beaten.
	alike map[string][]*beginning
}

// searchForward follows every beginning that the labels leave room for (F1).
func searchForward(l *limits, b *labels, mostStates int64) error {
	empty := &beginning{done: make([]uint64, b.words), last: b.n, pricesLeft: b.priceSum}
	return b.followAll(l, empty, b.extend, mostStates)
}

// followAll fails if a beginning becomes a whole path.
func (p *paths) followAll(l *limits, empty *beginning, extend func(*beginning, *layer), mostStates int64) error {
	weighted := make([]uint64, len(empty.done))
	for job, weight := range p.weights {
		if weight > 0 {
			include(weighted, job)
		}
	}

	current := []*beginning{empty}
	var states int64
	for len(current) > 0 {
		next := layer{alike: map[string][]*beginning{}}
		for _, s := range current {
			if contains(s.done, weighted) {
				return errCheaperPath
			}
			extend(s, &next)
			states++
			if states > mostStates {
				return errTooWide
			}
			if err := l.fit(int64(len(current)+len(next.all)), int64(200+16*len(weighted))); err != nil {
				return err
			}
		}
		current = slices.DeleteFunc(next.all, func(s *beginning) bool { return s.isBeaten })
	}
	return nil
}

func contains(set, subset []uint64) bool {
	for i, word := range subset {
		if word&^set[i] != 0 {
			return false
		}
	}
	return true
}

func (b *labels) extend(s *beginning, next *layer) {
	var room [256]arc
	sofar := b.value(s.cost) + s.pricesLeft
	for _, a := range b.arcsFrom(s.node, room[:0]) {
		place := int(b.places.next[s.last][s.place][a.job])
		if has(s.done, a.job) || place < 0 || sofar+b.onward[a.firstSlot+place] > b.limit {
			continue
		}
		time := s.time + b.durations[s.last][a.job]
		cost := s.cost + b.cost(a.job, time)
		if cost >= b.goal {
			continue
		}

		tick := int(b.nodes[s.node].tick) + b.steps[s.last][a.job]
		child := &beginning{
			done:       slices.Clone(s.done),
			last:       a.job,
			time:       time,
			cost:       cost,
			node:       int(b.nodeAt[b.indexOf(tick, a.job)]) - 1,
			place:      place,
			pricesLeft: s.pricesLeft - b.prices[a.job],
		}
		include(child.done, a.job)
		next.add(child, b.family[a.job])
	}
}

// add is F2. A full tie goes to the one that came first.
func (l *layer) add(s *beginning, family int) {
	key := binary.AppendUvarint(make([]byte, 0, 64), uint64(family))
	for _, word := range s.done {
		key = binary.LittleEndian.AppendUint64(key, word)
	}

	rivals := l.alike[string(key)]
	if slices.ContainsFunc(rivals, func(r *beginning) bool { return r.time <= s.time && r.cost <= s.cost }) {
		return
	}
	rivals = slices.DeleteFunc(rivals, func(r *beginning) bool {
		r.isBeaten = s.time <= r.time && s.cost <= r.cost
		return r.isBeaten
	})
	l.alike[string(key)] = append(rivals, s)
	l.all = append(l.all, s)
}
