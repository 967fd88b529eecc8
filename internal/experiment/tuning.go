package experiment

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/experiment/space"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const maxTuningRuns = 1_000_000

// ErrIsTuning marks a file that Load cannot take, but LoadTuning can.
var ErrIsTuning = errors.New("this file describes a tuning; run it with: wtgrid tune")

// Tuning is a file that has the key tune, with all that it needs loaded.
type Tuning struct {
	// Train has the instances to tune on, and the one algorithm. Test has those to test on, or is nil.
	Train, Test *Plan
	Space       *space.Space
	Runs        int
	Seed        uint64
	// First are the settings to start from.
	First []space.Setting
	// Defaults are the values that the winner is tested against, or nil if the algorithm cannot run without others.
	Defaults map[string]string

	tunable
}

// LoadTuning reads a tuning's file. notify is as for Load.
func LoadTuning(ctx context.Context, path string, notify func(string)) (*Tuning, error) {
	content, err := readFileOrBuiltIn(path)
	if err != nil {
		return nil, blame.Input(err)
	}
	root, text, err := parseFile(path, content, notify)
	if err != nil {
		return nil, err
	}
	top := root.fields(topKeys...)
	if !top["tune"].present() {
		root.fail(errors.New("the key tune is missing, as in tune: {parameters: parameters.txt, runs: 2000}"))
	}
	fields := top["tune"].fields("parameters", "forbidden", "digits", "defaults", "runs", "seed", "test")

	t := &Tuning{Seed: 1}
	l := newLoader(ctx, filepath.Dir(path), text, onceEach(notify))
	l.tuning = t
	t.readLimits(top["tune"], fields)
	t.Space = l.readSpace(fields)
	t.Train, err = l.load(root, baseName(path))
	if err != nil {
		return nil, err
	}
	if err := t.readDefaults(l, fields["defaults"]); err != nil {
		return nil, blame.Input(err)
	}
	if fields["test"].present() {
		t.Test, err = t.loadTest(l, root, fields["test"])
	}
	return t, err
}

func onceEach(notify func(string)) func(string) {
	said := map[string]bool{}
	return func(message string) {
		if !said[message] {
			said[message] = true
			notify(message)
		}
	}
}

func (t *Tuning) readLimits(tune node, fields map[string]node) {
	for _, required := range []string{"parameters", "runs"} {
		if !fields[required].present() {
			tune.fail(fmt.Errorf("tune needs %s", required))
		}
	}
	t.Runs = int(fields["runs"].integer(1, maxTuningRuns))
	if fields["seed"].present() {
		t.Seed = uint64(fields["seed"].integer(0, math.MaxInt64))
	}
}

// loadTest reads the file again with other instances, since a budget may depend on them.
func (t *Tuning) loadTest(train *loader, root, instances node) (*Plan, error) {
	l := newLoader(train.ctx, train.dir, train.experiment.Source, train.notify)
	l.tuning = t
	l.testInstances = &instances
	plan, err := l.load(root, t.Train.Name)
	if err != nil {
		return nil, err
	}

	trained := map[matrix.Hash]bool{}
	for _, in := range t.Train.Instances {
		trained[matrix.Hash(in.Hash)] = true
	}
	isNew := func(in *pb.Instance) bool { return !trained[matrix.Hash(in.Hash)] }
	if shared := slices.DeleteFunc(slices.Clone(plan.Instances), isNew); len(shared) > 0 {
		const unfair = "warning: %s: the tuning trains on %s of the test too, such as %s, which flatters the winner"
		train.notify(fmt.Sprintf(unfair, instances.at(), spelling.Count(len(shared), "instance"), shared[0].Name))
	}
	return plan, nil
}

// readDefaults takes the algorithm's own values, and over them those under the key defaults.
func (t *Tuning) readDefaults(l *loader, n node) error {
	given, err := l.readConfigurations(n, t.Space)
	if err != nil {
		return err
	}
	own := t.ownValues(t.Train.Algorithms[0], t.Space)
	if given == nil {
		given = []space.Configuration{{Place: t.entry.at()}}
	}

	for i, configuration := range given {
		values := overlay(own, configuration.Values)
		setting, unfit := t.Space.With(values)
		if unfit == nil {
			values = t.Space.Values(setting)
			t.First = append(t.First, setting)
		} else if len(values) > 0 {
			l.notify(fmt.Sprintf("warning: %s: these defaults are not in the race: %v", configuration.Place, unfit))
		}
		if i > 0 {
			continue
		}
		if _, err := t.Algorithm(t.Train, "", values); err != nil && len(configuration.Values) > 0 {
			return configuration.Place.Wrap(err)
		}
		if unfit == nil || !t.lacksValue(values) {
			t.Defaults = values
		}
	}
	return nil
}

// overlay returns a map that is never nil.
func overlay(below, above map[string]string) map[string]string {
	values := map[string]string{}
	maps.Copy(values, below)
	maps.Copy(values, above)
	return values
}
