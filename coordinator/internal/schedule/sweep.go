package schedule

import (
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
	states     []state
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
	// Its tasks are in one lane if their instance has release dates, and else in another.
	plainLane, releasesLane *lane
	unfinished              int
	// timedRuns took totalWall between them.
	timedRuns int
	totalWall time.Duration
	// recentWall rises at once and falls slowly, so that it errs towards long.
	recentWall time.Duration
}

// NewSweep starts with every task pending.
func NewSweep(m *matrix.Matrix) *Sweep {
	s := &Sweep{Matrix: m, states: make([]state, m.Size()), ended: make(chan struct{})}
	s.counts[pending] = int64(m.Size())

	lanes := map[need]*lane{}
	laneFor := func(needed need, name string, tasks int) *lane {
		if lanes[needed] == nil {
			lanes[needed] = &lane{need: needed, name: name}
			s.lanes = append(s.lanes, lanes[needed])
		}
		lanes[needed].pending += tasks
		lanes[needed].unfinished += tasks
		return lanes[needed]
	}
	released := 0
	for _, instance := range m.Instances {
		if instance.GetHasReleases() {
			released++
		}
	}
	for a, spec := range m.Algorithms {
		plain := needOf(spec)
		withReleases := plain
		withReleases.releases = true
		s.algorithms = append(s.algorithms, algorithm{
			plainLane:    laneFor(plain, spec.GetName(), (len(m.Instances)-released)*m.Runs(a)),
			releasesLane: laneFor(withReleases, spec.GetName(), released*m.Runs(a)),
			unfinished:   len(m.Instances) * m.Runs(a),
		})
	}
	return s
}

func (s *Sweep) laneOf(task matrix.Task) *lane {
	if s.Instances[task.Instance].GetHasReleases() {
		return s.algorithms[task.Algorithm].releasesLane
	}
	return s.algorithms[task.Algorithm].plainLane
}

// MarkDone records a result that is already stored. Call it before Scheduler.Add.
func (s *Sweep) MarkDone(index int) { s.set(index, done) }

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

// advanceToPending moves a lane's cursor on until it is at a pending task of the lane, if there is one.
func (s *Sweep) advanceToPending(l *lane) bool {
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
