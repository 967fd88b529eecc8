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
}

// algorithm is what is known of one algorithm's tasks.
type algorithm struct {
	lane       *lane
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
	s.counts[pending] = int64(m.Size())

	lanes := map[need]*lane{}
	for a, spec := range m.Algorithms {
		needed := need{solver: spec.GetSolver(), revision: spec.GetRevision()}
		l := lanes[needed]
		if l == nil {
			l = &lane{need: needed}
			lanes[needed] = l
			s.lanes = append(s.lanes, l)
		}

		tasks := len(m.Instances) * m.Runs(a)
		l.pending += tasks
		s.algorithms = append(s.algorithms, algorithm{lane: l, unfinished: tasks})
	}
	return s
}

// MarkDone records a result that is already stored. Call it before Scheduler.Add.
func (s *Sweep) MarkDone(index int) { s.set(index, s.Task(index).Algorithm, done) }

func (s *Sweep) set(index, algorithmIndex int, to state) {
	from := s.states[index]
	if from == done || from == to {
		return
	}
	s.states[index] = to
	s.counts[from]--
	s.counts[to]++

	a := &s.algorithms[algorithmIndex]
	switch {
	case from == pending:
		a.lane.pending--
	case to == pending:
		a.lane.pending++
		a.lane.retries = append(a.lane.retries, index)
	}
	if from.unfinished() && !to.unfinished() {
		a.unfinished--
	}
}

func (s *Sweep) unfinished() int64 { return s.counts[pending] + s.counts[running] }

func (s *Sweep) keyAt(index int) matrix.Key { return s.Key(s.Task(index)) }

// advanceToPending moves a lane's cursor on until it is at a pending task of the lane, if there is one.
func (s *Sweep) advanceToPending(l *lane) bool {
	for l.cursor < len(s.states) {
		task := s.Task(l.cursor)
		endOfRuns := s.First(task.Instance, task.Algorithm) + s.Runs(task.Algorithm)
		if s.algorithms[task.Algorithm].lane != l {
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
