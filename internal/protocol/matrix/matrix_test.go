package matrix

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

func hashOfText(text string) []byte {
	hash := sha256.Sum256([]byte(text))
	return hash[:]
}

// newExperiment has five runs on each of two instances: two of vbss, one of edd and two of a program.
func newExperiment() *pb.Experiment {
	vbss := &pb.Algorithm{
		Name:     "vbss",
		Solver:   "vbss",
		Revision: 2,
		Params:   map[string]string{"rule": "atcs", "bias": "5"},
		Budget:   &pb.Budget{Iterations: 100, Evaluations: 200, CpuNanos: 3000},
	}
	program := &pb.Program{
		Command:     []string{"./mine", "{seed}"},
		Format:      "json",
		MemoryBytes: 1024,
		Files:       []*pb.ProgramFile{{Path: "mine", Hash: hashOfText("script")}},
	}
	return &pb.Experiment{
		Name: "sweep",
		Instances: []*pb.Instance{
			{Name: "a", Hash: hashOfText("a"), Reference: &pb.Reference{Value: 0x0102}},
			{Name: "b", Hash: hashOfText("b")},
		},
		Algorithms: []*pb.Algorithm{
			vbss,
			{Name: "edd", Solver: "edd", Deterministic: true},
			{Name: "mine", Program: program},
		},
		SeedCount: 2,
	}
}

// listTasks writes each task as INSTANCE/ALGORITHM/SEED.
func listTasks(m *Matrix) string {
	var words []string
	for index := range m.Size() {
		task := m.Task(index)
		instance := m.Instances[task.Instance].Name
		algorithm := m.Algorithms[task.Algorithm].Name
		words = append(words, fmt.Sprintf("%s/%s/%d", instance, algorithm, task.Seed))
	}
	return strings.Join(words, " ")
}

func locate(t *testing.T, m *Matrix, key Key) string {
	var indices []int
	m.Locate(key, func(index int, task Task) {
		Equal(t, "the task that is found", task, m.Task(index))
		indices = append(indices, index)
	})
	return fmt.Sprint(indices)
}

func TestTasksAreNumberedByInstanceAlgorithmAndSeed(t *testing.T) {
	m := Must(New(newExperiment()))(t)
	Equal(t, "tasks", listTasks(m),
		"a/vbss/1 a/vbss/2 a/edd/0 a/mine/1 a/mine/2 b/vbss/1 b/vbss/2 b/edd/0 b/mine/1 b/mine/2")
	Equal(t, "runs of edd", m.Runs(1), 1)
	Equal(t, "runs of mine", m.Runs(2), 2)
	Equal(t, "first run of mine on b", m.First(1, 2), 8)
}

func TestListedSeedsKeepTheirOrder(t *testing.T) {
	e := newExperiment()
	e.Instances = e.Instances[:1]
	e.Seeds = []uint64{9, 0, 4}
	Equal(t, "tasks", listTasks(Must(New(e))(t)), "a/vbss/9 a/vbss/0 a/vbss/4 a/edd/0 a/mine/9 a/mine/0 a/mine/4")
}

func TestLocateFindsEveryTaskByItsKey(t *testing.T) {
	for _, seeds := range [][]uint64{nil, {9, 0, 4}} {
		e := newExperiment()
		e.Seeds = seeds
		e.StopAtOptimum = true
		m := Must(New(e))(t)
		for index := range m.Size() {
			Equal(t, "indices", locate(t, m, m.Key(m.Task(index))), fmt.Sprint([]int{index}))
		}
	}
}

func TestLocateFindsATaskUnderEachOfItsNames(t *testing.T) {
	e := newExperiment()
	e.Instances[1].Hash = e.Instances[0].Hash
	e.Algorithms[2] = &pb.Algorithm{Name: "edd again", Solver: "edd", Deterministic: true}
	m := Must(New(e))(t)
	Equal(t, "indices", locate(t, m, m.Key(Task{Algorithm: 1})), "[2 3 6 7]")
}

func TestLocateIgnoresOtherExperimentsKeys(t *testing.T) {
	m := Must(New(newExperiment()))(t)
	for _, task := range []Task{{Seed: 0}, {Seed: 3}, {Algorithm: 1, Seed: 1}} {
		Equal(t, fmt.Sprint(task), locate(t, m, m.Key(task)), "[]")
	}

	changes := map[string]func(*pb.Experiment){
		"instance":  func(e *pb.Experiment) { e.Instances[0].Hash = hashOfText("c") },
		"parameter": func(e *pb.Experiment) { e.Algorithms[0].Params["bias"] = "6" },
		"target":    func(e *pb.Experiment) { e.StopAtOptimum = true },
		"seeds":     func(e *pb.Experiment) { e.Seeds = []uint64{2} },
	}
	for name, change := range changes {
		e := newExperiment()
		change(e)
		Equal(t, "with another "+name, locate(t, Must(New(e))(t), m.Key(Task{Seed: 1})), "[]")
	}
}

// Stores hold these bytes, so they must never change. The digests were computed with Python's hashlib.
func TestKeysArePinned(t *testing.T) {
	const (
		instance = "ca978112ca1bbdcafac231b39a23dc4d"
		solver   = "8ce3e4aca562df266055f170499e6d3c"
		program  = "e59ef65dc8336b64716a2845864dc85d"
		target   = "0000000000000102"
		seed     = "0000000a0b0c0d0e"
	)
	e := newExperiment()
	e.StopAtOptimum = true
	m := Must(New(e))(t)

	key := m.Key(Task{Algorithm: 0, Seed: 0x0a0b0c0d0e})
	Equal(t, "a solver's key", hex.EncodeToString(key[:]), instance+solver+target+seed)
	key = m.Key(Task{Algorithm: 2, Seed: 0x0a0b0c0d0e})
	Equal(t, "a program's key", hex.EncodeToString(key[:]), instance+program+target+seed)
	Equal(t, "its prefix", hex.EncodeToString(key.InstancePrefix()), instance)

	Equal(t, "parsed", Must(ParseKey(key[:]))(t), key)
	_, err := ParseKey(key[1:])
	Fails(t, err, "has 48 bytes, not 47")
}

func TestInstalledFilesAreNotAmongTheBlobs(t *testing.T) {
	e := newExperiment()
	program := e.Algorithms[2].Program
	program.Files = append(program.Files, &pb.ProgramFile{Path: "/opt/x", Hash: hashOfText("x"), Installed: true})

	want := [][]byte{hashOfText("a"), hashOfText("b"), hashOfText("script")}
	Equal(t, "blobs", fmt.Sprint(Must(New(e))(t).Blobs()), fmt.Sprint(want))
}

func TestFaultyExperimentsAreRefused(t *testing.T) {
	faults := map[string]func(*pb.Experiment){
		"needs a name":                    func(e *pb.Experiment) { e.Name = "" },
		"algorithms and seeds":            func(e *pb.Experiment) { e.SeedCount = 0 },
		"seed 4 is listed twice":          func(e *pb.Experiment) { e.Seeds = []uint64{4, 5, 4} },
		`"edd" needs either`:              func(e *pb.Experiment) { e.Algorithms[1].Solver = "" },
		`"mine" needs either`:             func(e *pb.Experiment) { e.Algorithms[2].Solver = "edd" },
		`"b" has no valid hash`:           func(e *pb.Experiment) { e.Instances[1].Hash = []byte("short") },
		"has 50000002 tasks":              func(e *pb.Experiment) { e.SeedCount = 12_500_000 },
		"more than the limit of 50000000": func(e *pb.Experiment) { e.SeedCount = math.MaxUint64 },
	}
	for message, fault := range faults {
		e := newExperiment()
		fault(e)
		_, err := New(e)
		Fails(t, err, message)
	}
	Check(t, CheckSize(MaxTasks))
}
