// Package slurm keeps worker jobs in a Slurm queue while there is work for them.
//
// The queue itself is the record: this coordinator's jobs are those of this user with its
// job name. That name is made of the store and the address, so a restarted coordinator finds
// them again, and one that has moved finds those that can no longer reach it.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
)

// Config describes the jobs, and connects the allocator to the coordinator.
type Config struct {
	// Prefix begins the name of every job for this store.
	Prefix, LogDir  string
	Partition, Time string
	// Cores is each job's size, and Jobs the most that are queued or running at once.
	Cores, Jobs int
	// Options go to sbatch as they are.
	Options []string

	// These are for the jobs' workers.
	Address, Token string
	AllowCommands  bool

	// Unfinished counts the tasks that jobs with some time for tasks could run; 0 is no limit.
	Unfinished           func(usable time.Duration) int
	HasJoined, IsUseless func(worker string) bool
	// FailsEverywhere says that some work has failed, and no worker has done its like.
	FailsEverywhere func() bool
	// Queued hears after each look whether a job is yet to connect.
	Queued func(bool)
	// Hopeless hears, perhaps again and again, that no job can ever start.
	Hopeless func(cause error)
	Log      hclog.Logger
}

func (c Config) jobName() string {
	return fmt.Sprintf("%s%08x", c.Prefix, crc32.ChecksumIEEE([]byte(c.Address)))
}

const (
	// Slurm's manual asks for squeue not to be called in a tight loop.
	pollEvery    = 5 * time.Second
	firstBackOff = 5 * time.Second
	lastBackOff  = 5 * time.Minute
	// startAndEnd is the part of a job's time that no task can have.
	startAndEnd = 15 * time.Second
)

// Allocator submits and cancels the jobs.
type Allocator struct {
	config Config
	// clusters are those that may have jobs; the empty name is the local one.
	clusters []string
	// submitted are this process's jobs that were queued at the last look.
	submitted []jobID
	// staleCancelled says that the jobs sent to another address are gone.
	staleCancelled, hasSubmitted bool
	// knownEmpty says that the queue has been looked at, and holds no job of this name.
	knownEmpty bool
	// lastHoldUp is why no job was running at the last look.
	lastHoldUp string
	badNodes   []string
	// triedAnotherNode keeps a broken program from being tried on one node after another.
	triedAnotherNode bool
	// No job is submitted until notBefore, which is backOff after the last setback.
	backOff   time.Duration
	notBefore time.Time

	mu               sync.Mutex
	trouble, waiting string
	limit            time.Duration
}

// New returns an allocator that has not yet looked at the queue.
func New(config Config) *Allocator {
	clusters := strings.Split(config.chosenClusters(), ",")
	clusters = slices.DeleteFunc(clusters, func(name string) bool { return name == "all" }) // sbatch will name them
	return &Allocator{config: config, clusters: clusters, limit: config.requestedTime()}
}

// Warnings says what is keeping jobs from running, if anything.
func (a *Allocator) Warnings() (warnings []string) {
	a.mu.Lock()
	defer a.mu.Unlock()

	for _, warning := range []string{a.trouble, a.waiting} {
		if warning != "" {
			warnings = append(warnings, "Slurm: "+warning)
		}
	}
	return warnings
}

func (a *Allocator) setWarning(warning *string, text string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	*warning = text
}

// TimeLimit returns the jobs' limit, and how much of it tasks can have. Both are 0 if there is none, or none is known.
func (a *Allocator) TimeLimit() (limit, usable time.Duration) {
	a.mu.Lock()
	defer a.mu.Unlock()

	if a.limit == 0 {
		return 0, 0
	}
	limit = max(a.limit, time.Minute) // Slurm counts in minutes
	return limit, limit - startAndEnd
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

	// When a terminal closes, its second signal can strike the first scancel.
	for range 2 {
		jobs, err := a.look()
		ids := idsOf(jobs)
		if err != nil {
			ids = a.submitted
		}
		if a.cancel(ids, "worker jobs cancelled") && err == nil {
			return
		}
	}
}

// look returns this coordinator's jobs. The first time, it cancels those that were sent to another address.
func (a *Allocator) look() (own []job, err error) {
	jobs, err := listJobs(a.config.Prefix, a.clusters)
	if err != nil {
		return nil, err
	}
	var stale []job
	for _, j := range jobs {
		if j.name == a.config.jobName() {
			own = append(own, j)
		} else {
			stale = append(stale, j)
		}
	}
	// Later ones are a live coordinator's, whose store has the same path on another machine's disk.
	if !a.staleCancelled {
		a.staleCancelled = a.cancel(idsOf(stale), "cancelled the jobs of this store's coordinator at another address")
	}
	return own, nil
}

// adjustQueue submits the jobs that are lacking, and cancels those that have nothing to do.
func (a *Allocator) adjustQueue(ctx context.Context, now time.Time) {
	if a.jobsWanted() == 0 && a.knownEmpty {
		return
	}
	jobs, err := a.look()
	if err != nil {
		a.setback(now, "squeue failed: "+err.Error())
		return
	}
	a.knownEmpty = len(jobs) == 0
	a.learnTimeLimit(jobs)
	a.reviewSubmitted(now, idsOf(jobs))

	wanted := a.jobsWanted()
	jobs = a.cancelIdle(jobs, wanted)
	a.reviewWaiting(jobs)
	jobs = a.tryAnotherNode(jobs)
	isAwaited := func(j job) bool { return !a.hasConnected(j.jobID) }
	a.config.Queued(slices.ContainsFunc(jobs, isAwaited))
	for range wanted - len(jobs) {
		if now.Before(a.notBefore) || ctx.Err() != nil || !a.submit(now) {
			return
		}
	}
}

func (a *Allocator) submit(now time.Time) (ok bool) {
	id, err := submitJob(a.config, a.badNodes)
	if err != nil {
		a.setback(now, "sbatch refused a worker job: "+err.Error())
		if !a.hasSubmitted && hopelessRefusal.MatchString(err.Error()) {
			a.giveUp(err.Error())
		}
		return false
	}
	a.noteSubmitted(id)
	return true
}

func (a *Allocator) noteSubmitted(id jobID) {
	if !slices.Contains(a.clusters, id.cluster) {
		a.clusters = append(a.clusters, id.cluster)
	}
	a.submitted = append(a.submitted, id)
	a.hasSubmitted = true
	a.knownEmpty = false
	a.config.Log.Info("worker job submitted", "job", id.number)
}

func (a *Allocator) giveUp(cause string) {
	const advice = "check --slurm-time, --slurm-cores and the partition"
	a.config.Hopeless(errors.New("the Slurm jobs can never start (" + cause + "); " + advice))
}

func (a *Allocator) jobsWanted() int {
	_, usable := a.TimeLimit()
	enoughForAll := (a.config.Unfinished(usable) + a.config.Cores - 1) / a.config.Cores
	return min(a.config.Jobs, enoughForAll)
}

// learnTimeLimit finds the partition's default, if the user gave no limit.
func (a *Allocator) learnTimeLimit(jobs []job) {
	a.mu.Lock()
	defer a.mu.Unlock()

	for _, j := range jobs {
		if a.limit == 0 && slices.Contains(a.submitted, j.jobID) {
			a.limit = j.limit
		}
	}
}

// cancelIdle cancels the jobs that can do nothing, and waiting ones that are not wanted. It returns the others.
func (a *Allocator) cancelIdle(jobs []job, wanted int) (kept []job) {
	var idle, useless []job
	for _, j := range jobs {
		surplus := len(jobs)-len(idle)-len(useless) > wanted
		switch {
		case wanted == 0, surplus && j.isPending():
			idle = append(idle, j)
		case a.config.IsUseless(workerPrefix + j.number):
			useless = append(useless, j)
		default:
			kept = append(kept, j)
		}
	}

	for _, j := range useless {
		sharesItsNode := func(other job) bool { return other.node == j.node }
		if !slices.ContainsFunc(kept, sharesItsNode) && !slices.Contains(a.badNodes, j.node) {
			a.badNodes = append(a.badNodes, j.node)
			a.config.Log.Warn("no more jobs go to a node that fails tasks which others solve", "node", j.node)
		}
	}
	if !a.cancel(idsOf(append(idle, useless...)), "worker jobs cancelled") {
		return jobs
	}
	return kept
}

func (a *Allocator) cancel(ids []jobID, message string) (ok bool) {
	if len(ids) == 0 {
		return true
	}
	if err := cancelJobs(ids); err != nil {
		a.config.Log.Warn("cannot cancel worker jobs", "cause", err, "try", "scancel --name "+a.config.jobName())
		return false
	}
	a.config.Log.Info(message, "jobs", len(ids))
	a.submitted = slices.DeleteFunc(a.submitted, func(id jobID) bool { return slices.Contains(ids, id) })
	return true
}

func (a *Allocator) setback(now time.Time, cause string) {
	a.backOff = min(max(2*a.backOff, firstBackOff), lastBackOff)
	a.notBefore = now.Add(a.backOff)
	a.setWarning(&a.trouble, cause)
	a.config.Log.Warn(cause, "next_try_in", a.backOff)
}
