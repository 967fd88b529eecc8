// Package program runs an external solver.
//
// The worker does not start it directly, but starts a copy of its own binary as
// a supervisor. For each run the supervisor lays out the files, and meters the program's
// whole process tree. It ends that tree, and itself, when its own standard input
// closes. That happens however the worker ends, even by SIGKILL.
package program

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Job is one run of a program.
type Job struct {
	Algorithm *pb.Algorithm
	// Files holds the content of the files that travel, by path.
	Files    map[string][]byte
	Instance *problem.Instance
	Seed     uint64
	Target   int64
}
