// Package analysistest has a small experiment with made-up results, for tests whose values are worked out by hand.
package analysistest

import (
	"testing"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Values that stand in place of an objective.
const (
	Missing = -1
	Failed  = -2
)

// Source is an analysis.Source in memory.
type Source struct {
	// Stored holds the records in matrix order. A test may change them before it calls Load.
	Stored []*pb.Record
	matrix *matrix.Matrix
}

// New returns an experiment with an objective for each task, in matrix order.
// Task i takes 100-i ns of CPU time, on machine i%2.
func New(t testing.TB, experiment *pb.Experiment, objectives []int64) *Source {
	t.Helper()
	for i, in := range experiment.Instances {
		hash := matrix.HashOf([]byte{byte(i)})
		in.Hash = hash[:]
	}

	source := &Source{matrix: testkit.Must(matrix.New(experiment))(t)}
	for index, objective := range objectives {
		record := &pb.Record{Index: int64(index)}
		switch objective {
		case Missing:
			continue
		case Failed:
			record.Failure = &pb.Failure{Cause: "crashed", Attempts: 3, Worker: "second"}
		default:
			record.Result = &pb.Result{Objective: objective, CpuNanos: int64(100 - index), MachineId: uint64(index % 2)}
		}
		source.Stored = append(source.Stored, record)
	}
	return source
}

// Small has four instances × algorithms a and b(k=1) × two seeds. Each instance has another basis for its reference.
func Small(t testing.TB) *Source {
	t.Helper()
	experiment := &pb.Experiment{
		Name:      "x",
		Source:    "name: x\n",
		SeedCount: 2,
		Algorithms: []*pb.Algorithm{
			{Name: "a", Solver: "a", Revision: 1, Budget: &pb.Budget{CpuNanos: 1}},
			{Name: "b(k=1)", Solver: "b", Revision: 2, Params: map[string]string{"k": "1"}},
		},
		Instances: []*pb.Instance{
			{
				Name:      "i0",
				Jobs:      3,
				Atcs:      200,
				Class:     &pb.Class{Tau: 0.3},
				Reference: &pb.Reference{Value: 100, Proven: true, Best_2009: new(int64(110)), FoundBy_2009: "SA"},
			},
			{Name: "i1", Jobs: 3, Atcs: 0, Class: &pb.Class{Tau: 0.3}},
			{Name: "i2", Jobs: 3, Atcs: 80, Class: &pb.Class{Tau: 0.6}, Reference: &pb.Reference{Value: 50}},
			{Name: "i3", Jobs: 3, Atcs: 40},
		},
	}
	return New(t, experiment, []int64{
		// a, a, b, b
		100, 120, 100, 150,
		0, 4, 0, 0,
		45, 45, 60, 50,
		20, 30, Missing, Failed,
	})
}

// Load returns the results, unfiltered.
func (s *Source) Load(t testing.TB) *analysis.Results {
	t.Helper()
	return testkit.Must(analysis.Load(s, analysis.Filter{}))(t)
}

// Matrix returns the experiment.
func (s *Source) Matrix() *matrix.Matrix { return s.matrix }

// Records visits Stored.
func (s *Source) Records(visit func([]*pb.Record) error) error { return visit(s.Stored) }

// Machines returns two machines with unlike CPUs.
func (s *Source) Machines() (map[uint64]*pb.Machine, error) {
	return map[uint64]*pb.Machine{
		0: {Name: "first", Version: "v1", Platform: "linux/amd64", Cpu: "old", Simd: "avx2"},
		1: {Name: "second", Version: "v2", Platform: "linux/amd64", Cpu: "new", Simd: "avx512"},
	}, nil
}
