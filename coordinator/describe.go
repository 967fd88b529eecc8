package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// invalidExperimentError marks a fault in an experiment, for which its sender is to blame.
type invalidExperimentError struct{ error }

func (e invalidExperimentError) Unwrap() error { return e.error }

func isInvalidExperiment(err error) bool { return errors.As(err, new(invalidExperimentError)) }

func newMatrix(given *pb.Experiment) (*matrix.Matrix, error) {
	m, err := matrix.New(given)
	if err != nil {
		return nil, invalidExperimentError{err}
	}
	return m, nil
}

// describedMatrix checks an experiment, and derives what its instances lack from
// their stored blobs. It leaves the given message as it is. Task keys must come
// from the matrix that it returns, since they can hold a reference value.
func (c *Coordinator) describedMatrix(ctx context.Context, given *pb.Experiment) (*matrix.Matrix, error) {
	m, err := newMatrix(given)
	if err != nil {
		return nil, err
	}
	if err := c.checkReported(m); err != nil {
		return nil, err
	}
	incomplete := func(instance *pb.Instance) bool { return mayBeIncomplete(given, instance) }
	if !slices.ContainsFunc(given.Instances, incomplete) {
		return m, nil
	}

	described := proto.CloneOf(given)
	for _, instance := range described.Instances {
		if !incomplete(instance) {
			continue
		}
		if err := c.describe(ctx, instance); err != nil {
			return nil, err
		}
	}
	return newMatrix(described)
}

// checkReported evaluates the sequences that come with results from elsewhere (C1).
func (c *Coordinator) checkReported(m *matrix.Matrix) error {
	for _, algorithm := range m.Algorithms {
		for _, value := range algorithm.GetReported().GetValues() {
			instance := m.Instances[value.Instance]
			stored, err := c.store.HasBlob(instance.Hash)
			if err != nil {
				return err
			}
			if !stored || len(value.Sequence) == 0 {
				continue
			}
			in, err := c.instances.get(matrix.Hash(instance.Hash))
			if err == nil {
				err = wire.Check(&pb.Result{Sequence: value.Sequence, Objective: value.Objective}, in)
			}
			if err != nil {
				return invalidExperimentError{fmt.Errorf("%s on %s: %w", algorithm.Name, instance.Name, err)}
			}
		}
	}
	return nil
}

// matrixForKeys returns a matrix whose tasks have the keys that they would have if it were submitted.
func (c *Coordinator) matrixForKeys(ctx context.Context, given *pb.Experiment) (*matrix.Matrix, error) {
	if given.GetStopAtOptimum() {
		return c.describedMatrix(ctx, given)
	}
	return newMatrix(given)
}

// mayBeIncomplete spares the instances of an experiment file, which its loader has
// described. A class, a reference and decimals can all be rightly absent, so
// only the file and the two numbers are evidence of that.
func mayBeIncomplete(e *pb.Experiment, instance *pb.Instance) bool {
	return e.GetSource() == "" || instance.GetJobs() == 0 || instance.GetAtcs() == 0
}

// describe fills in an instance's empty fields. It passes over one whose blob is
// not stored: that has no results to count, and the store refuses its experiment.
func (c *Coordinator) describe(ctx context.Context, instance *pb.Instance) error {
	stored, err := c.store.HasBlob(instance.Hash)
	if err != nil || !stored {
		return err
	}
	blob, err := c.store.Blob(instance.Hash)
	if err != nil {
		return err
	}
	in, err := problem.Decode(blob)
	if err != nil {
		return invalidExperimentError{fmt.Errorf("instance %q cannot be decoded: %w", instance.Name, err)}
	}
	derived, err := experiment.Describe(ctx, in)
	if err != nil {
		return fmt.Errorf("instance %q: %w", instance.Name, err)
	}

	instance.Jobs = cmp.Or(instance.Jobs, derived.Jobs)
	instance.Decimals = cmp.Or(instance.Decimals, derived.Decimals)
	instance.Class = cmp.Or(instance.Class, derived.Class)
	instance.Reference = cmp.Or(instance.Reference, derived.Reference)
	instance.HasReleases = derived.HasReleases
	instance.Atcs = cmp.Or(instance.Atcs, derived.Atcs)
	return nil
}
