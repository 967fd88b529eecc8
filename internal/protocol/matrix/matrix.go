// Package matrix numbers an experiment's tasks and gives them keys, without
// ever listing them.
package matrix

import (
	"errors"
	"fmt"
	"slices"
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
	starts     []int
	digests    []digest
	instances  map[digest][]int
	algorithms map[digest][]int
	seeds      map[uint64]int
}

// Task is one run of the matrix.
type Task struct {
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
	m := &Matrix{Experiment: e, starts: []int{0}, instances: map[digest][]int{}, algorithms: map[digest][]int{}, seeds: map[uint64]int{}}
	seeds := int(min(e.GetSeedCount(), MaxTasks+1))
	if len(e.GetSeeds()) > 0 {
		seeds = len(e.GetSeeds())
	}
	if e.GetName() == "" || seeds == 0 || len(e.GetInstances()) == 0 || len(e.GetAlgorithms()) == 0 {
		return nil, errors.New("an experiment needs a name, instances, algorithms and seeds")
	}
	for i, seed := range e.GetSeeds() {
		if _, repeated := m.seeds[seed]; repeated {
			return nil, fmt.Errorf("seed %d is listed twice", seed)
		}
		m.seeds[seed] = i
	}
	for a, algorithm := range e.GetAlgorithms() {
		if (algorithm.GetSolver() == "") == (len(algorithm.GetProgram().GetCommand()) == 0) {
			return nil, fmt.Errorf("algorithm %q needs either a solver or a command", algorithm.GetName())
		}
		runs, id := seeds, algorithmDigest(algorithm)
		if algorithm.GetDeterministic() {
			runs = 1
		}
		m.starts, m.digests, m.algorithms[id] = append(m.starts, m.starts[a]+runs), append(m.digests, id), append(m.algorithms[id], a)
	}
	for i, instance := range e.GetInstances() {
		if len(instance.GetHash()) != len(Hash{}) {
			return nil, fmt.Errorf("instance %q has no valid hash", instance.GetName())
		}
		id := digest(instance.GetHash())
		m.instances[id] = append(m.instances[id], i)
	}
	return m, CheckSize(float64(len(e.GetInstances())) * float64(m.perInstance()))
}

func (m *Matrix) perInstance() int { return m.starts[len(m.starts)-1] }

// Size returns the number of tasks.
func (m *Matrix) Size() int { return len(m.Instances) * m.perInstance() }

// Runs returns how many times an algorithm runs on each instance.
func (m *Matrix) Runs(algorithm int) int { return m.starts[algorithm+1] - m.starts[algorithm] }

// First returns the index of an algorithm's first run on an instance.
func (m *Matrix) First(instance, algorithm int) int {
	return instance*m.perInstance() + m.starts[algorithm]
}

// Task returns the task at an index.
func (m *Matrix) Task(index int) Task {
	within := index % m.perInstance()
	algorithm, found := slices.BinarySearch(m.starts, within)
	if !found {
		algorithm--
	}
	task, run := Task{Instance: index / m.perInstance(), Algorithm: algorithm}, within-m.starts[algorithm]
	switch {
	case m.Algorithms[algorithm].GetDeterministic():
	case len(m.Seeds) > 0:
		task.Seed = m.Seeds[run]
	default:
		task.Seed = uint64(run + 1)
	}
	return task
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
	return newKey(digest(m.Instances[task.Instance].GetHash()), m.digests[task.Algorithm], m.Target(task.Instance), task.Seed)
}

// Locate calls found for each task with a key. There are several if the matrix
// holds the same instance or algorithm under two names.
func (m *Matrix) Locate(key Key, found func(index int, task Task)) {
	for _, instance := range m.instances[digest(key.InstancePrefix())] {
		for _, algorithm := range m.algorithms[key.algorithm()] {
			if run, ok := m.runOf(algorithm, key.seed()); ok && key.target() == m.Target(instance) {
				found(m.First(instance, algorithm)+run, Task{instance, algorithm, key.seed()})
			}
		}
	}
}

func (m *Matrix) runOf(algorithm int, seed uint64) (int, bool) {
	switch {
	case m.Algorithms[algorithm].GetDeterministic():
		return 0, seed == 0
	case len(m.Seeds) > 0:
		run, ok := m.seeds[seed]
		return run, ok
	}
	return int(seed - 1), seed >= 1 && seed <= m.SeedCount
}

// TimeBudget returns an algorithm's limit on CPU time, or 0.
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
		Instance: m.Instances[task.Instance].GetName(), Algorithm: m.Algorithms[task.Algorithm].GetName(), Seed: task.Seed, Failure: failure,
	}
}
