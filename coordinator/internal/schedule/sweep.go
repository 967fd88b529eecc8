package schedule

import (
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

type state uint8

const (
	pending state = iota
	running
	done
	failed
	stateCount
)

func (s state) unfinished() bool { return s == pending || s == running }

// Sweep is an experiment's progress, at one byte a task.
type Sweep struct {
	*matrix.Matrix
	states []state
	// kinds has a number for each instance. Those of one kind need the same of a worker.
	kinds      []int32
	counts     [stateCount]int64
	algorithms []algorithm
	lanes      []*lane
	failures   []*pb.FailedTask
	cancelled  bool
	ended      chan struct{}
	// served is the workers' time that the sweep has had or been promised.
	served time.Duration
	// lastResult is the scheduler's time at the latest one.
	lastResult time.Duration
}

// algorithm is what is known of one algorithm's tasks.
type algorithm struct {
	// lanes go by an instance's kind.
	lanes      []*lane
	unfinished int
	// timedRuns took totalWall between them.
	timedRuns int
	totalWall time.Duration
	// recentWall rises at once and falls slowly, so that it errs towards long.
	recentWall time.Duration
}

// NewSweep starts with every task pending.
func NewSweep(m *matrix.Matrix) *Sweep {
	s := &Sweep{Matrix: m, states: make([]state, m.Size()), ended: make(chan struct{})}
	s.makeLanes(s.sortIntoKinds())
	for instance, kind := range s.kinds {
		for place := range s.algorithms {
			a, tasks := &s.algorithms[place], m.TasksOf(instance, place)
			a.unfinished += tasks
			a.lanes[kind].pending += tasks
			a.lanes[kind].unfinished += tasks
		}
	}
	s.counts[pending] = int64(m.Total())

	if m.IsRace() {
		// A place without a task wants no result, like one that is done.
		s.states = slices.Repeat([]state{done}, m.Size())
		for _, index := range m.Only {
			s.states[index] = pending
		}
	}
	return s
}

// sortIntoKinds returns an instance of each kind.
func (s *Sweep) sortIntoKinds() (examples []int) {
	type traits struct {
		jobs     int32
		releases bool
	}
	grows := func(a *pb.Algorithm) bool { return len(a.GetBudgetByJobs()) > 0 }
	sizeMatters := slices.ContainsFunc(s.Algorithms, grows)

	kinds := map[traits]int32{}
	for i, instance := range s.Instances {
		own := traits{releases: instance.GetHasReleases()}
		if sizeMatters {
			own.jobs = instance.GetJobs()
		}
		if _, known := kinds[own]; !known {
			kinds[own] = int32(len(examples))
			examples = append(examples, i)
		}
		s.kinds = append(s.kinds, kinds[own])
	}
	return examples
}

func (s *Sweep) makeLanes(examples []int) {
	lanes := map[need]*lane{}
	s.algorithms = make([]algorithm, len(s.Algorithms))
	for place, spec := range s.Algorithms {
		for _, instance := range examples {
			needed := needOf(s.AlgorithmOn(instance, place), s.Instances[instance])
			if lanes[needed] == nil {
				lanes[needed] = &lane{need: needed, name: spec.GetName()}
				s.lanes = append(s.lanes, lanes[needed])
			}
			s.algorithms[place].lanes = append(s.algorithms[place].lanes, lanes[needed])
		}
	}
}

func (s *Sweep) laneOf(task matrix.Task) *lane {
	return s.algorithms[task.Algorithm].lanes[s.kinds[task.Instance]]
}

// MarkStored records an outcome that is already stored. Call it before Scheduler.Add.
func (s *Sweep) MarkStored(index int, hasFailed bool) {
	if !hasFailed {
		s.set(index, done)
	} else if s.IsRace() { // any other tries it again
		s.set(index, failed)
	}
}

func (s *Sweep) set(index int, to state) {
	from := s.states[index]
	if from == done || from == to {
		return
	}
	s.states[index] = to
	s.counts[from]--
	s.counts[to]++

	task := s.Task(index)
	a, l := &s.algorithms[task.Algorithm], s.laneOf(task)
	switch {
	case from == pending:
		l.pending--
	case to == pending:
		l.pending++
		l.retries = append(l.retries, index)
	}
	if from.unfinished() && !to.unfinished() {
		a.unfinished--
		l.unfinished--
	}
}

func (s *Sweep) unfinished() int64 { return s.counts[pending] + s.counts[running] }

func (s *Sweep) keyAt(index int) matrix.Key { return s.Key(s.Task(index)) }

// indexAt returns the task that has some turn. They go in matrix order, or in a race's own.
func (s *Sweep) indexAt(turn int) int {
	if s.IsRace() {
		return int(s.Only[turn])
	}
	return turn
}

// advanceToPending moves a lane's cursor on until it is at a pending task of the lane, if there is one.
func (s *Sweep) advanceToPending(l *lane) bool {
	if s.IsRace() {
		isNext := func(index int64) bool { return s.states[index] == pending && s.laneOf(s.Task(int(index))) == l }
		for l.cursor < len(s.Only) && !isNext(s.Only[l.cursor]) {
			l.cursor++
		}
		return l.cursor < len(s.Only)
	}

	for l.cursor < len(s.states) {
		task := s.Task(l.cursor)
		endOfRuns := s.First(task.Instance, task.Algorithm) + s.Runs(task.Algorithm)
		if s.laneOf(task) != l {
			l.cursor = endOfRuns
			continue
		}
		for ; l.cursor < endOfRuns; l.cursor++ {
			if s.states[l.cursor] == pending {
				return true
			}
		}
	}
	return false
}
