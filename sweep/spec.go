package sweep

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// Spec is an experiment written in Go. Its fields mean what the keys of an
// experiment file do, and make the same tasks. Its instances are those of
// Benchmarks, Generate, Files and Instances together, in that order.
type Spec struct {
	// Name is required.
	Name string
	// Benchmarks are downloaded on first use.
	Benchmarks []benchmark.Set
	// Generate makes new instances. A Count of 0 means 1, but a Seed of 0 is 0, where a file's default is 1.
	Generate []generate.Grid
	// Files are paths, patterns or folders.
	Files      []string
	Instances  []Instance
	Algorithms []Algorithm
	// Seeds gives each algorithm the seeds 1 to Seeds. The default is 1.
	Seeds int
	// Budget is for algorithms without their own. The default is each solver's.
	Budget solver.Budget
	// StopAtOptimum ends a run at the published optimum or best value.
	StopAtOptimum bool
}

// Instance is a problem that the program has made or read itself.
type Instance struct {
	Name    string
	Problem *problem.Instance
}

// Algorithm is a registered solver, or a program.
type Algorithm struct {
	// Name is its name in tables. The default is the solver's or the program's.
	Name   string
	Solver string
	// Command, in place of Solver, is a program and its arguments, with placeholders such as "{instance}".
	Command []string
	// Format is how the program gets its instance, and Files are more that it needs.
	Format string
	Files  []string
	Params map[string]string
	Budget solver.Budget
}

// Build checks a Spec and loads its instances. notify is as for Load.
func Build(ctx context.Context, spec Spec, notify func(message string)) (*Experiment, error) {
	// Going by way of a file's text gives one set of checks, and a record of the method for reports.
	text, err := yaml.Marshal(spec.asFile())
	if err != nil {
		return nil, err
	}
	var given []experiment.NamedInstance
	for _, instance := range spec.Instances {
		given = append(given, experiment.NamedInstance(instance))
	}
	if len(given) > 0 {
		text = fmt.Appendf(text, "# Instances given by a Go program, which are in the store: %d\n", len(given))
	}
	plan, err := experiment.ParseBuilt(ctx, spec.Name, string(text), given, orIgnore(notify))
	if err != nil {
		return nil, exportError(ctx, err)
	}
	return &Experiment{plan: plan}, nil
}

type specFile struct {
	Name          string           `yaml:"name"`
	Instances     []instancesEntry `yaml:"instances,omitempty"`
	Algorithms    []algorithmEntry `yaml:"algorithms,omitempty"`
	Seeds         int              `yaml:"seeds,omitempty"`
	Budget        budgetEntry      `yaml:"budget,omitempty,flow"`
	StopAtOptimum bool             `yaml:"stop_at_optimum,omitempty"`
}

type instancesEntry struct {
	Benchmark *benchmark.Set `yaml:"benchmark,omitempty"`
	Generate  *gridEntry     `yaml:"generate,omitempty,flow"`
	Files     []string       `yaml:"files,omitempty"`
}

type gridEntry struct {
	Jobs   []int            `yaml:"jobs,omitempty"`
	Tau    []float64        `yaml:"tau,omitempty"`
	R      []float64        `yaml:"r,omitempty"`
	Eta    []float64        `yaml:"eta,omitempty"`
	Beta   float64          `yaml:"beta,omitempty"`
	Count  int              `yaml:"count"`
	Seed   uint64           `yaml:"seed"`
	Shapes []generate.Shape `yaml:"shape,omitempty"`
}

type algorithmEntry struct {
	Name    string            `yaml:"name,omitempty"`
	Solver  string            `yaml:"solver,omitempty"`
	Command []string          `yaml:"command,omitempty,flow"`
	Format  string            `yaml:"format,omitempty"`
	Files   []string          `yaml:"files,omitempty"`
	Params  map[string]string `yaml:"params,omitempty,flow"`
	Budget  budgetEntry       `yaml:"budget,omitempty,flow"`
}

type budgetEntry struct {
	Iterations  int64         `yaml:"iterations,omitempty"`
	Evaluations int64         `yaml:"evaluations,omitempty"`
	Time        time.Duration `yaml:"time,omitempty"`
}

func (s Spec) asFile() specFile {
	file := specFile{Name: s.Name, Seeds: s.Seeds, Budget: budgetEntry(s.Budget), StopAtOptimum: s.StopAtOptimum}
	for _, set := range s.Benchmarks {
		file.Instances = append(file.Instances, instancesEntry{Benchmark: &set})
	}
	for _, grid := range s.Generate {
		entry := gridEntry(grid)
		entry.Count = cmp.Or(entry.Count, 1)
		file.Instances = append(file.Instances, instancesEntry{Generate: &entry})
	}
	if len(s.Files) > 0 {
		file.Instances = append(file.Instances, instancesEntry{Files: s.Files})
	}
	for _, a := range s.Algorithms {
		file.Algorithms = append(file.Algorithms, algorithmEntry{
			Name:    a.Name,
			Solver:  a.Solver,
			Command: a.Command,
			Format:  a.Format,
			Files:   a.Files,
			Params:  a.Params,
			Budget:  budgetEntry(a.Budget),
		})
	}
	return file
}
