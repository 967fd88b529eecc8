package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	experimentFile = `
instances: [{generate: {jobs: 3, tau: 0.9, r: 0, eta: 1, count: 3}}]
algorithms: [sa-r]
seeds: 200`
	tasks = 600
)

// filled returns a closed store in which each task's objective is its index, which is a wrong one.
func filled(t *testing.T) (path string, m *matrix.Matrix) {
	plan := Must(experiment.Parse(t.Context(), "x.yaml", []byte(experimentFile), func(string) {}))(t)
	m = plan.Matrix
	entries := make([]Entry, tasks)
	for index := range entries {
		entries[index] = Entry{
			Key:     m.Key(m.Task(index)),
			Machine: new(pb.Machine),
			Result:  &pb.Result{Sequence: []uint32{0, 1, 2}, Objective: int64(index)},
		}
	}

	path = filepath.Join(t.TempDir(), "x.db")
	s := Must(Open(path))(t)
	Check(t, s.PutBlobs(plan.Content))
	Check(t, s.PutExperiment(m))
	Check(t, s.Commit(entries[:100]))
	Check(t, s.Commit(entries[100:]))
	Check(t, s.Close())
	return path, m
}

// checkWhole checks that a store holds what filled put there.
func checkWhole(t *testing.T, s *Store, m *matrix.Matrix) {
	t.Helper()
	count := 0
	err := s.Source(m).Records(func(records []*pb.Record) error {
		for _, record := range records {
			Equal(t, "objective", record.GetResult().GetObjective(), int64(count))
			count++
		}
		return nil
	})
	Check(t, err)
	Equal(t, "results", count, tasks)
}

// editedBy changes a file through bbolt alone, and returns its content.
func editedBy(t *testing.T, path string, edit func(*bolt.Tx) error) []byte {
	db := Must(bolt.Open(path, 0o600, nil))(t)
	Check(t, db.Update(edit))
	Check(t, db.Close())
	return Must(os.ReadFile(path))(t)
}

func TestOnlyReleaseDatesRaiseTheFormat(t *testing.T) {
	path, m := filled(t)
	s := Must(Open(path))(t)
	defer s.Close()
	for _, want := range []int{firstFormat, formatVersion} {
		m.Instances[0].HasReleases = want == formatVersion
		Check(t, s.PutExperiment(m))
		Check(t, s.view(func(tx *bolt.Tx) error {
			Equal(t, "format", Must(s.metaNumber(tx, formatKey))(t), want)
			return nil
		}))
	}
}

func TestTheFirstResultIsFinal(t *testing.T) {
	path, m := filled(t)
	s := Must(Open(path))(t)
	defer s.Close()

	key := m.Key(m.Task(5))
	Check(t, s.Commit([]Entry{
		{Key: key, Result: &pb.Result{Objective: 999}},
		{Key: key, Failure: new(pb.Failure)},
	}))
	checkWhole(t, s, m)
}

func TestAuditFindsWrongResults(t *testing.T) {
	path, _ := filled(t)
	s := Must(OpenReadOnly(path))(t)
	defer s.Close()

	var lastKey matrix.Key
	var lastFault error
	results, err := s.Audit(func(key matrix.Key, fault error) {
		lastKey = key
		lastFault = fault
	})
	Check(t, err)
	Equal(t, "results", results, tasks)
	Contains(t, s.Describe(lastKey), "sa-r on gen_n3")
	Fails(t, lastFault, "wrong objective")
}

func TestAnEmptyNameMeansTheOnlyExperiment(t *testing.T) {
	path, m := filled(t)
	s := Must(Open(path))(t)
	defer s.Close()
	Equal(t, "the only one", Must(s.Resolve(""))(t), "x")

	second := proto.CloneOf(m.Experiment)
	second.Name = "y"
	Check(t, s.PutExperiment(Must(matrix.New(second))(t)))
	_, err := s.Resolve("")
	Fails(t, err, "name one of: x, y")
	Equal(t, "not found", errors.Is(err, ErrNotFound), true)
}

func TestSubmittingAgainLiftsACancellationAndFailures(t *testing.T) {
	path, stored := filled(t)
	s := Must(Open(path))(t)
	defer s.Close()
	wider := proto.CloneOf(stored.Experiment)
	wider.SeedCount = 210
	m := Must(matrix.New(wider))(t)
	summary := func() string {
		p := Must(s.Progress(m, nil))(t)
		return fmt.Sprintf("%v: %d done, %d failed, %d pending", p.State, p.Done, p.Failed, p.Pending)
	}

	Check(t, s.Commit([]Entry{{Key: m.Key(matrix.Task{Seed: 201}), Failure: new(pb.Failure)}}))
	Check(t, s.Cancel("x"))
	Equal(t, "before", summary(), "STATE_CANCELLED: 600 done, 1 failed, 29 pending")

	Check(t, s.PutExperiment(m))
	Equal(t, "after", summary(), "STATE_STOPPED: 600 done, 0 failed, 30 pending")
}
