package experiment

import (
	"context"
	"fmt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	_ "github.com/wtgrid/wtgrid/pkg/solver/builtin" // every instance is measured against atcs
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// instanceAdder puts instances into the plan, keeping only their encoded form.
type instanceAdder struct {
	*loader
	byName map[string]matrix.Hash
	// runs is the number of tasks per instance.
	runs   float64
	setups int
}

// solverCheck is a solver that accepts only some instances, and where it was asked for.
type solverCheck struct {
	entry   node
	accepts func(*problem.Instance) error
}

func (a *instanceAdder) addAll(source instanceSource) error {
	// A solver's refusal is reported at the solver's line, and all else at the source's.
	var refusal error
	err := source.load(func(name string, in *problem.Instance) error {
		refusal = a.checkSolvers(name, in)
		if refusal != nil {
			return refusal
		}
		return a.add(name, in)
	})
	if refusal != nil {
		return refusal
	}
	return source.entry.at().Wrap(err)
}

func (a *instanceAdder) checkSolvers(name string, in *problem.Instance) error {
	for _, check := range a.checks {
		if err := check.accepts(in); err != nil {
			return check.entry.at().Wrap(fmt.Errorf("instance %s: %w", name, err))
		}
	}
	return nil
}

func (a *instanceAdder) add(name string, in *problem.Instance) error {
	hash := a.keep(in.Encode())
	if earlier, taken := a.byName[name]; taken {
		if earlier == hash {
			return nil
		}
		return fmt.Errorf("two different instances are named %s; rename a file, or give its entry a prefix", name)
	}
	a.byName[name] = hash

	a.setups += len(in.Data().Setups)
	if a.setups > maxSetups || len(a.byName) > maxInstances {
		return fmt.Errorf("an experiment holds at most %d instances and %d setups; split it", maxInstances, maxSetups)
	}
	if err := matrix.CheckSize(float64(len(a.byName)) * a.runs); err != nil {
		return err
	}

	described, err := Describe(a.ctx, in)
	if err != nil {
		return err
	}
	described.Name = name
	described.Hash = hash[:]
	a.experiment.Instances = append(a.experiment.Instances, described)
	return nil
}

// Describe returns what tables need to know of an instance, but for its name and hash.
func Describe(ctx context.Context, in *problem.Instance) (*pb.Instance, error) {
	baseline, err := solver.Solve(ctx, solver.Job{Instance: in, Solver: "atcs"})
	if err != nil {
		return nil, err
	}
	class, reference := classify(in)
	return &pb.Instance{
		Jobs:        int32(in.Size()),
		Decimals:    int32(in.ObjectiveDecimals()),
		Atcs:        baseline.Objective,
		HasReleases: in.HasReleases(),
		Class:       class,
		Reference:   reference,
	}, nil
}

// classify finds a published instance by its content. Any other has no reference, and a class only if its header does.
func classify(in *problem.Instance) (*pb.Class, *pb.Reference) {
	if entry, published := benchmark.Lookup(in); published {
		reference := &pb.Reference{Value: entry.Value, Proven: entry.Proven, FoundBy_2009: entry.FoundBy2009}
		switch entry.Set {
		case benchmark.RubinGagne:
			reference.ByWtgrid = true
			return nil, reference // its classes are by size alone
		case benchmark.WTSDS:
			reference.Best_2009 = &entry.Best2009
		case benchmark.WTSDSLarge:
			reference.ByWtgrid = true
			reference.Bound = entry.Bound
			reference.Name = entry.Name()
		}
		return &pb.Class{Tau: entry.Tau, R: entry.R, Eta: entry.Eta}, reference
	}

	header := in.Data().Header
	for _, key := range []problem.HeaderKey{problem.Tau, problem.R, problem.Eta} {
		if _, ok := header[key]; !ok {
			return nil, nil
		}
	}
	return &pb.Class{Tau: header[problem.Tau], R: header[problem.R], Eta: header[problem.Eta]}, nil
}
