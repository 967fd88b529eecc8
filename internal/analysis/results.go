// Package analysis turns an experiment's stored records into measures and comparisons.
//
// Results form a grid with a row for each instance and a column for each
// algorithm that passed the filter. A Cell of it holds the runs of one algorithm
// on one instance, and "column" always means a place in Results.Algorithms.
package analysis

import (
	"fmt"
	"slices"
	"time"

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
	// Control is the column of the algorithm that all others are tested against, if HasControl.
	Control int

	source Source
	// instanceAt and columnAt map the matrix's numbers to what passed the filter: nil and noColumn did not.
	instanceAt []*Instance
	columnAt   []int
	// counted holds the tasks that Load counted, so that a live sweep's tables agree with each other.
	counted taskSet
	// timedCPUs are the kinds of CPU that ran something under a time budget.
	timedCPUs []string
	// unfair goes by column.
	unfair         []unfairRuns
	contradictions []string
	// reported are the results from elsewhere, in the order of Runs.
	reported []Run
}

const noColumn = -1

// HasControl reports whether the filter named one.
func (r *Results) HasControl() bool { return r.Control != noColumn }

// Algorithm is an algorithm and its place in the matrix.
type Algorithm struct {
	*pb.Algorithm
	Index int
}

// taskSet has a bit for each task of a matrix.
type taskSet []uint64

func newTaskSet(tasks int) taskSet     { return make(taskSet, tasks/64+1) }
func (s taskSet) add(index int64)      { s[index/64] |= 1 << (index % 64) }
func (s taskSet) has(index int64) bool { return s[index/64]&(1<<(index%64)) != 0 }

// Load reads an experiment once.
func Load(source Source, filter Filter) (*Results, error) {
	m := source.Matrix()
	r := &Results{
		Matrix:   m,
		Machines: map[uint64]*pb.Machine{},
		source:   source,
		counted:  newTaskSet(m.Size()),
	}
	if err := r.applyFilter(filter); err != nil {
		return nil, err
	}

	r.unfair = make([]unfairRuns, len(r.Algorithms))
	ranTimed := map[uint64]bool{}
	err := source.Records(func(records []*pb.Record) error {
		for _, record := range records {
			if !r.inMatrix(record) {
				return fmt.Errorf("a record is for task %d of %d", record.Index, m.Size())
			}
			r.count(record, ranTimed)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	r.addReported()
	for _, in := range r.Instances {
		in.sortObjectives()
		r.checkClaims(in)
		in.chooseReference()
	}
	return r, r.loadMachines(ranTimed)
}

func (r *Results) inMatrix(record *pb.Record) bool {
	return record.Index >= 0 && record.Index < int64(r.Matrix.Size())
}

// count adds a record to its cell. It notes in ranTimed whether the record's
// machine has run anything under a time budget.
func (r *Results) count(record *pb.Record, ranTimed map[uint64]bool) {
	task := r.Matrix.Task(int(record.Index))
	in := r.instanceAt[task.Instance]
	if in == nil {
		return
	}

	// The reference draws on the algorithms that were filtered out too.
	result := record.GetResult()
	if result != nil {
		in.noteClaims(result, task)
	}
	column := r.columnAt[task.Algorithm]
	if column == noColumn {
		return
	}

	cell := &in.Cells[column]
	r.counted.add(record.Index)
	r.Missing--
	cell.Missing--
	if result == nil {
		r.Failed++
		cell.Failed++
		return
	}
	r.Done++
	cell.add(result)
	r.unfair[column].add(r.Matrix.AlgorithmOn(task.Instance, task.Algorithm), result)
	ranTimed[result.MachineId] = ranTimed[result.MachineId] || r.Matrix.TimeBudget(task.Algorithm) > 0
}

// loadMachines looks up the machines that count has met.
func (r *Results) loadMachines(ranTimed map[uint64]bool) error {
	machines, err := r.source.Machines()
	if err != nil {
		return err
	}
	for id, timed := range ranTimed {
		r.Machines[id] = machines[id]
		kind := CPUKind(machines[id])
		if timed && !slices.Contains(r.timedCPUs, kind) {
			r.timedCPUs = append(r.timedCPUs, kind)
		}
	}
	return nil
}

// Run is a stored result or failure in its setting.
type Run struct {
	*pb.Record
	Instance *Instance
	// Column is the algorithm's place in Results.Algorithms.
	Column int
	Seed   uint64
	// Algorithm has the budget that the run had.
	Algorithm *pb.Algorithm
	// Reported is set for a result from elsewhere.
	Reported *pb.ReportedValue
}

// Runs reads the source again, and visits the records that Load counted.
func (r *Results) Runs(visit func(Run)) error {
	reported := r.reported
	visitReportedBefore := func(task matrix.Task) {
		for len(reported) > 0 && r.comesBefore(reported[0], task) {
			visit(reported[0])
			reported = reported[1:]
		}
	}

	err := r.source.Records(func(records []*pb.Record) error {
		for _, record := range records {
			if !r.inMatrix(record) || !r.counted.has(record.Index) {
				continue
			}
			task := r.Matrix.Task(int(record.Index))
			visitReportedBefore(task)
			visit(Run{
				Record:    record,
				Instance:  r.instanceAt[task.Instance],
				Column:    r.columnAt[task.Algorithm],
				Seed:      task.Seed,
				Algorithm: r.Matrix.AlgorithmOn(task.Instance, task.Algorithm),
			})
		}
		return nil
	})
	visitReportedBefore(matrix.Task{Instance: len(r.Matrix.Instances)})
	return err
}

// traceOf returns a run's improvements, or its end if it has kept none.
func traceOf(result *pb.Result) (cpuNanos, objectives []int64) {
	if len(result.TraceCpuNanos) == 0 {
		return []int64{result.CpuNanos}, []int64{result.Objective}
	}
	return result.TraceCpuNanos, result.TraceObjectives
}

// TimeToBest returns the CPU time at which a run found its result.
func TimeToBest(result *pb.Result) time.Duration {
	if trace := result.GetTraceCpuNanos(); len(trace) > 0 {
		return time.Duration(trace[len(trace)-1])
	}
	return time.Duration(result.GetCpuNanos())
}
