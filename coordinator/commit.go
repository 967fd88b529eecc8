package coordinator

import (
	"fmt"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/store"
)

// commit is entries on their way to the store.
type commit []store.Entry

const (
	maxBatch = 8192
	// commitPause lets results gather between transactions. Workers do not wait
	// for commits, so it costs nothing but the age of what a crash can lose.
	commitPause = 10 * time.Millisecond
)

// commitLoop is the store's one writer of results. Each transaction takes
// whatever has queued, so one flush to disk serves many.
func (c *Coordinator) commitLoop() {
	var failure error
	for batch := range c.commits {
		for len(c.commits) > 0 && len(batch) < maxBatch {
			batch = append(batch, <-c.commits...)
		}
		if failure != nil {
			continue // senders must not block
		}
		if failure = c.commitBatch(batch); failure != nil {
			c.stop(fmt.Errorf("%w\nEvery acknowledged result is safe. Mend the cause, then run the same command to resume", failure))
		}
		if len(batch) < maxBatch && c.alive.Err() == nil {
			time.Sleep(commitPause)
		}
	}
}

func (c *Coordinator) commitBatch(batch commit) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	started := time.Now()
	if err := c.store.Commit(batch); err != nil {
		return err
	}
	c.metrics.committed(batch, time.Since(started))
	verdicts := make([]schedule.Verdict, len(batch))
	for i, entry := range batch {
		verdicts[i] = schedule.Verdict{Key: entry.Key, Failure: entry.Failure}
		// A broken solver can fail thousands of tasks alike; one line tells of it.
		if cause, _, _ := strings.Cut(entry.Failure.GetCause(), "\n"); entry.Failure != nil && cause != c.lastCause {
			c.lastCause = cause
			c.log.Warn("a task has failed", "worker", entry.Failure.Worker, "cause", cause)
		}
	}
	c.scheduler.Committed(verdicts)
	return nil
}
