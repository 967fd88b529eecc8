// Package beam is beam search for instances without setups, guided by the fluid prices of machine time.
//
// It builds sequences from the front, taking the jobs in the order of their due dates but for
// those that it passes over, which may come in at any later point. Of the beginnings of each
// length it keeps the most promising. That settles together which jobs are late, and how they
// pack between the others, which local search can change only one or two at a time.
package beam

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

// Search can be run at any width.
type Search struct {
	*guide
	weightless []int
	// keys, one for each job, add up to the key of a set of jobs.
	keys  []uint64
	words int
}

// state is a beginning of a sequence.
type state struct {
	key        uint64
	cost, time int64
	// excess is that of its jobs.
	excess float64
	// frontier is the first job that is neither done nor passed over.
	frontier int
	last     int
}

// layer holds the beginnings of one length, and for each a bit for every job that it has passed over.
type layer struct {
	states []state
	passed []uint64
}

// link is how a state came about.
type link struct{ parent, job int32 }

// New prepares a search of an instance with at least one weighted job.
func New(in *problem.Instance, prices *fluid.Solution) *Search {
	s := new(Search)
	var jobs []job
	source := random.New(0)
	for number, weight := range in.Weights() {
		if weight == 0 {
			s.weightless = append(s.weightless, number)
			continue
		}
		due := min(in.Due()[number], in.Horizon())
		jobs = append(jobs, job{number: number, processing: in.Processing()[number], weight: weight, due: due})
		s.keys = append(s.keys, source.Uint64())
	}
	slices.SortStableFunc(jobs, func(a, b job) int { return cmp.Compare(a.due, b.due) })
	s.guide = newGuide(jobs, prices)
	s.words = (len(jobs) + 63) / 64
	return s
}

// Widest returns the greatest width whose links take no more than 8 MB.
func (s *Search) Widest() int { return (1 << 20) / len(s.jobs) }

// Run returns the best sequence that it finds at a width, or nil if the run ends first.
func (s *Search) Run(run *solver.Run, width int) []int {
	current := &layer{states: []state{{last: -1}}, passed: make([]uint64, s.words)}
	next := new(layer)
	chooser := newChooser(s, width)
	var trail [][]link
	for range s.jobs {
		if !run.Spend(int64(len(current.states))) || run.Stopped() {
			return nil
		}
		s.passOverdue(current)
		links := chooser.choose(current)
		s.follow(current, links, next)
		trail = append(trail, links)
		current, next = next, current
	}

	// All states now have the same jobs, so one is left.
	sequence := make([]int, len(s.jobs))
	place := int32(0)
	for k, links := range slices.Backward(trail) {
		sequence[k] = s.jobs[links[place].job].number
		place = links[place].parent
	}
	return append(sequence, s.weightless...)
}

func (s *Search) passedBy(l *layer, place int) []uint64 { return l.passed[place*s.words:][:s.words] }

// passOverdue moves each frontier past the jobs that are already due.
func (s *Search) passOverdue(l *layer) {
	for place := range l.states {
		st := &l.states[place]
		passed := s.passedBy(l, place)
		for ; st.frontier < len(s.jobs) && s.jobs[st.frontier].due <= st.time; st.frontier++ {
			passed[st.frontier/64] |= 1 << (st.frontier % 64)
		}
	}
}

// follow fills next with the states that links lead to.
func (s *Search) follow(current *layer, links []link, next *layer) {
	next.states = next.states[:0]
	next.passed = next.passed[:0]
	for place, link := range links {
		parent := &current.states[link.parent]
		j := int(link.job)
		end := parent.time + s.jobs[j].processing
		next.states = append(next.states, state{
			key:      parent.key + s.keys[j],
			cost:     parent.cost + s.jobs[j].costAt(end),
			time:     end,
			excess:   parent.excess + s.excess(j, float64(parent.time)),
			frontier: max(parent.frontier, j+1),
			last:     j,
		})
		next.passed = append(next.passed, s.passedBy(current, int(link.parent))...)
		passed := s.passedBy(next, place)
		for skipped := parent.frontier; skipped < j; skipped++ {
			passed[skipped/64] |= 1 << (skipped % 64)
		}
		passed[j/64] &^= 1 << (j % 64)
	}
}

// members appends the jobs that are in both of two sets.
func members(jobs []int, a, b []uint64) []int {
	for i, word := range a {
		for word &= b[i]; word != 0; word &= word - 1 {
			jobs = append(jobs, 64*i+bits.TrailingZeros64(word))
		}
	}
	return jobs
}
