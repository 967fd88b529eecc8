package store

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const tasks = 600

// filled returns a closed store in which each task's objective is its index, which is a wrong one.
func filled(t *testing.T) (path string, m *matrix.Matrix) {
	plan := Must(experiment.Parse(context.Background(), "x.yaml",
		[]byte("instances: [{generate: {jobs: 3, tau: 0.9, r: 0, eta: 1, count: 3}}]\nalgorithms: [sa-r]\nseeds: 200"), func(string) {}))(t)
	path, m = filepath.Join(t.TempDir(), "x.db"), plan.Matrix
	s := Must(Open(path))(t)
	Check(t, errors.Join(s.PutBlobs(plan.Content), s.PutExperiment(m)))
	var entries []Entry
	for index := range tasks {
		entries = append(entries, Entry{Key: m.Key(m.Task(index)), Machine: new(pb.Machine), Result: &pb.Result{Sequence: []uint32{0, 1, 2}, Objective: int64(index)}})
	}
	Check(t, errors.Join(s.Commit(entries[:100]), s.Commit(entries[100:]), s.Close()))
	return path, m
}

func checkWhole(t *testing.T, s *Store, m *matrix.Matrix) {
	t.Helper()
	count := 0
	Check(t, s.Source(m).Records(func(records []*pb.Record) error {
		for _, record := range records {
			Equal(t, "objective", record.GetResult().GetObjective(), int64(count))
			count++
		}
		return nil
	}))
	Equal(t, "results", count, tasks)
}

func TestTheFirstResultIsFinal(t *testing.T) {
	path, m := filled(t)
	s, key := Must(Open(path))(t), m.Key(m.Task(5))
	defer s.Close()
	Check(t, s.Commit([]Entry{{Key: key, Result: &pb.Result{Objective: 999}}, {Key: key, Failure: new(pb.Failure)}}))
	checkWhole(t, s, m)
}

func TestAuditFindsWrongResults(t *testing.T) {
	path, _ := filled(t)
	s, last := Must(OpenReadOnly(path))(t), ""
	defer s.Close()
	Equal(t, "results", Must(s.Audit(func(key matrix.Key, fault error) { last = s.Describe(key) + ": " + fault.Error() }))(t), tasks)
	Contains(t, last, "sa-r on gen_n3", "wrong objective")
}

func refused(t *testing.T, content []byte, want string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "other.db")
	Check(t, os.WriteFile(path, content, 0o600))
	_, err := Open(path)
	Fails(t, err, path, want)
	Equal(t, "unusable and untouched", errors.Is(err, ErrUnusable) && bytes.Equal(Must(os.ReadFile(path))(t), content), true)
}

func editedBy(t *testing.T, path string, edit func(*bolt.Tx) error) []byte {
	db := Must(bolt.Open(path, 0o600, nil))(t)
	Check(t, errors.Join(db.Update(edit), db.Close()))
	return Must(os.ReadFile(path))(t)
}

func TestWhatIsNoWholeStoreIsRefusedAndLeftAlone(t *testing.T) {
	path, m := filled(t)
	whole := Must(os.ReadFile(path))(t)
	refused(t, nil, "the file is empty")
	refused(t, bytes.Repeat([]byte("instance,objective\n"), 3000), "not a wtgrid store")
	for _, size := range []int{1, 4096, 8192, 20_000, 60_000} {
		refused(t, whole[:size], "cut off")
	}
	refused(t, editedBy(t, path+"2", func(tx *bolt.Tx) error { _, err := tx.CreateBucket([]byte("other")); return err }), "not a wtgrid store")
	key := m.Key(m.Task(0))
	refused(t, editedBy(t, path, func(tx *bolt.Tx) error { return tx.Bucket(resultsBucket).Delete(key[:]) }), "holds 599 of 600 results")
	refused(t, editedBy(t, path, func(tx *bolt.Tx) error { return put(tx.Bucket(metaBucket), formatKey, []byte("2")) }), "format 2, from a newer wtgrid")
}

// Damage either is noticed, or lies where nothing is kept.
func TestDamageNeverCrashesOrMisreads(t *testing.T) {
	path, m := filled(t)
	whole, source, noticed := Must(os.ReadFile(path))(t), random.New(1), 0
	page := os.Getpagesize()
	used := len(bytes.TrimRight(whole, "\x00"))/page + 1
	for trial := range 1500 {
		damaged, at := bytes.Clone(whole), (2+source.IntN(used-2))*page
		switch trial % 4 {
		case 0:
			damaged[at+source.IntN(page)] ^= 1 << source.IntN(8)
		case 1:
			damaged[at+source.IntN(64)] = byte(source.IntN(used)) // the page's header, and its first pointers
		case 2:
			clear(damaged[at : at+page])
		default:
			for i := range page {
				damaged[at+i] = byte(source.Uint64())
			}
		}
		Check(t, errors.Join(os.Remove(path), os.WriteFile(path, damaged, 0o600)))
		s, err := OpenReadOnly(path)
		if err == nil {
			checkWhole(t, s, m)
			checkBlobsAreRightOrRefused(t, s, m)
			Check(t, s.Close())
		} else if noticed++; !errors.Is(err, ErrUnusable) {
			t.Fatalf("trial %d: %v", trial, err)
		}
	}
	Equal(t, "most damage is noticed", noticed > 750, true)
}
