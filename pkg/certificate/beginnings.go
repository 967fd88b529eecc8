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
	*paths
	all []*beginning
	// alike has those with the same jobs, and the same last one or twins, that are not beaten.
	alike map[string][]*beginning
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
		next := layer{paths: p, alike: map[string][]*beginning{}}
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

// add is F2. A full tie goes to the one that came first.
func (l *layer) add(s *beginning) {
	key := binary.AppendUvarint(make([]byte, 0, 64), uint64(l.family[s.last]))
	for _, word := range s.done {
		key = binary.LittleEndian.AppendUint64(key, word)
	}

	rivals := l.alike[string(key)]
	if slices.ContainsFunc(rivals, func(r *beginning) bool { return l.beats(r, s) }) {
		return
	}
	rivals = slices.DeleteFunc(rivals, func(r *beginning) bool {
		r.isBeaten = l.beats(s, r)
		return r.isBeaten
	})
	l.alike[string(key)] = append(rivals, s)
	l.all = append(l.all, s)
}

// beats reports whether any ending makes an earlier path of a than of b, or one that ties but for its word.
func (p *paths) beats(a, b *beginning) bool {
	if a.time <= b.time && a.cost <= b.cost {
		return true
	}
	if a.time >= b.time && a.cost >= b.cost {
		return false
	}

	// A later end may delay all jobs that are left, and does delay those that are due by then.
	var weightLeft, weightDue int64
	for job, weight := range p.weights {
		if has(a.done, job) {
			continue
		}
		weightLeft += weight
		if p.due[job] <= a.time {
			weightDue += weight
		}
	}
	if a.time < b.time {
		return a.cost <= b.cost+(b.time-a.time)*weightDue
	}
	return a.cost+(a.time-b.time)*weightLeft < b.cost
}
