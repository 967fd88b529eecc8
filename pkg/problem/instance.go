// Package problem defines single-machine weighted tardiness with
// sequence-dependent setups, and evaluates sequences for it.
//
// One machine runs every job. A job completes after its setup, which depends
// on the job before it, and its processing. The machine is idle only while a
// job waits for its release date, if there are any. The objective
// is the sum of weight × max(0, completion − due date). Jobs are numbered from 0.
package problem

import (
	"slices"
	"strconv"
)

const (
	// Start stands for the machine's state before the first job.
	Start = -1
	// MaxJobs is the size of the largest instance.
	MaxJobs = 8000
	// MaxValue bounds every time and objective, so that two can be added safely.
	MaxValue = 1<<62 - 1
	// MaxDecimals is the most decimal places a time or a weight can have.
	MaxDecimals = 9
)

// Data is what an Instance is made of.
type Data struct {
	Processing, Weights, Due []int64
	// Setups has n+1 rows of n: the first row holds the setups after Start,
	// row i+1 those after job i. Nil means that all are 0.
	Setups []int64
	// Release holds the time before which each job's processing cannot start;
	// its setup may. Nil means that all are 0.
	Release []int64
	// JobNames is optional.
	JobNames []string
	// Header holds the parameters that the instance was generated with, if any.
	Header Header
	// TimeDecimals and WeightDecimals say by how many places the user's
	// fractional values were shifted to make them whole.
	TimeDecimals, WeightDecimals int
}

// Instance is a checked problem whose objective cannot overflow. It is safe
// for concurrent use; callers must not change the slices it returns.
type Instance struct {
	data Data
	// zeroRow is every row of setups, and the release dates, where there are none.
	zeroRow []int64
	horizon int64
}

// New checks data and takes ownership of its slices.
func New(data Data) (*Instance, error) {
	if err := data.checkShape(); err != nil {
		return nil, err
	}

	n := len(data.Processing)
	in := &Instance{data: data, zeroRow: make([]int64, n)}
	// Equal problems get equal data: a job never follows itself, and setups that are all 0 are none.
	for job := range n {
		in.SetupsAfter(job)[job] = 0
	}
	isNotZero := func(value int64) bool { return value != 0 }
	if !slices.ContainsFunc(data.Setups, isNotZero) {
		in.data.Setups = nil
	}
	if !slices.ContainsFunc(data.Release, isNotZero) {
		in.data.Release = nil
	}

	horizon, err := in.checkValues()
	if err != nil {
		return nil, err
	}
	in.horizon = horizon
	return in, nil
}

// Data returns what the instance is made of.
func (in *Instance) Data() Data { return in.data }

// Size returns the number of jobs.
func (in *Instance) Size() int { return len(in.zeroRow) }

// Processing returns each job's processing time.
func (in *Instance) Processing() []int64 { return in.data.Processing }

// Weights returns each job's weight.
func (in *Instance) Weights() []int64 { return in.data.Weights }

// Due returns each job's due date.
func (in *Instance) Due() []int64 { return in.data.Due }

// HasReleases reports whether any release date is above 0.
func (in *Instance) HasReleases() bool { return in.data.Release != nil }

// Release returns each job's release date.
func (in *Instance) Release() []int64 {
	if in.data.Release == nil {
		return in.zeroRow
	}
	return in.data.Release
}

// HasSetups reports whether any setup is above 0.
func (in *Instance) HasSetups() bool { return in.data.Setups != nil }

// SetupsAfter returns each job's setup when it follows job, which may be Start.
func (in *Instance) SetupsAfter(job int) []int64 {
	if in.data.Setups == nil {
		return in.zeroRow
	}
	n := len(in.zeroRow)
	return in.data.Setups[(job+1)*n : (job+2)*n]
}

// Horizon returns a time by which every sequence has ended.
func (in *Instance) Horizon() int64 { return in.horizon }

// JobName returns the job's name, or its number if jobs have no names.
func (in *Instance) JobName(job int) string {
	if in.data.JobNames == nil {
		return strconv.Itoa(job)
	}
	return in.data.JobNames[job]
}

// ObjectiveDecimals returns by how many places an objective is shifted from the user's units.
func (in *Instance) ObjectiveDecimals() int { return in.data.TimeDecimals + in.data.WeightDecimals }
