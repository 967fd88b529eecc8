package coordinator

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/wtgrid/wtgrid/coordinator/internal/slurm"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

// Slurm describes the jobs that run workers. They run this same binary, which
// must be at the same path on the compute nodes.
type Slurm struct {
	// Partition and Time may be empty, for the cluster's defaults.
	Partition, Time string
	// Cores is each job's size, and Jobs the most that are queued or running at once.
	Cores, Jobs int
	// Options go to sbatch as they are.
	Options       []string
	AllowCommands bool
}

// storePath names this store the same way after every restart, on any machine.
func (c *Coordinator) storePath() string {
	path, _ := filepath.Abs(c.config.Store)
	return path
}

// prepareSlurm checks the Slurm settings, if there are any, and sees that the jobs have an address to connect to.
func (c *Coordinator) prepareSlurm() error {
	settings := c.config.Slurm
	if settings == nil {
		return nil
	}
	if settings.Cores < 1 || settings.Jobs < 1 {
		return fmt.Errorf("%w: Slurm needs at least 1 job of at least 1 core", ErrConfig)
	}
	if err := slurm.Available(); err != nil {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}

	if c.config.Listen == "" {
		c.config.Listen = ":" + strconv.Itoa(c.storePort())
	}
	return nil
}

// storePort is the same after every restart, so that jobs that outlive a coordinator find its successor.
func (c *Coordinator) storePort() int {
	const firstPort, ports = 20000, 10000
	host, _ := os.Hostname()
	tag := matrix.HashOf([]byte(host + "\n" + c.storePath()))
	return firstPort + int(binary.BigEndian.Uint32(tag[:])%ports)
}

func (c *Coordinator) newAllocator() *slurm.Allocator {
	settings := c.config.Slurm
	tag := matrix.HashOf([]byte(c.storePath()))
	access := c.Access()
	if !access.Secure {
		access.Token = "" // it is only for the page
	}

	return slurm.New(slurm.Config{
		Prefix:          "wtgrid-" + hex.EncodeToString(tag[:6]) + "-",
		LogDir:          filepath.Base(c.config.Store) + ".slurm",
		Partition:       settings.Partition,
		Time:            settings.Time,
		Cores:           settings.Cores,
		Jobs:            settings.Jobs,
		Options:         settings.Options,
		Address:         access.Address,
		Token:           access.Token,
		AllowCommands:   settings.AllowCommands,
		Unfinished:      c.workForJobs(),
		HasJoined:       c.scheduler.HasJoined,
		IsUseless:       c.scheduler.IsUseless,
		FailsEverywhere: c.scheduler.FailsEverywhere,
		Queued:          c.scheduler.SetWorkersQueued,
		Hopeless:        c.stopUnlessOthersWork,
		Log:             c.log.Named("slurm"),
	})
}

// workForJobs returns the allocator's count of tasks. A tuning keeps its jobs between two of its steps.
func (c *Coordinator) workForJobs() func(usable time.Duration) int {
	last := 0
	return func(usable time.Duration) int {
		if len(c.config.Experiment.GetOnly()) == 0 || c.scheduler.Unfinished(true, 0) > 0 {
			last = c.scheduler.Unfinished(c.config.Slurm.AllowCommands, usable)
		}
		return last
	}
}

func (c *Coordinator) stopUnlessOthersWork(cause error) {
	if !c.scheduler.HasWorkers() {
		c.stop(cause)
	}
}

// checkJobTime refuses an experiment that has a task to do whose budget no Slurm job could see out.
func (c *Coordinator) checkJobTime(m *matrix.Matrix) error {
	if c.slurm == nil {
		return nil
	}
	limit, usable := c.slurm.TimeLimit()
	if limit == 0 {
		return nil
	}
	countDone := sync.OnceValues(func() ([]int64, error) { return c.store.CountDone(m) })
	for i, algorithm := range m.Algorithms {
		if m.TimeBudget(i) < usable {
			continue
		}
		done, err := countDone()
		if err != nil {
			return err
		}
		if done[i] < int64(len(m.Instances)*m.Runs(i)) {
			const tooLong = "%w: the budget of %s is %v, which does not fit into Slurm jobs of %v; raise --slurm-time"
			return fmt.Errorf(tooLong, ErrConfig, algorithm.GetName(), m.TimeBudget(i), limit)
		}
	}
	return nil
}

// slurmWarnings also covers a time limit that was not known when the experiments came.
func (c *Coordinator) slurmWarnings() []string {
	warnings := c.slurm.Warnings()
	if !c.config.Slurm.AllowCommands && c.scheduler.Unfinished(true, 0) > 0 && c.scheduler.Unfinished(false, 0) == 0 {
		warnings = append(warnings, "Slurm: only programs are left, and the jobs run none without --allow-commands")
	}
	if err := c.tasksOutlastJobs(); err != nil {
		warnings = append(warnings, "Slurm: "+err.Error())
	}
	return warnings
}

// checkSlurmCanGoOn returns an error once an only experiment has no tasks left but those that outlast every job.
func (c *Coordinator) checkSlurmCanGoOn() error {
	if c.slurm == nil || c.config.Experiment == nil || c.scheduler.HasWorkers() {
		return nil
	}
	if _, usable := c.slurm.TimeLimit(); c.scheduler.Unfinished(true, usable) > 0 {
		return nil
	}
	return c.tasksOutlastJobs()
}

func (c *Coordinator) tasksOutlastJobs() error {
	limit, usable := c.slurm.TimeLimit()
	if limit == 0 || c.scheduler.LongestBudget() < usable {
		return nil
	}
	return fmt.Errorf("some tasks' budgets do not fit into jobs of %v; raise --slurm-time", limit)
}
