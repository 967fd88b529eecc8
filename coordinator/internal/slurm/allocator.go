// Package slurm keeps worker jobs in a Slurm queue while there is work for them.
//
// The queue itself is the record: this coordinator's jobs are those of this user
// with its job name, so a restarted coordinator finds them again.
package slurm

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
)

// Config describes the jobs, and connects the allocator to the coordinator.
type Config struct {
	// Name is the name of every job.
	Name, LogDir    string
	Partition, Time string
	// Cores is each job's size, and Jobs the most that are queued or running at once.
	Cores, Jobs int
	// Options go to sbatch as they are.
	Options []string

	// These are for the jobs' workers.
	Address, Token string
	AllowCommands  bool

	// Unfinished counts the tasks that the jobs could run.
	Unfinished func() int
	HasJoined  func(worker string) bool
	Log        hclog.Logger
}

const (
	// Slurm's manual asks for squeue not to be called in a tight loop.
	pollEvery    = 5 * time.Second
	firstBackOff = 5 * time.Second
	lastBackOff  = 5 * time.Minute
)

// Allocator submits and cancels the jobs.
type Allocator struct {
	config Config
	// submitted are this process's jobs that were queued at the last look.
	submitted []string
	// knownEmpty says that the queue has been looked at, and holds no job of this name.
	knownEmpty bool
	// No job is submitted until notBefore, which is backOff after the last setback.
	backOff   time.Duration
	notBefore time.Time

	mu      sync.Mutex
	warning string
}

// New returns an allocator that has not yet looked at the queue.
func New(config Config) *Allocator { return &Allocator{config: config} }

// Warnings says what is keeping jobs from running, if anything.
func (a *Allocator) Warnings() []string {
	a.mu.Lock()
	defer a.mu.Unlock()

	if a.warning == "" {
		return nil
	}
	return []string{a.warning}
}

func (a *Allocator) setWarning(warning string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.warning = warning
}

// Run keeps the queue filled until ctx ends, and then cancels the jobs.
func (a *Allocator) Run(ctx context.Context) {
	for ctx.Err() == nil {
		a.adjustQueue(ctx, time.Now())
		select {
		case <-ctx.Done():
		case <-time.After(pollEvery):
		}
	}

	ids, err := listJobs(a.config.Name)
	if err != nil {
		ids = a.submitted
	}
	a.cancelAll(ids)
}

// adjustQueue submits the jobs that are lacking, or cancels all if there is no work.
func (a *Allocator) adjustQueue(ctx context.Context, now time.Time) {
	wanted := a.jobsWanted()
	if wanted == 0 && a.knownEmpty {
		return
	}

	ids, err := listJobs(a.config.Name)
	if err != nil {
		a.setback(now, "squeue failed: "+err.Error())
		return
	}
	a.knownEmpty = len(ids) == 0
	if wanted == 0 {
		a.cancelAll(ids)
		return
	}

	a.reviewSubmitted(now, ids)
	for range wanted - len(ids) {
		if now.Before(a.notBefore) || ctx.Err() != nil {
			return
		}
		id, err := submitJob(a.config)
		if err != nil {
			a.setback(now, "sbatch refused a worker job: "+err.Error())
			return
		}
		a.submitted = append(a.submitted, id)
		a.knownEmpty = false
		a.config.Log.Info("worker job submitted", "job", id)
	}
}

func (a *Allocator) jobsWanted() int {
	enoughForAll := (a.config.Unfinished() + a.config.Cores - 1) / a.config.Cores
	return min(a.config.Jobs, enoughForAll)
}

func (a *Allocator) cancelAll(ids []string) {
	if len(ids) == 0 {
		return
	}
	if err := cancelJobs(ids); err != nil {
		a.config.Log.Warn("cannot cancel the worker jobs", "cause", err, "try", "scancel --name "+a.config.Name)
		return
	}
	a.config.Log.Info("worker jobs cancelled", "jobs", len(ids))
	a.submitted = nil
	a.knownEmpty = true
}

// reviewSubmitted backs off if jobs end without ever connecting, and stops doing so
// once the newest connects. A job that worked and was then pre-empted is no setback.
func (a *Allocator) reviewSubmitted(now time.Time, queued []string) {
	if len(a.submitted) == 0 {
		return
	}
	newest := a.submitted[len(a.submitted)-1]
	if a.hasConnected(newest) && !now.Before(a.notBefore) {
		a.backOff = 0
		a.setWarning("")
	}

	var stillQueued []string
	neverConnected := ""
	for _, id := range a.submitted {
		switch {
		case slices.Contains(queued, id):
			stillQueued = append(stillQueued, id)
		case !a.hasConnected(id):
			neverConnected = id
		}
	}
	a.submitted = stillQueued

	if neverConnected != "" {
		logFile := filepath.Join(a.config.LogDir, neverConnected+".log")
		a.setback(now, fmt.Sprintf("job %s ended without connecting; see %s", neverConnected, logFile))
	}
}

func (a *Allocator) hasConnected(id string) bool { return a.config.HasJoined(workerPrefix + id) }

func (a *Allocator) setback(now time.Time, cause string) {
	a.backOff = min(max(2*a.backOff, firstBackOff), lastBackOff)
	a.notBefore = now.Add(a.backOff)
	a.setWarning("Slurm: " + cause)
	a.config.Log.Warn(cause, "next_try_in", a.backOff)
}
