// Package analysis turns an experiment's stored records into measures and comparisons.
package analysis

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Source is an experiment in a store, or behind a coordinator.
type Source interface {
	Matrix() *matrix.Matrix
	// Records visits the results and failures in matrix order, in batches.
	Records(visit func([]*pb.Record) error) error
	// Machines covers at least the records visited so far.
	Machines() (map[uint64]*pb.Machine, error)
}

// Results is what an experiment had come to when it was loaded. It keeps eight
// bytes for each run; whatever needs more reads the source again, with Runs.
type Results struct {
	Matrix     *matrix.Matrix
	Instances  []*Instance
	Algorithms []Algorithm
	Classes    []*Class
	// Machines are those that the results came from.
	Machines map[uint64]*pb.Machine
	// Done, Failed and Missing count the tasks that passed the filter.
	Done, Failed, Missing int

	source Source
	// instanceAt and columnAt map the matrix's numbers to what passed the filter: nil and -1 did not.
	instanceAt []*Instance
	columnAt   []int
	// loaded has a bit for each task that was counted, so that a live sweep's tables agree with each other.
	loaded    []uint64
	timedCPUs []string
}

// Algorithm is an algorithm and its place in the matrix.
type Algorithm struct {
	*pb.Algorithm
	Index int
}

// Instance holds one instance's results, with a Cell for each of Results.Algorithms.
type Instance struct {
	*pb.Instance
	Cells []Cell
	// Reference is what gaps are measured against. It draws on all algorithms, filtered or not.
	Reference int64
	Basis     Basis

	lowest, bound int64
}

// Basis says where a reference comes from.
type Basis string

// The bases.
const (
	NoBasis          Basis = ""
	PublishedOptimum Basis = "published optimum"
	PublishedBest    Basis = "published best"
	ProvedHere       Basis = "proved here"
	BestFound        Basis = "best found"
)

// InUnits returns an objective in the user's units.
func (in *Instance) InUnits(objective int64) decimal.Number {
	return decimal.Number{Units: objective, Places: int(in.Decimals)}
}

// Gap returns by how many percent an objective is above the reference, which must not be 0.
func (in *Instance) Gap(objective float64) float64 {
	return 100 * (objective - float64(in.Reference)) / float64(in.Reference)
}

// Cell holds one algorithm's runs on one instance.
type Cell struct {
	// Objectives are in rising order.
	Objectives []int64
	CPU        time.Duration
	// ToBest is the least CPU time in which a run reached the cell's best objective.
	ToBest                  time.Duration
	Failed, Missing, Proofs int32
	best                    int64
}

// Load reads an experiment once.
func Load(source Source, filter Filter) (*Results, error) {
	m := source.Matrix()
	r := &Results{Matrix: m, source: source, loaded: make([]uint64, m.Size()/64+1), Machines: map[uint64]*pb.Machine{}}
	if err := r.narrow(filter); err != nil {
		return nil, err
	}
	// timed says of each machine whether it ran anything under a time budget.
	timed := map[uint64]bool{}
	if err := source.Records(func(records []*pb.Record) error {
		for _, record := range records {
			if record.Index < 0 || record.Index >= int64(m.Size()) {
				return fmt.Errorf("a record is for task %d of %d", record.Index, m.Size())
			}
			r.count(record, timed)
		}
		return nil
	}); err != nil {
		return nil, err
	}
	for _, in := range r.Instances {
		in.settle()
	}
	machines, err := source.Machines()
	for id, isTimed := range timed {
		if r.Machines[id] = machines[id]; isTimed && !slices.Contains(r.timedCPUs, CPUKind(machines[id])) {
			r.timedCPUs = append(r.timedCPUs, CPUKind(machines[id]))
		}
	}
	return r, err
}

func (r *Results) count(record *pb.Record, timed map[uint64]bool) {
	task, result := r.Matrix.Task(int(record.Index)), record.GetResult()
	in, column := r.instanceAt[task.Instance], r.columnAt[task.Algorithm]
	if in == nil {
		return
	}
	if result != nil {
		in.lowest, in.bound = min(in.lowest, result.Objective), max(in.bound, result.Bound)
	}
	if column < 0 {
		return
	}
	cell := &in.Cells[column]
	r.loaded[record.Index/64] |= 1 << (record.Index % 64)
	r.Missing--
	if cell.Missing--; result == nil {
		r.Failed++
		cell.Failed++
		return
	}
	r.Done++
	timed[result.MachineId] = timed[result.MachineId] || r.Matrix.TimeBudget(task.Algorithm) > 0
	if toBest := TimeToBest(result); len(cell.Objectives) == 0 || result.Objective < cell.best || result.Objective == cell.best && toBest < cell.ToBest {
		cell.best, cell.ToBest = result.Objective, toBest
	}
	if cell.Objectives, cell.CPU = append(cell.Objectives, result.Objective), cell.CPU+time.Duration(result.CpuNanos); result.Bound == result.Objective {
		cell.Proofs++
	}
}

// TimeToBest returns the CPU time at which a run found its result.
func TimeToBest(result *pb.Result) time.Duration {
	if trace := result.GetTraceCpuNanos(); len(trace) > 0 {
		return time.Duration(trace[len(trace)-1])
	}
	return time.Duration(result.GetCpuNanos())
}

func (in *Instance) settle() {
	for _, cell := range in.Cells {
		slices.Sort(cell.Objectives)
	}
	switch published := in.GetReference(); {
	case published.GetProven():
		in.Reference, in.Basis = published.Value, PublishedOptimum
	case in.bound == in.lowest:
		in.Reference, in.Basis = in.lowest, ProvedHere
	case published != nil:
		in.Reference, in.Basis = published.Value, PublishedBest
	case in.lowest < math.MaxInt64:
		in.Reference, in.Basis = in.lowest, BestFound
	}
}

// Bound returns the highest lower bound that a run proved.
func (in *Instance) Bound() int64 { return in.bound }

// Best returns the instance's lowest objective, and the column of the algorithm
// that reached it in the least CPU time, or -1 if there are no runs.
func (in *Instance) Best() (objective int64, column int) {
	column = -1
	for i, cell := range in.Cells {
		if len(cell.Objectives) > 0 && (column < 0 || cell.best < objective || cell.best == objective && cell.ToBest < in.Cells[column].ToBest) {
			objective, column = cell.best, i
		}
	}
	return objective, column
}

// Run is a stored result or failure in its setting.
type Run struct {
	*pb.Record
	Instance *Instance
	// Column is the algorithm's place in Results.Algorithms.
	Column int
	Seed   uint64
}

// Runs reads the source again, and visits the records that Load counted.
func (r *Results) Runs(visit func(Run)) error {
	return r.source.Records(func(records []*pb.Record) error {
		for _, record := range records {
			if index := record.Index; index >= 0 && index < int64(r.Matrix.Size()) && r.loaded[index/64]&(1<<(index%64)) != 0 {
				task := r.Matrix.Task(int(index))
				visit(Run{Record: record, Instance: r.instanceAt[task.Instance], Column: r.columnAt[task.Algorithm], Seed: task.Seed})
			}
		}
		return nil
	})
}

// Warnings returns what every table of these results must say.
func (r *Results) Warnings() (warnings []string) {
	if r.Missing+r.Failed > 0 {
		warnings = append(warnings, fmt.Sprintf("The experiment is unfinished: of %d runs, %d are missing and %d failed.",
			r.Done+r.Failed+r.Missing, r.Missing, r.Failed))
	}
	return append(warnings, UnlikeCPUs(r.timedCPUs)...)
}

// ReferenceNote says where the references come from.
func (r *Results) ReferenceNote() string {
	counts := map[Basis]int{}
	for _, in := range r.Instances {
		counts[in.Basis]++
	}
	var parts []string
	for _, basis := range slices.Sorted(maps.Keys(counts)) {
		if basis != NoBasis {
			parts = append(parts, fmt.Sprintf("%s for %d", basis, counts[basis]))
		}
	}
	if parts == nil {
		return "No instance has a reference yet."
	}
	return fmt.Sprintf("Reference: %s of %d instances.", strings.Join(parts, ", "), len(r.Instances))
}

// CPUKind names what sets a machine's speed.
func CPUKind(machine *pb.Machine) string { return machine.GetCpu() + " with " + machine.GetSimd() }

// UnlikeCPUs returns a warning if time-budgeted runs were made on more than one kind of CPU.
func UnlikeCPUs(kinds []string) []string {
	if len(kinds) < 2 {
		return nil
	}
	return []string{"Time-budgeted runs come from unlike CPUs, on which a second buys different amounts of search: " +
		strings.Join(slices.Sorted(slices.Values(kinds)), "; ") + "."}
}
