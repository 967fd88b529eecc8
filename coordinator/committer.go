package coordinator

import (
	"fmt"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	commitQueueLength = 4096
	// A transaction takes no more from the queue once it has fullBatch entries.
	fullBatch = 8192
	// commitPause lets results gather between transactions. Workers do not wait
	// for commits, so it costs nothing but the age of what a crash can lose.
	commitPause = 10 * time.Millisecond
)

// commitLoop is the store's one writer of results. Each transaction takes
// whatever has queued, so one flush to disk serves many.
func (c *Coordinator) commitLoop() {
	for batch := range c.commitQueue {
		for len(c.commitQueue) > 0 && len(batch) < fullBatch {
			batch = append(batch, <-c.commitQueue...)
		}

		if err := c.commit(batch); err != nil {
			const advice = "Every acknowledged result is safe. Mend the cause, then run the same command to resume"
			c.stop(fmt.Errorf("%w\n%s", err, advice)) // C4
			c.discardCommitQueue()
			return
		}
		if len(batch) < fullBatch && c.alive.Err() == nil {
			time.Sleep(commitPause)
		}
	}
}

// discardCommitQueue keeps sessions from blocking until the queue is closed.
func (c *Coordinator) discardCommitQueue() {
	for range c.commitQueue {
		continue
	}
}

// commit stores a batch, and only then has it acknowledged (C2).
func (c *Coordinator) commit(batch []store.Entry) error {
	c.writing.Lock()
	defer c.writing.Unlock()

	started := time.Now()
	if err := c.store.Commit(batch); err != nil {
		return err
	}
	c.metrics.observeCommit(batch, time.Since(started))

	verdicts := make([]schedule.Verdict, len(batch))
	for i, entry := range batch {
		verdicts[i] = schedule.Verdict{Key: entry.Key, Failure: entry.Failure}
		if entry.Failure != nil {
			c.logFailure(entry.Failure)
		}
	}
	c.scheduler.Committed(verdicts)
	close(c.committed)
	c.committed = make(chan struct{})
	return nil
}

// logFailure passes over a repeat, since a broken solver can fail thousands of tasks alike.
func (c *Coordinator) logFailure(failure *pb.Failure) {
	cause, _, _ := strings.Cut(failure.Cause, "\n")
	if cause == c.lastFailureLogged {
		return
	}
	c.lastFailureLogged = cause
	c.log.Warn("a task has failed", "worker", failure.Worker, "cause", cause)
}
