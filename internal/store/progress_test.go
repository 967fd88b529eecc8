package store

import (
	"fmt"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

func TestCountDoneCountsResultsByAlgorithm(t *testing.T) {
	path, stored := filled(t)
	s := Must(Open(path))(t)
	defer s.Close()

	// It is not stored, takes several transactions to scan, and has the stored algorithm second.
	wider := proto.CloneOf(stored.Experiment)
	wider.Name = "wider"
	wider.SeedCount = 1000
	wider.Algorithms = []*pb.Algorithm{{Name: "other", Solver: "other"}, wider.Algorithms[0]}
	m := Must(matrix.New(wider))(t)
	Check(t, s.Commit([]Entry{
		{Key: m.Key(matrix.Task{Instance: 2, Seed: 999}), Failure: new(pb.Failure)},
		{Key: m.Key(matrix.Task{Instance: 2, Seed: 1000}), Result: new(pb.Result), Machine: new(pb.Machine)},
	}))

	Equal(t, "done", fmt.Sprint(Must(s.CountDone(m))(t)), "[1 600]")
}
