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
	Name, LogDir    string
	Partition, Time string
	Cores, Jobs     int
	Options         []string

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
	queued    int
	backOff   time.Duration
	notBefore time.Time

	mu      sync.Mutex
	warning string
}

// New returns an allocator that has not yet looked at the queue.
func New(config Config) *Allocator { return &Allocator{config: config, queued: -1} }

// Warnings says what is keeping jobs from running, if anything.
func (a *Allocator) Warnings() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.warning == "" {
		return nil
	}
	return []string{a.warning}
}

func (a *Allocator) warn(warning string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.warning = warning
}

// Run tends the queue until ctx ends, and then cancels the jobs.
func (a *Allocator) Run(ctx context.Context) {
	for ctx.Err() == nil {
		a.tend(ctx, time.Now())
		select {
		case <-ctx.Done():
		case <-time.After(pollEvery):
		}
	}
	ids, err := a.list()
	if err != nil {
		ids = a.submitted
	}
	a.cancel(ids)
}

func (a *Allocator) cancel(ids []string) {
	if len(ids) == 0 {
		return
	}
	if err := cancel(ids); err != nil {
		a.config.Log.Warn("cannot cancel the worker jobs", "cause", err, "try", "scancel --name "+a.config.Name)
		return
	}
	a.config.Log.Info("worker jobs cancelled", "jobs", len(ids))
	a.submitted, a.queued = nil, 0
}

// tend makes one pass over the queue.
func (a *Allocator) tend(ctx context.Context, now time.Time) {
	wanted := min(a.config.Jobs, (a.config.Unfinished()+a.config.Cores-1)/a.config.Cores)
	if wanted == 0 && a.queued == 0 {
		return
	}
	ids, err := a.list()
	if err != nil {
		a.setback(now, "squeue failed: "+err.Error())
		return
	}
	if a.queued = len(ids); wanted == 0 {
		a.cancel(ids)
		return
	}
	a.review(now, ids)
	for a.queued < wanted && !now.Before(a.notBefore) && ctx.Err() == nil {
		id, err := a.submit()
		if err != nil {
			a.setback(now, "sbatch refused a worker job: "+err.Error())
			return
		}
		a.submitted, a.queued = append(a.submitted, id), a.queued+1
		a.config.Log.Info("worker job submitted", "job", id)
	}
}

// review backs off if jobs end without ever connecting, and stops doing so once
// one connects. A job that worked and was then pre-empted is no setback.
func (a *Allocator) review(now time.Time, queued []string) {
	stillborn := ""
	a.submitted = slices.DeleteFunc(a.submitted, func(id string) bool {
		joined, ended := a.config.HasJoined(workerPrefix+id), !slices.Contains(queued, id)
		if joined && !now.Before(a.notBefore) && id == a.submitted[len(a.submitted)-1] {
			a.backOff = 0
			a.warn("")
		}
		if ended && !joined {
			stillborn = id
		}
		return ended
	})
	if stillborn != "" {
		a.setback(now, fmt.Sprintf("job %s ended without connecting; see %s", stillborn, filepath.Join(a.config.LogDir, stillborn+".log")))
	}
}

func (a *Allocator) setback(now time.Time, cause string) {
	a.backOff = min(max(2*a.backOff, firstBackOff), lastBackOff)
	a.notBefore = now.Add(a.backOff)
	a.warn("Slurm: " + cause)
	a.config.Log.Warn(cause, "next_try_in", a.backOff)
}
