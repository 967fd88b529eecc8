package schedule

import (
	"fmt"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// lane hands out, in turn, the tasks of a sweep that need the same of a worker.
type lane struct {
	need need
	// name is that of its first algorithm.
	name string
	// cursor is a turn. The lane's pending tasks before it are among the retries.
	cursor int
	// retries are indexes of the matrix, of which some may have stopped being pending.
	retries             []int
	pending, unfinished int
	// recentWall is as an algorithm's, and counts runs that were cut off too.
	recentWall time.Duration
}

// dropRetry takes constant time. The retries before i stay before i, and the next one comes to be at i.
func (l *lane) dropRetry(i int) {
	l.retries[i] = l.retries[0]
	l.retries = l.retries[1:]
}

// need is what a worker must have to run a task. Tasks of one need are alike in how a machine can fail them.
type need struct {
	solver   string
	revision int32
	program  matrix.Hash
	budget   solver.Budget
	releases bool
}

func needOf(algorithm *pb.Algorithm, instance *pb.Instance) need {
	n := need{solver: algorithm.GetSolver(), revision: algorithm.GetRevision(), releases: instance.GetHasReleases()}
	n.budget = wire.Budget(algorithm.GetBudget())
	if program := algorithm.GetProgram(); program != nil {
		command := program.Command
		if len(program.Template) > 0 {
			command = program.Template
		}
		n.program = matrix.HashOf(fmt.Appendf(nil, "%x %x", command, matrix.TravellingFiles(algorithm)))
	}
	return n
}

func (n need) isProgram() bool { return n.solver == "" }

func (n need) isTooOld(hello *pb.Hello) bool { return n.releases && !hello.GetKnowsReleases() }

func (n need) metBy(hello *pb.Hello) bool {
	if n.isTooOld(hello) {
		return false
	}
	if n.isProgram() {
		return hello.GetAllowCommands()
	}
	revision, has := hello.GetSolverRevisions()[n.solver]
	return has && revision == n.revision
}

func (n need) String() string {
	text := fmt.Sprintf("solver %s at revision %d", n.solver, n.revision)
	if n.isProgram() {
		text = "--allow-commands"
	}
	if n.releases {
		text += ", and a wtgrid that knows release dates"
	}
	return text
}
