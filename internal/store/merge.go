package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Merged says what Merge has done.
type Merged struct {
	// Added counts the new results. Of the tasks that both stores have, Differing have another objective in each.
	Added, Shared, Differing int
	// Experiments are those that are new or have changed.
	Experiments []*matrix.Matrix
	Notes       []string
}

// Merge adds all that another store has, after evaluating its every result anew. Where both
// have a result, this one's stays. Experiments of the same name are joined, and if into is not empty,
// so are all of both stores, under that name. label tells the other's names from this one's.
func (s *Store) Merge(other *Store, label, into string) (merged Merged, err error) {
	var firstFault error
	_, err = other.Audit(func(key matrix.Key, fault error) {
		if firstFault == nil {
			firstFault = fmt.Errorf("nothing was merged: in %s, %s: %w", label, other.Describe(key), fault)
		}
	})
	if err := cmp.Or(err, firstFault); err != nil {
		return merged, err
	}
	if err := s.planExperiments(other, label, into, &merged); err != nil {
		return merged, err
	}

	// In this order, a merge that is cut off leaves a sound store, and can be repeated.
	if err := other.inBatches(blobsBucket, s.copyBlobs); err != nil {
		return merged, err
	}
	if err := s.copyOutcomes(other, &merged); err != nil {
		return merged, err
	}
	for _, m := range merged.Experiments {
		if err := s.PutExperiment(m); err != nil {
			return merged, err
		}
	}
	return merged, nil
}

func (s *Store) allExperiments() (all []*matrix.Matrix, err error) {
	names, err := s.Names()
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		m, err := s.Experiment(name)
		if err != nil {
			return nil, err
		}
		all = append(all, m)
	}
	return all, nil
}

func (s *Store) planExperiments(other *Store, label, into string, merged *Merged) error {
	own, err := s.allExperiments()
	if err != nil {
		return err
	}
	theirs, err := other.allExperiments()
	if err != nil {
		return err
	}

	for _, m := range theirs {
		twin := slices.IndexFunc(own, func(o *matrix.Matrix) bool { return o.Name == m.Name })
		if twin < 0 {
			merged.Experiments = append(merged.Experiments, m)
			continue
		}
		if m.Fingerprint() == own[twin].Fingerprint() {
			continue
		}
		union, err := matrix.Union(own[twin], m, label)
		switch {
		case err != nil:
			merged.Notes = append(merged.Notes, fmt.Sprintf("the two experiments named %s stay apart: %v", m.Name, err))
			m.Name += " [" + label + "]"
			merged.Experiments = append(merged.Experiments, m)
		case union.Fingerprint() != own[twin].Fingerprint():
			merged.Experiments = append(merged.Experiments, union)
		}
	}
	if into == "" {
		return nil
	}

	union, err := joinAll(slices.Concat(own, theirs), into)
	if err != nil {
		return blame.Input(err)
	}
	merged.Experiments = slices.DeleteFunc(merged.Experiments, func(m *matrix.Matrix) bool { return m.Name == into })
	merged.Experiments = append(merged.Experiments, union)
	return nil
}

// joinAll passes over tunings' races.
func joinAll(all []*matrix.Matrix, name string) (union *matrix.Matrix, err error) {
	all = slices.DeleteFunc(all, (*matrix.Matrix).IsRace)
	if len(all) == 0 {
		return nil, errors.New("there are no experiments to join")
	}
	union = all[0]
	for _, m := range all { // the first is joined with itself, for a copy
		joined, err := matrix.Union(union, m, m.Name)
		if err != nil {
			return nil, fmt.Errorf("cannot join %s with %s: %w", m.Name, all[0].Name, err)
		}
		union = joined
	}
	union.Name = name
	return union, nil
}

// pair is a copy of a key and its value.
type pair struct{ key, value []byte }

// inBatches visits all of a bucket, a transaction's worth at a time.
func (s *Store) inBatches(bucket []byte, visit func([]pair) error) error {
	const batchBytes = 8 << 20
	return s.view(func(tx *bolt.Tx) error {
		var batch []pair
		size := 0
		err := tx.Bucket(bucket).ForEach(func(key, value []byte) error {
			batch = append(batch, pair{key: bytes.Clone(key), value: bytes.Clone(value)})
			size += len(key) + len(value)
			if size < batchBytes {
				return nil
			}
			full := batch
			batch, size = nil, 0
			return visit(full)
		})
		if err != nil {
			return err
		}
		return visit(batch)
	})
}

func (s *Store) copyBlobs(batch []pair) error {
	blobs := make([][]byte, len(batch))
	for i, p := range batch {
		blobs[i] = p.value
	}
	return s.PutBlobs(blobs)
}

func (s *Store) copyOutcomes(other *Store, merged *Merged) error {
	machines, err := other.Machines()
	if err != nil {
		return err
	}
	err = other.inBatches(resultsBucket, func(batch []pair) error {
		entries := make([]Entry, len(batch))
		for i, p := range batch {
			result := new(pb.Result)
			if err := other.decodeMessage(p.key, p.value, result); err != nil {
				return err
			}
			entries[i] = Entry{Key: matrix.Key(p.key), Result: result, Machine: machines[result.MachineId]}
		}
		if err := s.countNew(entries, merged); err != nil {
			return err
		}
		return s.Commit(entries)
	})
	if err != nil {
		return err
	}

	return other.inBatches(failuresBucket, func(batch []pair) error {
		entries := make([]Entry, len(batch))
		for i, p := range batch {
			key, err := matrix.ParseKey(p.key)
			entries[i] = Entry{Key: key, Failure: new(pb.Failure)}
			if err := cmp.Or(err, other.decodeMessage(p.key, p.value, entries[i].Failure)); err != nil {
				return err
			}
		}
		return s.Commit(entries)
	})
}

func (s *Store) countNew(entries []Entry, merged *Merged) error {
	return s.view(func(tx *bolt.Tx) error {
		for _, entry := range entries {
			stored := tx.Bucket(resultsBucket).Get(entry.Key[:])
			if stored == nil {
				merged.Added++
				continue
			}
			var own pb.Result
			if err := s.decodeMessage(entry.Key[:], stored, &own); err != nil {
				return err
			}
			merged.Shared++
			if own.Objective != entry.Result.Objective {
				merged.Differing++
			}
		}
		return nil
	})
}
