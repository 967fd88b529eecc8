package coordinator

import (
	"context"
	"fmt"
	"slices"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Submit starts an experiment in place of any of its name, even if Config has an only one. It
// is for a program that chooses tasks by earlier results. The blobs must be in the store.
func (c *Coordinator) Submit(experiment *pb.Experiment) error {
	m, err := c.describedMatrix(c.alive, experiment)
	if isInvalidExperiment(err) {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}
	if err != nil {
		return err
	}
	_, err = c.submit(m)
	return err
}

// Await returns the records of some tasks, given by their places in an experiment's matrix, once all are on disk.
func (c *Coordinator) Await(ctx context.Context, name string, tasks []int64) (records []*pb.Record, err error) {
	m, err := c.storedExperiment(name)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(tasks, func(index int64) bool { return index < 0 || index >= int64(m.Size()) }) {
		return nil, fmt.Errorf("%w: a task is not in the matrix of %s", ErrConfig, name)
	}

	for {
		c.writing.Lock()
		nextCommit := c.committed
		c.writing.Unlock()

		found, err := c.store.Source(m).Lookup(tasks[len(records):])
		records = append(records, found...)
		if err != nil || len(records) == len(tasks) {
			return records, err
		}
		select {
		case <-nextCommit:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-c.alive.Done():
			return nil, context.Cause(c.alive)
		}
	}
}
