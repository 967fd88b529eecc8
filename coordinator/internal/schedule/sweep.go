package schedule

import (
	"fmt"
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
)

// Sweep is an experiment's progress, at one byte a task.
type Sweep struct {
	*matrix.Matrix
	states     []state
	counts     [failed + 1]int64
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
	runs       int
	totalWall  time.Duration
	// recentWall rises at once and falls slowly, so that it errs towards long.
	recentWall time.Duration
}

// need is what a worker must have to run an algorithm; no solver means a program.
type need struct {
	solver   string
	revision int32
}

// lane hands out, in matrix order, the tasks that need the same of a worker.
type lane struct {
	need    need
	cursor  int
	retries []int
	pending int
}

// NewSweep starts with every task pending.
func NewSweep(m *matrix.Matrix) *Sweep {
	s := &Sweep{Matrix: m, states: make([]state, m.Size()), ended: make(chan struct{})}
	s.counts[pending] = int64(m.Size())
	lanes := map[need]*lane{}
	for a, spec := range m.Algorithms {
		needed := need{spec.GetSolver(), spec.GetRevision()}
		if lanes[needed] == nil {
			lanes[needed] = &lane{need: needed}
			s.lanes = append(s.lanes, lanes[needed])
		}
		tasks := len(m.Instances) * m.Runs(a)
		lanes[needed].pending += tasks
		s.algorithms = append(s.algorithms, algorithm{lane: lanes[needed], unfinished: tasks})
	}
	return s
}

// MarkDone records a result that is already stored. Call it before Scheduler.Add.
func (s *Sweep) MarkDone(index int) { s.set(index, s.Task(index).Algorithm, done) }

func (s *Sweep) set(index, algorithmIndex int, to state) {
	from, a := s.states[index], &s.algorithms[algorithmIndex]
	if from == done || from == to {
		return
	}
	s.states[index] = to
	s.counts[from]--
	s.counts[to]++
	switch {
	case from == pending:
		a.lane.pending--
	case to == pending:
		a.lane.pending++
		a.lane.retries = append(a.lane.retries, index)
	}
	if from < done && to >= done {
		a.unfinished--
	}
}

func (s *Sweep) unfinished() int64 { return s.counts[pending] + s.counts[running] }

// fresh returns the first pending task of a lane that has never been handed out.
func (s *Sweep) fresh(l *lane) (index int, ok bool) {
	for l.cursor < len(s.states) {
		task := s.Task(l.cursor)
		end := s.First(task.Instance, task.Algorithm) + s.Runs(task.Algorithm)
		for s.algorithms[task.Algorithm].lane == l && l.cursor < end {
			if s.states[l.cursor] == pending {
				return l.cursor, true
			}
			l.cursor++
		}
		l.cursor = end
	}
	return 0, false
}

// unknownWall stands in for a task that nothing is known about.
const unknownWall = time.Second

func (s *Sweep) expectedWall(algorithmIndex int) time.Duration {
	if a := &s.algorithms[algorithmIndex]; a.runs > 0 {
		return a.recentWall
	}
	if budget := s.TimeBudget(algorithmIndex); budget > 0 {
		return budget
	}
	return unknownWall
}

func (a *algorithm) observe(wall time.Duration) {
	a.runs, a.totalWall, a.recentWall = a.runs+1, a.totalWall+wall, max(wall, a.recentWall-(a.recentWall-wall)/8)
}

// workLeft estimates the seconds that one slot would need for the unfinished tasks.
func (s *Sweep) workLeft() (seconds float64, known bool) {
	const overheadSeconds = 50e-6
	var measured, unmeasured, measuredSeconds float64
	for i, a := range s.algorithms {
		switch left := float64(a.unfinished); {
		case a.runs > 0:
			mean := a.totalWall.Seconds()/float64(a.runs) + overheadSeconds
			seconds, measured, measuredSeconds = seconds+left*mean, measured+1, measuredSeconds+mean
		case s.TimeBudget(i) > 0:
			seconds += left * s.TimeBudget(i).Seconds()
		default:
			unmeasured += left
		}
	}
	return seconds + unmeasured*measuredSeconds/max(1, measured), unmeasured == 0 || measured > 0
}

func (n need) metBy(hello *pb.Hello) bool {
	if n.solver == "" {
		return hello.GetAllowCommands()
	}
	revision, has := hello.GetSolverRevisions()[n.solver]
	return has && revision == n.revision
}

func (n need) String() string {
	if n.solver == "" {
		return "--allow-commands"
	}
	return fmt.Sprintf("solver %s at revision %d", n.solver, n.revision)
}
