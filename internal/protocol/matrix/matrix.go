// Package matrix numbers an experiment's tasks and gives them keys, without
// ever listing them.
package matrix

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// MaxTasks is the size of the largest experiment.
const MaxTasks = 50_000_000

// Matrix is a checked experiment. Tasks are numbered by instance, then
// algorithm, then seed.
type Matrix struct {
	*pb.Experiment
	// starts[a] is where algorithm a's runs begin among an instance's; the last is their number.
	starts []int
	// variants has each algorithm as it runs, or if its budget grows, sized has it for each number of jobs.
	variants []variant
	sized    []map[int32]variant
	// wanted is Only in rising order.
	wanted []int64
	// Fingerprint differs between experiments that have other tasks, or other names for them.
	// It is worked out on first use, since most who read an experiment have none for it.
	Fingerprint func() string

	// These lead from the parts of a key back to places in the experiment's lists.
	instancesByDigest  map[digest][]int
	algorithmsByDigest map[digest][]int
	runBySeed          map[uint64]int
}

// Task is one run of the matrix.
type Task struct {
	// Instance and Algorithm are places in the experiment's lists.
	Instance, Algorithm int
	Seed                uint64
}

// CheckSize refuses a matrix by its number of tasks alone.
func CheckSize(tasks float64) error {
	if tasks > MaxTasks {
		return fmt.Errorf("the matrix has %.0f tasks, more than the limit of %d; split the experiment", tasks, MaxTasks)
	}
	return nil
}

// New checks an experiment and indexes it.
func New(e *pb.Experiment) (*Matrix, error) {
	seeds := countSeeds(e)
	if e.GetName() == "" || seeds == 0 || len(e.GetInstances()) == 0 || len(e.GetAlgorithms()) == 0 {
		return nil, errors.New("an experiment needs a name, instances, algorithms and seeds")
	}

	m := &Matrix{Experiment: e}
	if err := m.indexSeeds(); err != nil {
		return nil, err
	}
	if err := m.indexAlgorithms(seeds); err != nil {
		return nil, err
	}
	if err := m.indexInstances(); err != nil {
		return nil, err
	}
	m.Fingerprint = sync.OnceValue(m.fingerprint)
	return m, cmp.Or(CheckSize(float64(len(m.Instances))*float64(m.perInstance())), m.indexWanted())
}

// countSeeds stops just past MaxTasks, so that no sum of counts overflows.
func countSeeds(e *pb.Experiment) int {
	if len(e.GetSeeds()) > 0 {
		return len(e.GetSeeds())
	}
	return int(min(e.GetSeedCount(), MaxTasks+1))
}

func (m *Matrix) indexSeeds() error {
	m.runBySeed = map[uint64]int{}
	for run, seed := range m.Seeds {
		if _, repeated := m.runBySeed[seed]; repeated {
			return fmt.Errorf("seed %d is listed twice", seed)
		}
		m.runBySeed[seed] = run
	}
	return nil
}

func (m *Matrix) indexInstances() error {
	m.instancesByDigest = map[digest][]int{}
	for i, instance := range m.Instances {
		if len(instance.GetHash()) != len(Hash{}) {
			return fmt.Errorf("instance %q has no valid hash", instance.GetName())
		}
		id := digest(instance.GetHash())
		m.instancesByDigest[id] = append(m.instancesByDigest[id], i)
	}
	return nil
}

func (m *Matrix) perInstance() int { return m.starts[len(m.starts)-1] }

// Size returns the number of places for tasks. Only a race leaves some empty.
func (m *Matrix) Size() int { return len(m.Instances) * m.perInstance() }

// Runs returns how many times an algorithm runs on each instance.
func (m *Matrix) Runs(algorithm int) int { return m.starts[algorithm+1] - m.starts[algorithm] }

// First returns the index of an algorithm's first run on an instance.
func (m *Matrix) First(instance, algorithm int) int {
	return instance*m.perInstance() + m.starts[algorithm]
}

// Task returns the task at an index.
func (m *Matrix) Task(index int) Task {
	instance := index / m.perInstance()
	within := index % m.perInstance()

	next, _ := slices.BinarySearch(m.starts, within+1)
	algorithm := next - 1
	seed := m.seedOf(algorithm, within-m.starts[algorithm]) + m.Instances[instance].GetSeedOffset()
	return Task{Instance: instance, Algorithm: algorithm, Seed: seed}
}

// seedOf returns the seed of an algorithm's run, counted from 0.
func (m *Matrix) seedOf(algorithm, run int) uint64 {
	switch {
	case m.Algorithms[algorithm].GetDeterministic():
		return 0
	case len(m.Seeds) > 0:
		return m.Seeds[run]
	}
	return uint64(run + 1)
}

// runOf is the inverse of seedOf.
func (m *Matrix) runOf(algorithm int, seed uint64) (run int, ok bool) {
	switch {
	case m.Runs(algorithm) == 0:
		return 0, false
	case m.Algorithms[algorithm].GetDeterministic():
		return 0, seed == 0
	case len(m.Seeds) > 0:
		run, ok = m.runBySeed[seed]
		return run, ok
	}
	return int(seed - 1), seed >= 1 && seed <= m.SeedCount
}

// Target returns the objective at which runs on an instance end. No run can do better than 0.
func (m *Matrix) Target(instance int) int64 {
	if !m.StopAtOptimum {
		return 0
	}
	return m.Instances[instance].GetReference().GetValue()
}

// Key returns a task's key.
func (m *Matrix) Key(task Task) Key {
	instance := digest(m.Instances[task.Instance].GetHash())
	return newKey(instance, m.variantOn(task.Instance, task.Algorithm).digest, m.Target(task.Instance), task.Seed)
}

// Locate calls found for each task with a key. There are several if the matrix
// holds the same instance or algorithm under two names.
func (m *Matrix) Locate(key Key, found func(index int, task Task)) {
	seed := key.seed()
	for _, instance := range m.instancesByDigest[key.instance()] {
		if key.target() != m.Target(instance) {
			continue
		}
		for _, algorithm := range m.algorithmsByDigest[key.algorithm()] {
			run, ok := m.runOf(algorithm, seed-m.Instances[instance].GetSeedOffset())
			if ok && m.variantOn(instance, algorithm).digest == key.algorithm() {
				index := m.First(instance, algorithm) + run
				found(index, Task{Instance: instance, Algorithm: algorithm, Seed: seed})
			}
		}
	}
}

// TimeBudget returns an algorithm's limit on CPU time, or 0. Of one that grows, it is the largest.
func (m *Matrix) TimeBudget(algorithm int) time.Duration {
	return time.Duration(m.Algorithms[algorithm].GetBudget().GetCpuNanos())
}

// Blobs returns the hashes of everything that workers need.
func (m *Matrix) Blobs() (hashes [][]byte) {
	for _, instance := range m.Instances {
		hashes = append(hashes, instance.GetHash())
	}
	for _, algorithm := range m.Algorithms {
		hashes = append(hashes, TravellingFiles(algorithm)...)
	}
	return hashes
}

// TravellingFiles returns the hashes of the files that go to workers with an algorithm.
func TravellingFiles(algorithm *pb.Algorithm) (hashes [][]byte) {
	for _, file := range algorithm.GetProgram().GetFiles() {
		if !file.GetInstalled() {
			hashes = append(hashes, file.GetHash())
		}
	}
	return hashes
}

// FailedTask describes a failure for people.
func (m *Matrix) FailedTask(task Task, failure *pb.Failure) *pb.FailedTask {
	return &pb.FailedTask{
		Instance:  m.Instances[task.Instance].GetName(),
		Algorithm: m.Algorithms[task.Algorithm].GetName(),
		Seed:      task.Seed,
		Failure:   failure,
	}
}
