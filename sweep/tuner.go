package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/race"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	"github.com/wtgrid/wtgrid/pkg/random"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// tuner turns a race's runs into tasks, and their records into its outcomes. It keeps nothing on disk:
// the race follows from its seed and the outcomes, so it can be played again from the store.
type tuner struct {
	*experiment.Tuning
	race *race.Race
	// instances take the stages in turn, and each has seeds of its own.
	instances []*pb.Instance
	seeds     int
	// algorithms and causes go by candidate. A cause is that of its first failure.
	algorithms []*pb.Algorithm
	causes     []string
	outcomes   []race.Outcome
	// lastCause is that of the latest failure, and unfair counts the runs that were not timed fairly.
	lastCause string
	unfair    int
	// tasks has the runs that are planned so far.
	tasks *matrix.Matrix
	ended bool
}

func newTuner(tuning *experiment.Tuning) (*tuner, error) {
	config := race.Config{Space: tuning.Space, Runs: tuning.Runs, Seed: tuning.Seed, First: tuning.First}
	deterministic := tuning.Train.Algorithms[0].Deterministic
	if deterministic {
		config.MostStages = len(tuning.Train.Instances)
	}
	t := &tuner{Tuning: tuning, race: race.New(config)}

	const lowestOffset, offsets = 1000, 1 << 30 // above the usual seeds of a test, and within any program's int
	source := random.New(tuning.Seed)
	all := spreadOverClasses(tuning.Train.Instances, source)
	for _, in := range all[:min(len(all), t.race.Stages)] {
		own := proto.CloneOf(in)
		if !deterministic {
			own.SeedOffset = uint64(lowestOffset + source.IntN(offsets))
		}
		t.instances = append(t.instances, own)
	}
	t.seeds = (t.race.Stages + len(t.instances) - 1) / len(t.instances)
	return t, t.planTasks()
}

// spreadOverClasses shuffles instances so that any number of the first has a fair share of each class.
func spreadOverClasses(instances []*pb.Instance, source *random.Source) []*pb.Instance {
	classOf := func(in *pb.Instance) analysis.ClassKey { return (&analysis.Instance{Instance: in}).Key() }
	sizes, taken := map[analysis.ClassKey]float64{}, map[analysis.ClassKey]float64{}
	for _, in := range instances {
		sizes[classOf(in)]++
	}
	turns := map[*pb.Instance]float64{}
	for _, place := range source.Perm(len(instances)) {
		class := classOf(instances[place])
		turns[instances[place]] = (taken[class] + source.Float64()) / sizes[class]
		taken[class]++
	}
	byTurn := func(a, b *pb.Instance) int { return cmp.Compare(turns[a], turns[b]) }
	return slices.SortedStableFunc(slices.Values(instances), byTurn)
}

func (t *tuner) planTasks() (err error) {
	for _, c := range t.race.Candidates[len(t.algorithms):] {
		name := fmt.Sprintf("%s-%d", t.Train.Algorithms[0].Name, len(t.algorithms)+1)
		algorithm, err := t.Algorithm(t.Train, name, t.Space.Values(c.Setting))
		if err != nil {
			return blame.Input(err)
		}
		t.algorithms = append(t.algorithms, algorithm)
		t.causes = append(t.causes, "")
	}

	e := &pb.Experiment{
		Name:          t.Train.Name,
		Source:        t.Train.Source,
		Instances:     t.instances,
		Algorithms:    slices.Clone(t.algorithms),
		SeedCount:     uint64(t.seeds),
		StopAtOptimum: t.Train.StopAtOptimum,
	}
	for _, run := range t.race.Runs {
		instance, seed := run.Stage%len(t.instances), run.Stage/len(t.instances)
		e.Only = append(e.Only, int64((instance*len(t.algorithms)+run.Candidate)*t.seeds+seed))
	}
	t.tasks, err = matrix.New(e)
	return err
}

// awaited returns the tasks whose records the next step needs.
func (t *tuner) awaited() []int64 { return t.tasks.Only[len(t.outcomes):t.race.Needed()] }

// step takes the records of the awaited tasks, and plans a round or ends the race.
func (t *tuner) step(records []*pb.Record) (err error) {
	for _, record := range records {
		task := t.tasks.Task(int(record.Index))
		outcome := race.Outcome{Objective: record.Result.GetObjective(), Failed: record.Result == nil}
		t.outcomes = append(t.outcomes, outcome)
		if record.Result == nil {
			t.lastCause = record.Failure.GetCause()
			t.causes[task.Algorithm] = cmp.Or(t.causes[task.Algorithm], t.lastCause)
		} else if analysis.IsUnfair(t.tasks.AlgorithmOn(task.Instance, task.Algorithm), record.Result) {
			t.unfair++
		}
	}
	t.ended, err = t.race.Advance(t.outcomes)
	if err != nil {
		return fmt.Errorf("%w; the same command tries them again. The last cause: %s", err, t.lastCause)
	}
	return t.planTasks()
}

// catchUp plays the race as far as a store has its records. Workers that
// come back with results then find their tasks still wanted.
func (t *tuner) catchUp(ctx context.Context, path string) error {
	s, err := store.OpenReadOnly(path)
	if err != nil {
		return nil //nolint:nilerr // the coordinator makes the store, or says what is wrong with it
	}
	defer s.Close()

	for !t.ended && ctx.Err() == nil {
		records, err := s.Source(t.tasks).Lookup(t.awaited())
		if err != nil || len(records) < len(t.awaited()) {
			return err
		}
		if err := t.step(records); err != nil {
			return err
		}
	}
	return nil
}

// forgetFailures keeps a broken set-up from counting against settings once it is mended.
func (t *tuner) forgetFailures(path string) error {
	s, err := store.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(s.ForgetFailures(t.tasks), s.Close())
}

func (t *tuner) testName() string { return t.Train.Name + "-test" }

func (t *tuner) winner(plan *experiment.Plan) (*pb.Algorithm, error) {
	return t.Algorithm(plan, t.Train.Algorithms[0].Name+"-tuned", t.Space.Values(t.race.Leader().Setting))
}

// test returns the experiment on the test instances. Until the race has ended it has only the defaults, or is nil.
func (t *tuner) test() (*pb.Experiment, error) {
	if t.Test == nil || t.Defaults == nil && !t.ended {
		return nil, nil
	}
	e := proto.CloneOf(t.Test.Experiment)
	e.Name, e.Algorithms = t.testName(), nil
	if t.Defaults != nil {
		defaults, err := t.Algorithm(t.Test, "", t.Defaults)
		if err != nil {
			return nil, err
		}
		e.Algorithms = append(e.Algorithms, defaults)
	}
	if t.ended {
		winner, err := t.winner(t.Test)
		if err != nil {
			return nil, err
		}
		e.Algorithms = append(e.Algorithms, winner)
	}
	return e, nil
}
